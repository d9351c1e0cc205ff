-- A way to write a country. Built by bundle/build.sql.

select * from read_parquet($bundled, hive_partitioning = false)
