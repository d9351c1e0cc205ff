-- A way that a model's name can begin, and its maker. Built from bundle/manufacturers.csv.

select * from read_parquet($bundled, hive_partitioning = false)
