-- What an ingested file says of an airport.
-- Files may disagree and arrive in any order, so all that they say is kept, and reference.airports chooses.
--
-- path: formatted/reference/airports
-- key: icao, iata, name, kind, country, continent, latitude, longitude, as_of
--
-- column: icao text: ICAO code; for an airfield without one, its OurAirports identifier
-- column: iata text: IATA code
-- column: name text: Name
-- column: country text: Country
-- column: continent text: AF, AN, AS, EU, NA, OC or SA
-- columns: latitude, longitude from formatted.flights
-- column: kind text: OurAirports' type, such as large_airport, heliport or closed
-- column: as_of timestamp: The --at of its file. Where files disagree, the latest wins
-- columns: extracted_at from formatted.flights

select
    * replace (lower(kind) as kind),
    case
        when abs(latitude) > 90 or abs(longitude) > 180 then 'position out of range'
    end as reason
from staging.airports
