-- The addresses that have the registration $aircraft. People write one with or without its hyphen.

select distinct icao24
from query_table($source)
where replace(registration, '-', '') = replace($aircraft, '-', '')
