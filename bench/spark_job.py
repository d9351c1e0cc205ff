"""The yardstick: skysafe's core pipeline as one would write it in PySpark.

Usage: spark-submit spark_job.py <OpenSky snapshots> <Open-Meteo replies> <output folder>

It uses built-in functions only, broadcasts the weather, caches what it reads twice, and has as
many shuffle partitions as cores.
"""

import sys

from pyspark.ml.clustering import KMeans
from pyspark.ml.feature import StandardScaler, VectorAssembler
from pyspark.sql import Column, DataFrame, SparkSession, Window
from pyspark.sql import functions as F

STATE_FIELDS = {
    "icao24": (0, "string"),
    "callsign": (1, "string"),
    "origin_country": (2, "string"),
    "time_position": (3, "long"),
    "last_contact": (4, "long"),
    "longitude": (5, "double"),
    "latitude": (6, "double"),
    "baro_altitude": (7, "double"),
    "on_ground": (8, "boolean"),
    "velocity": (9, "double"),
    "true_track": (10, "double"),
    "vertical_rate": (11, "double"),
    "geo_altitude": (13, "double"),
    "squawk": (14, "string"),
    "spi": (15, "boolean"),
    "position_source": (16, "int"),
}
MEASUREMENTS = [
    "temperature_2m",
    "relative_humidity_2m",
    "wind_speed_10m",
    "wind_gusts_10m",
    "wind_direction_10m",
    "precipitation",
    "rain",
    "cloud_cover",
    "weather_code",
    "visibility",
]
PHASE_FEATURES = ["velocity", "baro_altitude", "vertical_rate"]
PHASES = ["Takeoff / Landing", "Climb / Descent", "Cruise"]


def read_flights(spark: SparkSession, path: str) -> DataFrame:
    def within(name: str, low: float, high: float) -> Column:
        return F.col(name).isNull() | F.col(name).between(low, high)

    return (
        spark.read.json(path, schema="time long, states array<array<string>>")
        .select("time", F.explode("states").alias("state"))
        .select(
            "time",
            F.timestamp_seconds("time").alias("observation_time"),
            *(F.col("state")[at].cast(kind).alias(name) for name, (at, kind) in STATE_FIELDS.items()),
        )
        .withColumn("callsign", F.nullif(F.trim("callsign"), F.lit("")))
        .where(F.col("latitude").between(-90, 90) & F.col("longitude").between(-180, 180))
        .where((F.col("latitude") != 0) | (F.col("longitude") != 0))
        .where(within("baro_altitude", -1000, 50_000) & within("velocity", 0, 1000))
        .where(within("true_track", 0, 360))
        # One shuffle serves both the duplicates and the track windows.
        .repartition("icao24")
        .dropDuplicates(["icao24", "time"])
    )


def read_weather(spark: SparkSession, path: str) -> DataFrame:
    """Each reading, with the period in which it is its point's latest."""
    current = ", ".join(f"{name} double" for name in MEASUREMENTS)
    schema = f"latitude double, longitude double, current struct<time string, {current}>"
    point = Window.partitionBy("weather_latitude", "weather_longitude").orderBy("holds_from")
    return (
        spark.read.json(path, schema=schema)
        .select(
            F.col("latitude").alias("weather_latitude"),
            F.col("longitude").alias("weather_longitude"),
            F.unix_timestamp("current.time", "yyyy-MM-dd'T'HH:mm").alias("holds_from"),
            *(f"current.{name}" for name in MEASUREMENTS),
        )
        .withColumn("holds_until", F.least(F.col("holds_from") + 90 * 60, F.lead("holds_from").over(point)))
    )


def distance_km(lat1: Column, lon1: Column, lat2: Column, lon2: Column) -> Column:
    north = F.sin(F.radians(lat2 - lat1) / 2) ** 2
    east = F.cos(F.radians(lat1)) * F.cos(F.radians(lat2)) * F.sin(F.radians(lon2 - lon1) / 2) ** 2
    return 2 * 6371 * F.asin(F.sqrt(north + east))


def with_weather(flights: DataFrame, weather: DataFrame) -> DataFrame:
    """Joins each minute's few readings as an array and picks the nearest, which needs no shuffle."""
    minutes = F.sequence(F.floor(F.col("holds_from") / 60), F.floor((F.col("holds_until") - 1) / 60))
    by_minute = (
        weather.select(F.explode(minutes).alias("minute"), F.struct("*").alias("reading"))
        .groupBy("minute")
        .agg(F.collect_list("reading").alias("readings"))
    )

    def with_distance(reading: Column) -> Column:
        there = reading["weather_latitude"], reading["weather_longitude"]
        km = distance_km(F.col("latitude"), F.col("longitude"), *there)
        return F.struct(km.alias("km"), reading.alias("reading"))

    return (
        flights.withColumn("minute", F.floor(F.col("time") / 60))
        .join(F.broadcast(by_minute), "minute", "left")
        .withColumn("nearest", F.array_min(F.transform("readings", with_distance)))
        .withColumn("nearest", F.when(F.col("nearest.km") <= 600, F.col("nearest")))
        .select(*flights.columns, F.col("nearest.km").alias("dist_km"), "nearest.reading.*")
    )


def with_risk(flights: DataFrame) -> DataFrame:
    def tiers(high: Column, most: int, low: Column, some: int) -> Column:
        return F.when(high, most).when(low, some).otherwise(0)

    inputs = ["weather_code", "wind_gusts_10m", "precipitation", "visibility", "cloud_cover"]
    code, gusts, precipitation, visibility, cloud = map(F.col, inputs)
    points = (
        F.when(code >= 95, 40).otherwise(0)
        + tiers(gusts > 80, 25, gusts > 50, 10)
        + tiers(precipitation > 5, 20, precipitation > 0, 10)
        + tiers(visibility < 1000, 20, visibility < 3000, 10)
        + tiers(cloud > 80, 10, cloud > 50, 5)
        + F.when(~F.col("on_ground") & (F.col("baro_altitude") < 300), 15).otherwise(0)
    )
    score = F.col("risk_score")
    return flights.withColumn(
        "risk_score", F.when(F.coalesce(*inputs).isNotNull(), F.least(points, F.lit(100)))
    ).withColumn(
        "risk_category",
        F.when(score.isNull(), "UNKNOWN")
        .when(score >= 60, "HIGH")
        .when(score >= 30, "MEDIUM")
        .otherwise("LOW"),
    )


def with_phases(flights: DataFrame, fit_on: DataFrame) -> DataFrame:
    assemble = VectorAssembler(inputCols=PHASE_FEATURES, outputCol="raw")
    has_phase = ~F.col("on_ground") & F.expr(" + ".join(PHASE_FEATURES)).isNotNull()
    plausible = F.expr("velocity <= 450 and baro_altitude <= 20000 and abs(vertical_rate) <= 50")
    sample = assemble.transform(fit_on.where(has_phase & plausible)).select("raw")
    scaler = StandardScaler(inputCol="raw", outputCol="features", withMean=True).fit(sample)
    model = KMeans(k=3, seed=42, maxIter=20).fit(scaler.transform(sample))
    centres = sorted(model.clusterCenters(), key=lambda centre: centre[1])

    def distances(values: list[Column]) -> dict[str, Column]:
        def to(centre: list[float]) -> Column:
            x, y, z = (value - at for value, at in zip(values, centre, strict=True))
            return F.sqrt(x * x + y * y + z * z)

        return {f"distance_{index}": to(centre.tolist()) for index, centre in enumerate(centres)}

    mean, std = scaler.mean.toArray().tolist(), scaler.std.toArray().tolist()
    away = distances([(F.col(name) - mean[at]) / std[at] for at, name in enumerate(PHASE_FEATURES)])
    score = F.col("anomaly_score")

    def scored(rows: DataFrame) -> DataFrame:
        return rows.withColumns(away).withColumn("anomaly_score", F.when(has_phase, F.least(*away)))

    threshold = scored(fit_on.where(plausible)).select(F.avg(score) + 2 * F.stddev(score)).collect()[0][0]
    phase = F.when(F.col("on_ground"), "Ground")
    for distance, name in zip(away, PHASES, strict=True):
        phase = phase.when(F.col(distance) == score, name)
    return scored(flights).withColumns({"flight_phase": phase, "is_anomaly": score > threshold}).drop(*away)


def track_features(flights: DataFrame) -> DataFrame:
    track = Window.partitionBy("icao24").orderBy("time")
    last_five = track.rowsBetween(-4, 0)
    altitude, velocity, rate = F.col("baro_altitude"), F.col("velocity"), F.col("vertical_rate")
    gap = F.col("time") - F.lag("time").over(track)
    is_repeat = (F.col("time_position") == F.lag("time_position").over(track)) & (gap <= 900)
    climb = F.col("altitude_change") * 15 / F.col("gap")
    hour = F.hour("observation_time")
    features = (
        flights.withColumn("is_repeat", F.coalesce(is_repeat, F.lit(False)))
        .where(~F.col("is_repeat"))
        .drop("is_repeat")
        .withColumns(
            {
                "gap": gap,
                "velocity_kmh": velocity * 3.6,
                "velocity_knots": velocity * 1.94384,
                "altitude_feet": altitude * 3.28084,
                "hour": hour,
                "day_of_week": F.dayofweek("observation_time"),
                "hour_sin": F.sin(F.radians(hour * 15)),
                "hour_cos": F.cos(F.radians(hour * 15)),
                "heading_sin": F.sin(F.radians("true_track")),
                "heading_cos": F.cos(F.radians("true_track")),
                "prev_altitude": F.when(gap <= 900, F.lag(altitude).over(track)),
                "prev_velocity": F.when(gap <= 900, F.lag(velocity).over(track)),
                "observation_rank": F.row_number().over(track),
                "rolling_avg_altitude": F.avg(altitude).over(last_five),
                "rolling_std_altitude": F.stddev(altitude).over(last_five),
                "rolling_avg_velocity": F.avg(velocity).over(last_five),
            }
        )
        .withColumn("altitude_change", altitude - F.col("prev_altitude"))
        .withColumn("velocity_change", velocity - F.col("prev_velocity"))
        .withColumn(
            "trajectory_phase",
            F.when(F.col("on_ground"), "GROUND")
            .when((climb > 50) & (altitude < 3000), "TAKEOFF")
            .when(climb > 20, "CLIMB")
            .when((F.abs(climb) <= 20) & (altitude > 8000), "CRUISE")
            .when(climb < -20, "DESCENT")
            .otherwise("TRANSITION"),
        )
        .drop("gap")
    )
    return features.withColumn(
        "kinematic_phase",
        F.when(F.col("on_ground"), "ground")
        .when(altitude < 1000, "takeoff_landing")
        .when(rate > 5, "climbing")
        .when(rate < -5, "descending")
        .when(altitude.isNotNull(), "cruise"),
    )


def flight_windows(features: DataFrame) -> DataFrame:
    statistics = {"avg": F.avg, "max": F.max, "min": F.min, "variance": F.variance}
    windows = features.groupBy("icao24", F.window("observation_time", "10 minutes")).agg(
        F.count("*").alias("flight_events"),
        F.max_by("callsign", "time").alias("callsign"),
        F.avg("vertical_rate").alias("avg_vertical_rate"),
        *(of("velocity").alias(f"{name}_velocity") for name, of in statistics.items()),
        *(of("baro_altitude").alias(f"{name}_altitude") for name, of in statistics.items()),
        *(F.min_by(name, "time").alias(f"start_{name}") for name in ("latitude", "longitude", "on_ground")),
        *(F.max_by(name, "time").alias(f"end_{name}") for name in ("latitude", "longitude", "on_ground")),
    )
    starts, ends = F.col("start_on_ground"), F.col("end_on_ground")
    return windows.withColumn(
        "flight_behavior",
        F.when(starts & ends, "stationary")
        .when(starts, "takeoff")
        .when(ends, "landing")
        .when(F.sqrt("variance_altitude") < 100, "stable_cruise")
        .when(F.col("variance_altitude").isNotNull(), "maneuvering"),
    )


def main(flights_path: str, weather_path: str, output: str) -> None:
    spark = (
        SparkSession.builder.appName("skysafe-yardstick")
        .config("spark.sql.session.timeZone", "UTC")
        .config("spark.ui.enabled", "false")
        .getOrCreate()
    )
    spark.sparkContext.setLogLevel("WARN")
    spark.conf.set("spark.sql.shuffle.partitions", spark.sparkContext.defaultParallelism)

    flights = read_flights(spark, flights_path).cache()
    flights.write.parquet(f"{output}/flights")
    enriched = with_risk(with_weather(flights, read_weather(spark, weather_path)))
    with_phases(enriched, fit_on=flights).write.parquet(f"{output}/flights_weather")
    features = track_features(flights).cache()
    features.write.parquet(f"{output}/flight_features")
    flight_windows(features).write.parquet(f"{output}/flight_windows")
    spark.stop()


if __name__ == "__main__":
    main(*sys.argv[1:])
