"""Prints the rows of Spark SQL queries over Delta tables, as JSON. Arguments: the jars, then the queries."""

import json
import sys

from pyspark.sql import SparkSession

jars, *queries = sys.argv[1:]
spark = (
    SparkSession.builder.master("local[2]")
    .config("spark.jars", jars)
    .config("spark.sql.extensions", "io.delta.sql.DeltaSparkSessionExtension")
    .config("spark.sql.catalog.spark_catalog", "org.apache.spark.sql.delta.catalog.DeltaCatalog")
    .config("spark.sql.session.timeZone", "UTC")
    .config("spark.sql.shuffle.partitions", "1")
    .config("spark.databricks.delta.snapshotPartitions", "1")
    .config("spark.ui.enabled", "false")
    .getOrCreate()
)
print(json.dumps([[row.asDict() for row in spark.sql(query).collect()] for query in queries]))
spark.stop()
