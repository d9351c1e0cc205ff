-- A fresh position, in the few columns that most models start from.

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
