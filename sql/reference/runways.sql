-- A runway end; or, with a NULL runway, an airport whose runways are not located.
-- Closed runways and helipads are left out.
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

select * from read_parquet($bundled, hive_partitioning = false)
