-- An aircraft's earlier positions, at most one in each `step_ms`. Small whole differences keep the page light:
-- `Aircraft.trail` in src/dashboard/data.ts gives the form.

with earlier as (
    select icao24, fix.observation_time, fix.latitude, fix.longitude, fix.baro_altitude
    from enriched.flight_features as fix
    join usage.dashboard as latest using (icao24)
    where fix.observation_time < latest.observation_time
),

thinned as (
    select
        icao24,
        min(observation_time) as observation_time,
        arg_min(latitude, observation_time) as latitude,
        arg_min(longitude, observation_time) as longitude,
        arg_min_null(baro_altitude, observation_time) as baro_altitude
    from earlier
    group by icao24, (epoch_ms(observation_time) - epoch_ms($range_start)) // $step_ms
),

fixes as (
    select
        icao24,
        observation_time,
        epoch_ms(observation_time) // 1000 as seconds,
        round(latitude * 1000) as north,
        round(longitude * 1000) as east,
        round(baro_altitude / 10) as height
    from (
        from thinned
        union all
        select icao24, observation_time, latitude, longitude, baro_altitude from usage.dashboard
    )
),

steps as (
    select
        icao24,
        observation_time,
        [
            lead(seconds) over track - seconds,
            north - lead(north) over track,
            east - lead(east) over track,
            height
        ]::integer[] as step
    from fixes
    window track as (partition by icao24 order by observation_time)
    qualify lead(seconds) over track is not null
)

select icao24, flatten(list(step order by observation_time desc)) as trail
from steps
group by icao24
