-- An airport under each of its codes.

select *
from (select unnest([iata, icao]) as code, * from reference.airports)
where code is not null
qualify row_number() over (partition by code order by code is distinct from iata, iata, icao) = 1
