-- A runway end; or, with a NULL runway, an airport whose runways are not located.
-- They are bundled, and overlaid by what was ingested. Closed runways, helipads and water lanes are left out.
--
-- kind: view
--
-- column: airport_icao text: ICAO code; for an airfield without one, its OurAirports identifier
-- column: runway text: The name of the runway when it is used from this end, such as 26R
-- column: latitude double (°): Latitude of this end; without a runway, of the airport
-- column: longitude double (°): Longitude of this end; without a runway, of the airport
-- column: elevation_m double (m): Its height above the sea
-- column: heading double (°): The direction of the runway from this end, clockwise from true north
-- column: length_m double (m): Length of the runway; without one, of the airport's longest
-- column: displaced_m double (m): How far beyond this end the landing threshold lies
-- column: airport_size text: large, medium or small, as OurAirports has it

select airport_icao, runway, latitude, longitude, elevation_m, heading, length_m, displaced_m, airport_size
from (
    from enriched.runway_overlay where not is_closed
    union all by name
    from read_parquet($bundled, hive_partitioning = false) anti join enriched.runway_overlay using (airport_icao)
)
