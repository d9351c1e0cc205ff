-- The point from which distances to an airport are measured.
-- It is the airport's reference point; or the middle of its runways, where none is listed beside them.
--
-- kind: view
-- let: beside_km = 5
--
-- columns: airport_icao from reference.runways
-- column: latitude double (°): Latitude
-- column: longitude double (°): Longitude
-- column: elevation_m double (m): The mean height of its runways above the sea

with fields as (
    select airport_icao, avg(latitude) as field_latitude, avg(longitude) as field_longitude, avg(elevation_m) as elevation_m
    from reference.runways
    group by airport_icao
)

select airport_icao, coalesce(latitude, field_latitude) as latitude, coalesce(longitude, field_longitude) as longitude, elevation_m
from fields
left join reference.airports
    on icao = airport_icao and distance_km(latitude, longitude, field_latitude, field_longitude) <= $beside_km
qualify row_number() over (partition by airport_icao order by iata) = 1
