-- What usage/flight_windows.sql needs of each aircraft's positions in each window.
-- The `squares` are the sums of squared distances from the mean.

with positions as not materialized (
    select
        *,
        epoch_ms(observation_time) as ms,
        floor_to(ms, minutes_in_ms(10)) as start_ms,
        not is_airborne(on_ground) as is_grounded
    from enriched.flight_features
)

select
    start_ms,
    icao24,
    arg_max(callsign, ms) as callsign,
    arg_max(origin_country, ms) as origin_country,
    count(*) as flight_events,

    count(velocity) as velocities,
    avg(velocity) as avg_velocity,
    max(velocity) as max_velocity,
    min(velocity) as min_velocity,
    var_pop(velocity) * velocities as velocity_squares,

    count(baro_altitude) as altitudes,
    avg(baro_altitude) as avg_altitude,
    max(baro_altitude) as max_altitude,
    min(baro_altitude) as min_altitude,
    var_pop(baro_altitude) * altitudes as altitude_squares,

    count(vertical_rate) as rates,
    sum(vertical_rate) as rate_sum,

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

union all by name

-- The window before the range gives only the trend, which needs no more than the means.
select
    epoch_ms($range_start) - minutes_in_ms(10) as start_ms,
    icao24,
    count(velocity) as velocities,
    avg(velocity) as avg_velocity,
    count(baro_altitude) as altitudes,
    avg(baro_altitude) as avg_altitude
from positions
where observation_time < $range_start
group by icao24
