-- A way that the name of an aircraft model can begin, and the maker that it stands for.
-- Built from bundle/manufacturers.csv.
--
-- kind: view
--
-- column: spelling text: The first words, in lower case
-- column: manufacturer text: The maker

select * from read_parquet($bundled, hive_partitioning = false)
