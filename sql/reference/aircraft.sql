-- An airframe, one to each address. It is empty until "ingest aircraft" fills it.
-- Where its record names no maker, its type does.
--
-- kind: view
--
-- columns: icao24, registration, aircraft_type, model, manufacturer, operator, operator_icao, owner from formatted.aircraft

select
    airframe.icao24,
    airframe.registration,
    airframe.aircraft_type,
    airframe.model,
    coalesce(airframe.manufacturer, known_type.manufacturer) as manufacturer,
    airframe.operator,
    airframe.operator_icao,
    airframe.owner
from formatted.aircraft as airframe
left join reference.aircraft_types as known_type on known_type.aircraft_code = airframe.aircraft_type
