-- An airport by the code that movements and runways know it by.

select coalesce(icao, iata) as code, iata, name, latitude, longitude
from reference.airports
where latitude is not null
qualify row_number() over (partition by code order by iata, name) = 1
