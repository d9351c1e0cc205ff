-- A fresh position with its track features and a phase to learn.
--
-- kind: view
--
-- columns: * from usage.flights_silver
-- columns: prev_altitude, prev_velocity, altitude_change, velocity_change from enriched.flight_features
-- columns: observation_rank, rolling_avg_altitude, rolling_std_altitude from enriched.flight_features
-- columns: rolling_avg_velocity, airport_icao, airport_name, airport_country from enriched.flight_features
-- columns: trajectory_phase as flight_phase from enriched.flight_features

select
    observation_time as event_timestamp,
    icao24, callsign, origin_country, longitude, latitude, velocity_kmh,
    baro_altitude as altitude_meters,
    on_ground, category,
    prev_altitude, prev_velocity, altitude_change, velocity_change,
    observation_rank, rolling_avg_altitude, rolling_std_altitude, rolling_avg_velocity,
    airport_icao, airport_name, airport_country,
    trajectory_phase as flight_phase
from enriched.flight_features
