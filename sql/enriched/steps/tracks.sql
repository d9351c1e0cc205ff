-- Each fresh position in the range, with what flight_features.sql needs of the aircraft's last 15 minutes.
--
-- let: memory = 15m
-- let: settling = 15s: a climb is measured over at least this long, and scaled to it, so that the polling rate does not matter

-- enriched.flight_features shows the rows of the range's first hour that come before the range.
with ranks as (
    select icao24, max(observation_rank) as earlier_rows from enriched.flight_features group by icao24
),

-- How far back a track is needed: 4 sound fresh rows, and one at least 15 s old. Without them, it is read whole.
needed as (
    select icao24, (max(ms, 4))[4] as fourth_last_ms, max(if(ms <= epoch_ms($range_start) - $settling, ms, null)) as settled_ms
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
    qualify ms >= epoch_ms($range_start) - $memory and (
        icao24 = lag(icao24) over in_order and time_position = lag(time_position) over in_order
        and ms - lag(ms) over in_order <= $memory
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
            icao24 = lag(icao24, 4) over in_order and ms - lag(ms, 4) over in_order < $settling as is_dense,
            (icao24 = lag(icao24) over in_order and hour_ms = lag(hour_ms) over in_order) is not true as is_first
        from fresh
        window in_order as ()
    )
),

-- A false position is no part of the track, and has none of its own.
sound as (
    select
        *,
        -- Its age in each of the four rows before, as long as those are the aircraft's.
        if(icao24 = lag(icao24) over in_order, ms - lag(ms) over in_order, null) as age_1,
        if(icao24 = lag(icao24, 2) over in_order, ms - lag(ms, 2) over in_order, null) as age_2,
        if(icao24 = lag(icao24, 3) over in_order, ms - lag(ms, 3) over in_order, null) as age_3,
        if(icao24 = lag(icao24, 4) over in_order, ms - lag(ms, 4) over in_order, null) as age_4,
        if(age_1 <= $memory, lag(altitude) over in_order, null) as prev_altitude,
        if(age_2 <= $memory, lag(altitude, 2) over in_order, null) as altitude_2,
        if(age_3 <= $memory, lag(altitude, 3) over in_order, null) as altitude_3,
        if(age_4 <= $memory, lag(altitude, 4) over in_order, null) as altitude_4,
        if(age_1 <= $memory, lag(velocity) over in_order, null) as prev_velocity,
        if(age_2 <= $memory, lag(velocity, 2) over in_order, null) as velocity_2,
        if(age_3 <= $memory, lag(velocity, 3) over in_order, null) as velocity_3,
        if(age_4 <= $memory, lag(velocity, 4) over in_order, null) as velocity_4
    from ranked
    where not is_false
    window in_order as ()
    qualify ms >= epoch_ms($range_start)
),

-- Only a track with a position every few seconds has to be searched for the row that is old enough.
dense_climbs as (
    select icao24, ms, (altitude - last_value(altitude) over settled) * $settling / (ms - last_value(ms) over settled) as dense_climb_m
    from ranked
    semi join (from ranked where is_dense) using (icao24)
    where not is_false
    window settled as (partition by icao24 order by ms range between $memory preceding and $settling preceding)
    qualify is_dense
),

looking_back as (
    select
        *,
        [altitude, prev_altitude, altitude_2, altitude_3, altitude_4] as altitudes,
        case
            when age_1 >= $settling then (altitude - prev_altitude) * $settling / age_1
            when age_2 >= $settling then (altitude - altitude_2) * $settling / age_2
            when age_3 >= $settling then (altitude - altitude_3) * $settling / age_3
            when age_4 >= $settling then (altitude - altitude_4) * $settling / age_4
            else dense_climb_m
        end as climb_m
    from (from sound union all by name from ranked where is_false and ms >= epoch_ms($range_start))
    left join dense_climbs using (icao24, ms)
)

select
    icao24, ms, altitude, velocity, kinematic_phase, data_faults, prev_altitude, prev_velocity, climb_m,
    list_avg(altitudes) as rolling_avg_altitude,
    list_stddev_samp(altitudes) as rolling_std_altitude,
    list_avg([velocity, prev_velocity, velocity_2, velocity_3, velocity_4]) as rolling_avg_velocity,
    rank_in_range + coalesce(if(ms < floor_to(epoch_ms($range_start), 3600000) + 3600000, earlier_rows, null), 0) as observation_rank
from looking_back
left join ranks using (icao24)
