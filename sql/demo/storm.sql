-- The airport that the demo's tour is about: the one where the most went wrong.

select hours.*, airport.name
from usage.airport_hours as hours
join reference.airports as airport on airport.icao = hours.airport_icao
order by go_arounds desc, holding_minutes desc, landings desc, airport_icao
limit 1
