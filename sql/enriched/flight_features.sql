-- A fresh position with its track features and isolation forest score.
-- `forest_scores` holds the model's verdict, row for row with the range's flights. The look-back is 15 minutes of
-- earlier rows, and 15 more to tell which of those are repeats.
--
-- time: observation_time
-- unique: icao24, observation_time
-- checked: by verify
-- rows_from: formatted.flights
-- look_back: 30m of formatted.flights
-- look_back: 15m of enriched.position_faults
-- reads_own: hour
-- uses: enriched/steps/tracks
-- uses: enriched/steps/nearest_airports
--
-- columns: icao24 to aircraft_type from formatted.flights
-- column: velocity_kmh double (km/h): Speed over the ground
-- column: velocity_knots double (kt): Speed over the ground
-- column: altitude_feet double (ft): Barometric altitude
-- column: flight_level integer (100 ft): Barometric altitude, rounded
-- column: mach_number double: Ground speed over the standard atmosphere's speed of sound: an estimate
-- column: hour integer: UTC hour, 0 to 23
-- column: day_of_week integer: UTC day; 1 is Sunday
-- column: is_weekend boolean: Saturday or Sunday, in UTC
-- column: hour_sin double: Sine of the hour, a full turn being 24
-- column: hour_cos double: Cosine of the hour
-- column: dow_sin double: Sine of the day of the week, a full turn being 7
-- column: dow_cos double: Cosine of the day of the week
-- column: heading_sin double: Sine of the track
-- column: heading_cos double: Cosine of the track
-- column: prev_altitude double (m): Altitude in the latest earlier row, at most 15 minutes back
-- column: prev_velocity double (m/s): Speed in that row
-- column: altitude_change double (m): Change of altitude since that row
-- column: velocity_change double (m/s): Change of speed since that row
-- column: observation_rank integer: Its place among the aircraft's rows of the UTC hour, from 1
-- column: rolling_avg_altitude double (m): Mean altitude over this row and up to 4 earlier ones
-- column: rolling_std_altitude double (m): Standard deviation of those altitudes
-- column: rolling_avg_velocity double (m/s): Mean speed over those rows
-- column: airport_icao text: On the ground: the nearest airport within 10 km
-- column: airport_name text: That airport's name
-- column: airport_country text: That airport's country
-- column: trajectory_phase text: From the track: GROUND, TAKEOFF, CLIMB, CRUISE, DESCENT or TRANSITION
-- column: kinematic_phase text: From this row alone: ground, takeoff_landing, climbing, descending or cruise
-- column: velocity_zscore double: Speed against the minute's airborne rows in the same kinematic phase
-- column: altitude_zscore double: Altitude against the same rows
-- column: is_stat_anomaly boolean: Either z-score is beyond ±3
-- column: ml_anomaly_score double: Isolation forest score, 0 to 1
-- column: ml_is_anomaly boolean: The score is above the model's threshold
-- column: ml_anomaly_reason text: normal; or what stands out, comma-joined
-- column: ml_model_version integer: The saved forest that scored it; 0 is the default one
-- column: data_faults text: Why the position cannot be true, as in enriched.position_faults; empty when it is sound

with flights as (
    from (from formatted.flights where observation_time >= $range_start) positional join forest_scores
),

-- A spread that is only a rounding error counts as none.
peers as (
    select
        floor_to(ms, 60000) as minute,
        kinematic_phase,
        if(count(velocity) >= $tracks_min_peers, avg(velocity), null) as peer_velocity,
        nullif(round(stddev_samp(velocity), 9), 0) as velocity_spread,
        if(count(altitude) >= $tracks_min_peers, avg(altitude), null) as peer_altitude,
        nullif(round(stddev_samp(altitude), 9), 0) as altitude_spread
    from fresh_positions
    where ms >= epoch_ms($range_start) and kinematic_phase != 'ground' and not is_false
    group by minute, kinematic_phase
),

positions as (
    select
        flights.*,
        tracks.* exclude (icao24, altitude, velocity),
        floor_to(ms, 60000) as minute,
        kinematic_phase is not distinct from 'ground' as is_grounded
    from flights
    left join tracks on tracks.icao24 = flights.icao24 and ms = epoch_ms(observation_time)
    where tracks.icao24 is not null
),

joined as (
    from positions
    left join peers using (minute, kinematic_phase)
    left join nearest_airports using (latitude, longitude)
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

    baro_altitude - prev_altitude as altitude_change,
    velocity - prev_velocity as velocity_change,

    if(is_grounded, nearest.icao, null) as airport_icao,
    if(is_grounded, nearest.name, null) as airport_name,
    if(is_grounded, nearest.country, null) as airport_country,

    case
        when is_grounded then 'GROUND'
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
