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
        time_position,
        baro_altitude as altitude,
        velocity,
        case
            when not is_airborne(on_ground, velocity) then 'ground'
            when baro_altitude is null then null
            when baro_altitude < $tracks_low_altitude_m then 'takeoff_landing'
            when vertical_rate > $tracks_level_rate_mps then 'climbing'
            when vertical_rate < -$tracks_level_rate_mps then 'descending'
            else 'cruise'
        end as kinematic_phase,
        coalesce(data_faults, '') as data_faults
    from formatted.flights
    left join needed using (icao24)
    left join (select icao24, observation_time, data_faults from enriched.position_faults) using (icao24, observation_time)
    where not coalesce(ms < fourth_last_ms and ms < settled_ms, false)
    order by icao24, ms
),

-- Receivers repeat an aircraft's last position for as long as they have no newer one.
fresh as (
    select * exclude (time_position), if(ms < epoch_ms($range_start), 0, floor_to(ms, 3600000)) as hour_ms
    from sightings
    window in_order as ()
    qualify ms >= epoch_ms($range_start) - minutes_in_ms(15) and (
        icao24 = lag(icao24) over in_order and time_position = lag(time_position) over in_order
        and ms - lag(ms) over in_order <= minutes_in_ms(15)
    ) is not true
),

ranked as (
    select
        *,
        is_off_track(data_faults) as is_false,
        1 + place - max(if(is_first, place, 0)) over (rows unbounded preceding) as rank_in_range
    from (
        select
            *,
            row_number() over in_order as place,
            (icao24 = lag(icao24) over in_order and hour_ms = lag(hour_ms) over in_order) is not true as is_first
        from fresh
        window in_order as ()
    )
),

looking_back as (
    select
        icao24,
        ms,
        altitude,
        velocity,
        kinematic_phase,
        data_faults,
        rank_in_range,
        if(is_false, 1, count(*) over (track range between minutes_in_ms(15) preceding and current row)) as recent_rows,
        [altitude, lag(altitude) over track, lag(altitude, 2) over track,
            lag(altitude, 3) over track, lag(altitude, 4) over track][:recent_rows] as altitudes,
        [velocity, lag(velocity) over track, lag(velocity, 2) over track,
            lag(velocity, 3) over track, lag(velocity, 4) over track][:recent_rows] as velocities,
        -- Scaled to 15 s, so that the polling rate does not matter.
        if(is_false, null, altitude - last_value(altitude) over settled) * 15000 / (ms - last_value(ms) over settled) as climb_m
    from ranked
    window
        -- A false position is no part of the track, and has none of its own.
        track as (partition by icao24, is_false order by ms),
        settled as (track range between minutes_in_ms(15) preceding and 15000 preceding)
    qualify ms >= epoch_ms($range_start)
)

select
    looking_back.* exclude (rank_in_range, recent_rows, altitudes, velocities),
    altitudes[2] as prev_altitude,
    velocities[2] as prev_velocity,
    list_avg(altitudes) as rolling_avg_altitude,
    list_stddev_samp(altitudes) as rolling_std_altitude,
    list_avg(velocities) as rolling_avg_velocity,
    rank_in_range + coalesce(if(ms < floor_to(epoch_ms($range_start), 3600000) + 3600000, earlier_rows, null), 0) as observation_rank
from looking_back
left join ranks using (icao24)
