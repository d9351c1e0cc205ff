-- An aircraft's 10-minute window.
--
-- time: window_start
-- grain: 10m
-- unique: icao24, window_start
-- checked: by verify
-- rows_from: enriched.flight_features
-- look_back: 10m
--
-- column: window_start timestamp: Start of the window
-- column: window_end timestamp: End of the window, not included
-- columns: icao24, callsign, origin_country from formatted.flights
-- column: flight_events integer: Fresh positions in the window, but for those that are off its track
-- column: avg_velocity double (m/s): Mean speed
-- column: max_velocity double (m/s): Highest speed
-- column: min_velocity double (m/s): Lowest speed
-- column: velocity_variance double (m²/s²): Sample variance of the speed
-- column: velocity_range double (m/s): Highest minus lowest speed
-- column: avg_altitude double (m): Mean altitude
-- column: max_altitude double (m): Highest altitude
-- column: min_altitude double (m): Lowest altitude
-- column: altitude_variance double (m²): Sample variance of the altitude
-- column: altitude_change double (m): Highest minus lowest altitude
-- column: avg_vertical_rate double (m/s): Mean vertical rate
-- column: anomaly_count integer: Positions that the forest flagged
-- column: anomaly_rate double (%): Their share of the positions that it scored
-- column: start_latitude double (°): Latitude of the first position
-- column: start_longitude double (°): Longitude of the first position
-- column: end_latitude double (°): Latitude of the last position
-- column: end_longitude double (°): Longitude of the last position
-- column: flight_behavior text: stationary, takeoff, landing, stable_cruise or maneuvering
-- column: trend_summary text: Against the window before: stable, or accelerating, decelerating, climbing, descending

with positions as not materialized (
    select
        *,
        epoch_ms(observation_time) as ms,
        floor_to(ms, $grain) as start_ms,
        not is_airborne(on_ground, velocity) as is_grounded
    from enriched.flight_features
    where is_aircraft(category) and not is_off_track(data_faults)
),

windows as (
    select
        start_ms,
        icao24,
        arg_max(callsign, ms) as callsign,
        arg_max(origin_country, ms) as origin_country,
        count(*) as flight_events,

        avg(velocity) as avg_velocity,
        max(velocity) as max_velocity,
        min(velocity) as min_velocity,
        var_samp(velocity) as velocity_variance,

        avg(baro_altitude) as avg_altitude,
        max(baro_altitude) as max_altitude,
        min(baro_altitude) as min_altitude,
        var_samp(baro_altitude) as altitude_variance,

        avg(vertical_rate) as avg_vertical_rate,
        count(*) filter (ml_is_anomaly) as anomaly_count,
        count(ml_is_anomaly) as scored_events,

        arg_min(latitude, ms) as start_latitude,
        arg_min(longitude, ms) as start_longitude,
        arg_max(latitude, ms) as end_latitude,
        arg_max(longitude, ms) as end_longitude,

        bool_and(is_grounded) as stays_grounded,
        arg_min(is_grounded, ms) as starts_grounded,
        arg_max(is_grounded, ms) as ends_grounded
    from positions
    where observation_time >= $range_start
    group by start_ms, icao24
),

-- The trend needs no more of the window before than its means.
means_before as (
    select start_ms + $grain as start_ms, icao24, avg_velocity, avg_altitude from windows
    union all
    select epoch_ms($range_start), icao24, avg(velocity), avg(baro_altitude)
    from positions
    where observation_time < $range_start
    group by icao24
),

-- Rounded, so that the order of a sum cannot tip a mean over a threshold.
compared as (
    select
        this.*,
        round(this.avg_velocity - before.avg_velocity, 6) as velocity_trend,
        round(this.avg_altitude - before.avg_altitude, 6) as altitude_trend
    from windows as this
    left join means_before as before using (start_ms, icao24)
)

select
    *,
    from_epoch_ms(start_ms) as window_start,
    from_epoch_ms(start_ms + $grain) as window_end,
    max_velocity - min_velocity as velocity_range,
    max_altitude - min_altitude as altitude_change,
    100 * anomaly_count / nullif(scored_events, 0) as anomaly_rate,
    case
        when stays_grounded then 'stationary'
        when starts_grounded and not ends_grounded then 'takeoff'
        when ends_grounded then 'landing'
        when altitude_variance is null then null
        when round(sqrt(altitude_variance), 6) < $windows_stable_altitude_m then 'stable_cruise'
        else 'maneuvering'
    end as flight_behavior,
    case when coalesce(velocity_trend, altitude_trend) is not null then coalesce(
        nullif(concat_ws(
            ',',
            if(velocity_trend > $windows_velocity_trend_mps, 'accelerating', null),
            if(velocity_trend < -$windows_velocity_trend_mps, 'decelerating', null),
            if(altitude_trend > $windows_altitude_trend_m, 'climbing', null),
            if(altitude_trend < -$windows_altitude_trend_m, 'descending', null)
        ), ''),
        'stable'
    ) end as trend_summary
from compared
