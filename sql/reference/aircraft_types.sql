-- An ICAO aircraft type and its maker. Built from bundle/manufacturers.csv.

select * from read_parquet($bundled, hive_partitioning = false)
