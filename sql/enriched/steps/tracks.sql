-- Each fresh position in the range, with what flight_features.sql needs of the aircraft's last 15 minutes.

-- enriched.flight_features shows the rows of the range's first hour that come before the range.
with ranks as (
    select icao24, max(observation_rank) as earlier_rows from enriched.flight_features group by icao24
),

-- How far back a track is needed: 4 sound fresh rows, and one at least 15 s old. Without them, it is read whole.
needed as (
    select icao24, (max(ms, 4))[4] as fourth_last_ms, max(if(ms <= epoch_ms($range_start) - 15000, ms, null)) as settled_ms
    from (
        select icao24, epoch_ms(observation_time) as ms
        from enriched.flight_features
        where observation_time >= $range_start - interval 8 minutes and not is_off_track(data_faults)
    )
    group by icao24
),

sightings as (
    select
        icao24,
        epoch_ms(observation_time) as ms,
        baro_altitude as altitude,
        velocity,
        -- Receivers repeat an aircraft's last position for as long as they have no newer one.
        coalesce(
            time_position = lag(time_position) over track and ms - lag(ms) over track <= minutes_in_ms(15),
            false
        ) as is_repeat
    from formatted.flights
    left join needed using (icao24)
    where not coalesce(ms < fourth_last_ms and ms < settled_ms, false)
    window track as (partition by icao24 order by epoch_ms(observation_time))
),

fresh as (
    select sightings.*, coalesce(data_faults, '') as data_faults, is_off_track(data_faults) as is_false
    from sightings
    left join enriched.position_faults as fault on fault.icao24 = sightings.icao24 and epoch_ms(observation_time) = ms
    where not is_repeat and ms >= epoch_ms($range_start) - minutes_in_ms(15)
),

looking_back as (
    select
        icao24,
        ms,
        data_faults,
        if(is_false, 1, count(*) over (track range between minutes_in_ms(15) preceding and current row)) as recent_rows,
        [altitude, lag(altitude) over track, lag(altitude, 2) over track,
            lag(altitude, 3) over track, lag(altitude, 4) over track][:recent_rows] as altitudes,
        [velocity, lag(velocity) over track, lag(velocity, 2) over track,
            lag(velocity, 3) over track, lag(velocity, 4) over track][:recent_rows] as velocities,
        -- Scaled to 15 s, so that the polling rate does not matter.
        if(is_false, null, altitude - last_value(altitude) over settled) * 15000 / (ms - last_value(ms) over settled) as climb_m
    from fresh
    window
        -- A false position is no part of the track, and has none of its own.
        track as (partition by icao24, is_false order by ms),
        settled as (track range between minutes_in_ms(15) preceding and 15000 preceding)
    qualify ms >= epoch_ms($range_start)
),

rolling as (
    select
        * exclude (recent_rows, altitudes, velocities),
        altitudes[2] as prev_altitude,
        velocities[2] as prev_velocity,
        list_avg(altitudes) as rolling_avg_altitude,
        list_stddev_samp(altitudes) as rolling_std_altitude,
        list_avg(velocities) as rolling_avg_velocity
    from looking_back
)

select
    rolling.*,
    coalesce(if(ms < floor_to(epoch_ms($range_start), 3600000) + 3600000, earlier_rows, null), 0)
        + row_number() over (partition by icao24, floor_to(ms, 3600000) order by ms) as observation_rank
from rolling
left join ranks using (icao24)
