-- The low track points whose state lasts, each with what comes before and after it.
-- uses: enriched/steps/ground_states
--
-- let: shortest_state = 2m: no flight, and no stop between two, is shorter. Such a state is a flicker, or a touch-and-go
-- let: trend = 6m: how far before and after a point its altitude is compared
-- let: ending = 4m: a track can run on for this long after its landing, or end in wild positions
-- let: sure_loss_m = 30: one that has lost this much in a short step, and loses more in the next, descends whatever it reports
-- let: leeway = 1m: a take-off can be this long after its first position in the air, and a landing as long before its last

with flickers as (
    select icao24, lag(previous_ms) over (partition by icao24 order by ms) as from_ms, ms as to_ms
    from ground_states
    where is_change
    qualify to_ms - from_ms <= $shortest_state
),

-- The points that the range can need, and the one before them.
steady as (
    select state.* exclude (previous_ms, next_ms, is_change)
    from ground_states as state
    anti join flickers on flickers.icao24 = state.icao24 and ms > from_ms and ms < to_ms
    where coalesce(next_ms, ms) >= epoch_ms($range_start) - $trend
)

select
    *,
    if(ms - lag(ms) over track <= $longest_gap, lag(ms) over track, null) as before_ms,
    if(lead(ms) over track - ms <= $longest_gap, lead(ms) over track, null) as after_ms,
    before_ms is not null and lag(is_ground) over track as is_after_ground,
    after_ms is not null and lead(is_ground) over track as is_before_ground,
    -- In m/s, for sources that report none.
    coalesce(
        if(
            vertical_rate >= 0 and ms - before_ms <= $short_step and lag(altitude) over track - altitude >= $sure_loss_m and lead(altitude) over track < altitude,
            null,
            vertical_rate
        ),
        (altitude - lag(altitude) over track) * 1000 / (ms - before_ms),
        (lead(altitude) over track - altitude) * 1000 / (after_ms - ms)
    ) as climb,
    last_value(ms) over (track range between current row and $longest_gap following) - ms <= $ending as is_near_end,
    max(altitude) over (track range between current row and $trend following) - altitude as later_gain,
    max(if(is_ground, null, altitude)) over (track range $trend preceding) - altitude as earlier_loss
from steady
window track as (partition by icao24 order by ms)
