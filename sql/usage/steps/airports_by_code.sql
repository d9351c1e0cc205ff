-- An airport under each of its codes.

select distinct on (code) *
from (select unnest([iata, icao]) as code, * from reference.airports)
where code is not null
order by code, code is distinct from iata, iata, icao
