-- An ICAO aircraft type and its maker.
-- Built from bundle/manufacturers.csv.
--
-- kind: view
--
-- column: aircraft_code text: ICAO type designator
-- column: manufacturer text: Its maker

select * from read_parquet($bundled, hive_partitioning = false)
