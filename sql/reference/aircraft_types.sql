-- An ICAO aircraft type and its maker.
-- Built from bundle/manufacturers.csv. The standing data adds more types, and the models.
--
-- kind: view
--
-- columns: * from work.standing_types

select aircraft_code, manufacturer, model from work.standing_types
union all by name
select * from read_parquet($bundled, hive_partitioning = false) anti join work.standing_types using (aircraft_code)
