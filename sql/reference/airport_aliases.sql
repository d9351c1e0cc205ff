-- Another ICAO or IATA code that an airport has, or once had.
-- Weather reports and `--airport` are matched by it too.
--
-- kind: view
--
-- column: code text: The other code
-- column: icao text: The code by which reference.airports and reference.runways know the airport

from read_parquet($bundled, hive_partitioning = false)
