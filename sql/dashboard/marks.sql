-- A dot of the timeline, with the moment that shows it: the end of the first minute of data that reaches its time.

with moments as (
    select max(epoch_ms(observation_time)) as ms
    from enriched.flights_weather
    group by ceil(epoch_ms(observation_time) / 60000)
)

select mark.*, coalesce(ms, (select max(ms) from moments)) as "shownAt"
from (from marked_events union all by name from emergencies) as mark
asof left join moments on mark.time <= ms
order by time, icao24, kind
