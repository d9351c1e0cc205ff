-- An airport as the standing data gives it, for the routes that name one which reference.airports lacks.
-- The two are kept apart because tables with a history read reference.airports.
--
-- kind: view
--
-- column: code text: What reference.callsign_routes calls it: its ICAO code, or else its IATA code
-- columns: icao, iata, name, country, continent, latitude, longitude from formatted.airports

select code, icao, iata, name, known.country, known.continent, latitude, longitude
from formatted.standing_data as airport
left join reference.country_names as known on known.spelling = lower(airport.country)
where kind = 'airport'
