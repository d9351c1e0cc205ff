-- The low track points whose state lasts, each with what comes before and after it.
-- uses: enriched/steps/ground_states
--
-- let: shortest_state = 2m: no flight, and no stop between two, is shorter. Such a state is a flicker, or a touch-and-go
-- let: trend = 6m: how far before and after a point its altitude is compared

with steady as (
    from ground_states
    window
        track as (partition by icao24 order by ms),
        earlier as (track rows unbounded preceding),
        later as (track rows between current row and unbounded following)
    qualify (
        if(
            is_ground,
            first_value(if(is_ground, null, ms) ignore nulls) over later - last_value(if(is_ground, null, ms) ignore nulls) over earlier,
            first_value(if(is_ground, ms, null) ignore nulls) over later - last_value(if(is_ground, ms, null) ignore nulls) over earlier
        ) <= $shortest_state
    ) is not true
)

select
    *,
    if(ms - lag(ms) over track <= $longest_gap, lag(ms) over track, null) as before_ms,
    if(lead(ms) over track - ms <= $longest_gap, lead(ms) over track, null) as after_ms,
    before_ms is not null and lag(is_ground) over track as is_after_ground,
    after_ms is not null and lead(is_ground) over track as is_before_ground,
    -- In m/s, for sources that report none.
    coalesce(
        vertical_rate,
        (altitude - lag(altitude) over track) * 1000 / (ms - before_ms),
        (lead(altitude) over track - altitude) * 1000 / (after_ms - ms)
    ) as climb,
    last_value(ms) over (track range between current row and $longest_gap following) - ms <= $shortest_state as is_near_end,
    max(altitude) over (track range between current row and $trend following) - altitude as later_gain,
    max(if(is_ground, null, altitude)) over (track range $trend preceding) - altitude as earlier_loss
from steady
window track as (partition by icao24 order by ms)
