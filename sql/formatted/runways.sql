-- What an ingested file says of a runway: `le` is its end with the lower number, and `he` the other.
-- Files may disagree and arrive in any order, so all that they say is kept, and reference.runways chooses.
--
-- path: formatted/reference/runways
-- key: runway_id, airport_ident, length_ft, surface, is_closed, le_ident, le_latitude, le_longitude, le_elevation_ft, le_heading, le_displaced_ft, he_ident, he_latitude, he_longitude, he_elevation_ft, he_heading, he_displaced_ft, as_of
--
-- column: runway_id text: OurAirports' number for the runway
-- column: airport_ident text: The airport's OurAirports identifier, or its ICAO code
-- column: length_ft double (ft): Length
-- column: surface text: Surface, as the file spells it
-- column: is_closed boolean: The runway is closed
-- column: le_ident text: The name of the runway when it is used from this end
-- column: le_latitude double (°): Latitude of this end
-- column: le_longitude double (°): Longitude of this end
-- column: le_elevation_ft double (ft): Its height above the sea
-- column: le_heading double (°): The stated direction from this end, clockwise from true north
-- column: le_displaced_ft double (ft): How far beyond this end the landing threshold lies
-- column: he_ident text: The name of the runway when it is used from this end
-- column: he_latitude double (°): Latitude of this end
-- column: he_longitude double (°): Longitude of this end
-- column: he_elevation_ft double (ft): Its height above the sea
-- column: he_heading double (°): The stated direction from this end, clockwise from true north
-- column: he_displaced_ft double (ft): How far beyond this end the landing threshold lies
-- column: as_of timestamp: The --at of its file. Where files disagree, the latest wins
-- columns: extracted_at from formatted.flights

select
    * replace (upper(airport_ident) as airport_ident, upper(le_ident) as le_ident, upper(he_ident) as he_ident),
    case
        when airport_ident is null then 'no airport'
        when greatest(abs(le_latitude), abs(he_latitude)) > 90
            or greatest(abs(le_longitude), abs(he_longitude)) > 180 then 'position out of range'
    end as reason
from staging.runways
