-- A fresh position with its track features and isolation forest score.
-- `forest_scores` holds the model's verdict on the rows of forest_input.sql, and `nearest_airports`
-- comes from nearest_airports.sql.

-- The table itself shows the rows of the range's first hour that come before the range. They give the
-- ranks so far, and how far back a track is needed: 4 fresh rows, and one at least 15 s old. In a stream it
-- shows only each aircraft's last rank, and digests/track_tails.sql has cut the tracks already.
with earlier as (
    select
        icao24,
        max(observation_rank) as earlier_rows,
        max(ms, 4)[4] as fourth_last_ms,
        max(ms) filter (ms <= epoch_ms($range_start) - 15000) as settled_ms
    from (select icao24, observation_rank, epoch_ms(observation_time) as ms from enriched.flight_features)
    group by icao24
),

sightings as (
    select
        icao24,
        epoch_ms(observation_time) as ms,
        baro_altitude as altitude,
        velocity,
        if(ms < floor_to(epoch_ms($range_start), 3600000) + 3600000, earlier_rows, null) as earlier_rows,
        -- Receivers repeat an aircraft's last position for as long as they have no newer one.
        coalesce(
            time_position = lag(time_position) over track and ms - lag(ms) over track <= minutes_in_ms(15),
            false
        ) as is_repeat
    from formatted.flights
    left join earlier using (icao24)
    where not coalesce(ms < fourth_last_ms and ms < settled_ms, false)
    window track as (partition by icao24 order by epoch_ms(observation_time))
),

-- Each fresh position in the range, with what it needs of the aircraft's last 15 minutes.
tracks as (
    select
        icao24,
        ms,
        count(*) over (track range between minutes_in_ms(15) preceding and current row) as recent_rows,
        [altitude, lag(altitude) over track, lag(altitude, 2) over track,
            lag(altitude, 3) over track, lag(altitude, 4) over track][:recent_rows] as altitudes,
        [velocity, lag(velocity) over track, lag(velocity, 2) over track,
            lag(velocity, 3) over track, lag(velocity, 4) over track][:recent_rows] as velocities,
        -- Scaled to 15 s, so that the polling rate does not matter.
        (altitude - last_value(altitude) over settled) * 15000 / (ms - last_value(ms) over settled) as climb_m,
        coalesce(earlier_rows, 0) + count(*) over (
            track range between abs(ms - greatest(floor_to(ms, 3600000), epoch_ms($range_start))) preceding
            and current row
        ) as observation_rank
    from sightings
    where not is_repeat and ms >= epoch_ms($range_start) - minutes_in_ms(15)
    window
        track as (partition by icao24 order by ms),
        settled as (track range between minutes_in_ms(15) preceding and 15000 preceding)
    qualify ms >= epoch_ms($range_start)
),

flights as (
    select * from formatted.flights where observation_time >= $range_start
),

positions as (
    select
        flights.*,
        tracks.* exclude (icao24),
        floor_to(ms, 60000) as minute,
        case
            when on_ground then 'ground'
            when baro_altitude is null then null
            when baro_altitude < $tracks_low_altitude_m then 'takeoff_landing'
            when vertical_rate > $tracks_level_rate_mps then 'climbing'
            when vertical_rate < -$tracks_level_rate_mps then 'descending'
            else 'cruise'
        end as kinematic_phase
    from flights
    join tracks on tracks.icao24 = flights.icao24 and ms = epoch_ms(observation_time)
),

-- A spread that is only a rounding error counts as none.
peers as (
    select
        minute,
        kinematic_phase,
        if(count(velocity) >= $tracks_min_peers, avg(velocity), null) as peer_velocity,
        nullif(round(stddev_samp(velocity), 9), 0) as velocity_spread,
        if(count(baro_altitude) >= $tracks_min_peers, avg(baro_altitude), null) as peer_altitude,
        nullif(round(stddev_samp(baro_altitude), 9), 0) as altitude_spread
    from positions
    where kinematic_phase != 'ground'
    group by minute, kinematic_phase
),

joined as (
    select *
    from positions
    left join peers using (minute, kinematic_phase)
    left join nearest_airports using (latitude, longitude)
    left join forest_scores using (icao24, observation_time)
)

select
    *,

    mps_to_kmh(velocity) as velocity_kmh,
    mps_to_knots(velocity) as velocity_knots,
    metres_to_feet(baro_altitude) as altitude_feet,
    round(altitude_feet / 100) as flight_level,
    velocity / speed_of_sound(baro_altitude) as mach_number,

    utc_hour(observation_time) as hour,
    utc_day_of_week(observation_time) as day_of_week,
    day_of_week in (1, 7) as is_weekend,
    sin(2 * pi() * hour / 24) as hour_sin,
    cos(2 * pi() * hour / 24) as hour_cos,
    sin(2 * pi() * day_of_week / 7) as dow_sin,
    cos(2 * pi() * day_of_week / 7) as dow_cos,
    sin(radians(true_track)) as heading_sin,
    cos(radians(true_track)) as heading_cos,

    altitudes[2] as prev_altitude,
    velocities[2] as prev_velocity,
    baro_altitude - prev_altitude as altitude_change,
    velocity - prev_velocity as velocity_change,
    list_avg(altitudes) as rolling_avg_altitude,
    list_stddev_samp(altitudes) as rolling_std_altitude,
    list_avg(velocities) as rolling_avg_velocity,

    if(on_ground, nearest.icao, null) as airport_icao,
    if(on_ground, nearest.name, null) as airport_name,
    if(on_ground, nearest.country, null) as airport_country,

    case
        when on_ground then 'GROUND'
        when climb_m > $tracks_takeoff_climb_m and baro_altitude < $tracks_takeoff_altitude_m then 'TAKEOFF'
        when climb_m > $tracks_level_climb_m then 'CLIMB'
        when abs(climb_m) <= $tracks_level_climb_m and baro_altitude > $tracks_cruise_altitude_m then 'CRUISE'
        when climb_m < -$tracks_level_climb_m then 'DESCENT'
        else 'TRANSITION'
    end as trajectory_phase,

    (velocity - peer_velocity) / velocity_spread as velocity_zscore,
    (baro_altitude - peer_altitude) / altitude_spread as altitude_zscore,
    greatest(abs(velocity_zscore), abs(altitude_zscore)) > $tracks_zscore_limit as is_stat_anomaly,

    ml_anomaly_score > forest_threshold as ml_is_anomaly,
    case
        when not ml_is_anomaly then 'normal'
        when ml_is_anomaly then coalesce(
            nullif(concat_ws(
                ',',
                if(velocity > $forest_extreme_speed_mps, 'extreme_speed', null),
                if(velocity < $forest_slow_mps and baro_altitude > $forest_slow_above_m, 'suspiciously_slow', null),
                if(baro_altitude > $forest_extreme_altitude_m, 'extreme_altitude', null),
                if(baro_altitude < $forest_low_m and velocity > $forest_low_above_mps, 'dangerously_low', null),
                if(abs(vertical_rate) > $forest_extreme_rate_mps, 'extreme_climb_descent', null)
            ), ''),
            'statistical_anomaly'
        )
    end as ml_anomaly_reason
from joined
