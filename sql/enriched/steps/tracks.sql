-- Each fresh position in the range, with what flight_features.sql needs of the aircraft's last 15 minutes.
-- uses: enriched/steps/fresh_positions

-- enriched.flight_features shows the rows of the range's first hour that come before the range.
with ranks as (
    select icao24, max(observation_rank) as earlier_rows from enriched.flight_features group by icao24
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
    from fresh_positions
    where not is_false
    window in_order as ()
    qualify ms >= epoch_ms($range_start)
),

-- Only a track with a position every few seconds has to be searched for the row that is old enough.
dense_climbs as (
    select icao24, ms, (altitude - last_value(altitude) over settled) * $settling / (ms - last_value(ms) over settled) as dense_climb_m
    from fresh_positions
    semi join (from fresh_positions where is_dense) using (icao24)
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
    from (from sound union all by name from fresh_positions where is_false and ms >= epoch_ms($range_start))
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
