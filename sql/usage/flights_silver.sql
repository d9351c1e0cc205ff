-- A fresh position, in the few columns that most models start from.
--
-- kind: view
--
-- columns: observation_time as event_timestamp from enriched.flight_features
-- columns: icao24, callsign, origin_country, longitude, latitude, velocity_kmh from enriched.flight_features
-- columns: baro_altitude as altitude_meters from enriched.flight_features
-- columns: on_ground, category from enriched.flight_features

select
    observation_time as event_timestamp,
    icao24,
    callsign,
    origin_country,
    longitude,
    latitude,
    velocity_kmh,
    baro_altitude as altitude_meters,
    on_ground,
    category
from enriched.flight_features
