select * from read_parquet($bundled, hive_partitioning = false)
