-- What later positions need of each track: all from its fourth last fresh position on, and from the last
-- one that is at least 15 s old. The first row with a given time_position is always fresh.

with positions as (
    select icao24, observation_time, time_position, baro_altitude, velocity, epoch_ms(observation_time) as ms
    from formatted.flights
),

fresh as (
    select icao24, min(ms) as ms
    from positions
    group by icao24, time_position, if(time_position is null, ms, null)
),

tails as (
    select
        icao24,
        max(ms, 4)[4] as fourth_last_ms,
        max(ms) filter (ms <= epoch_ms($range_end) - 15000) as settled_ms
    from fresh
    group by icao24
)

select positions.* exclude (ms)
from positions
join tails using (icao24)
where not coalesce(ms < fourth_last_ms and ms < settled_ms, false)
