-- The part of some hours in which the feed delivered, or $airport had a movement, in whole minutes.

select min(ms) as "from", max(ms) + 60000 as "to"
from (
    select epoch_ms(minute) as ms from usage.coverage
    union all
    select minute_of(movement_time) from enriched.movements where airport_icao = $airport
)
where ms >= epoch_ms($range_start) and ms < epoch_ms($range_end)
