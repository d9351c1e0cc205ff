-- The rows of window_totals.sql for an `earlier` and a `later` stretch of time, as one row for each window.

select
    start_ms,
    icao24,
    coalesce(b.callsign, a.callsign) as callsign,
    coalesce(b.origin_country, a.origin_country) as origin_country,
    coalesce(a.flight_events, 0) + coalesce(b.flight_events, 0) as flight_events,

    coalesce(a.velocities, 0) + coalesce(b.velocities, 0) as velocities,
    pooled_mean(a.velocities, a.avg_velocity, b.velocities, b.avg_velocity) as avg_velocity,
    greatest(a.max_velocity, b.max_velocity) as max_velocity,
    least(a.min_velocity, b.min_velocity) as min_velocity,
    pooled_squares(a.velocities, a.avg_velocity, a.velocity_squares, b.velocities, b.avg_velocity, b.velocity_squares)
        as velocity_squares,

    coalesce(a.altitudes, 0) + coalesce(b.altitudes, 0) as altitudes,
    pooled_mean(a.altitudes, a.avg_altitude, b.altitudes, b.avg_altitude) as avg_altitude,
    greatest(a.max_altitude, b.max_altitude) as max_altitude,
    least(a.min_altitude, b.min_altitude) as min_altitude,
    pooled_squares(a.altitudes, a.avg_altitude, a.altitude_squares, b.altitudes, b.avg_altitude, b.altitude_squares)
        as altitude_squares,

    coalesce(a.rates, 0) + coalesce(b.rates, 0) as rates,
    coalesce(a.rate_sum, 0) + coalesce(b.rate_sum, 0) as rate_sum,

    coalesce(a.anomaly_count, 0) + coalesce(b.anomaly_count, 0) as anomaly_count,
    coalesce(a.scored_events, 0) + coalesce(b.scored_events, 0) as scored_events,

    coalesce(a.start_latitude, b.start_latitude) as start_latitude,
    coalesce(a.start_longitude, b.start_longitude) as start_longitude,
    coalesce(b.end_latitude, a.end_latitude) as end_latitude,
    coalesce(b.end_longitude, a.end_longitude) as end_longitude,

    least(a.stays_grounded, b.stays_grounded) as stays_grounded,
    coalesce(a.starts_grounded, b.starts_grounded) as starts_grounded,
    coalesce(b.ends_grounded, a.ends_grounded) as ends_grounded
from earlier as a
full join later as b using (start_ms, icao24)
where start_ms >= epoch_ms($range_start) - minutes_in_ms(10)
