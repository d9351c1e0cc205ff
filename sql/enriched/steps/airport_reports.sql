-- The weather reports, each with the code by which the runways know its airport.

select metar.*, coalesce(alias.icao, station) as airport_icao
from formatted.metars as metar
left join reference.airport_aliases as alias on alias.code = station
