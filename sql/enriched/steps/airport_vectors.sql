-- An airport as a unit vector, in a band of latitude that is as wide as an airport's reach.

select
    icao,
    name,
    country,
    unit_x(latitude, longitude) as x,
    unit_y(latitude, longitude) as y,
    unit_z(latitude) as z,
    floor(latitude / km_to_degrees($tracks_airport_radius_km)) as band
from reference.airports
