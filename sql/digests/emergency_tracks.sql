-- The tracks that hold an emergency code. Their other positions count too, as they break a run of such codes.

select icao24, observation_time, squawk, on_ground
from enriched.flight_features
where icao24 in (select icao24 from enriched.flight_features where is_emergency_code(squawk))
