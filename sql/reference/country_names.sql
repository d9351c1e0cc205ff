-- A way to write a country.
-- Built by bundle/build.sql.
--
-- kind: view
--
-- column: spelling text: A name or ISO code, in lower case
-- column: country text: The name that the lake uses
-- column: continent text: AF, AN, AS, EU, NA, OC or SA

select * from read_parquet($bundled, hive_partitioning = false)
