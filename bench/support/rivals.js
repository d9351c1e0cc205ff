import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join, resolve } from "node:path";
import { ROOT, remove } from "./cache.js";
import { readLines } from "./inputs.js";
import { measure, query } from "./measure.js";
import { count } from "./report.js";

export const SPARK_NOTE =
  "Spark is bench/spark_job.py in local mode on the same cores, from a cold start. It does less than skysafe: one " +
  "K-Means for the whole input, and no raw layer, log, forest, hazards, alerts or routes. For a tick it reads " +
  "only the new snapshot.";

export const POLARS_NOTE =
  "Polars is bench/polars_job.py, with scikit-learn and delta-rs. It does less than skysafe: four tables, and no raw " +
  "layer, rejects, late data, METARs, hazards, movements, alerts or routes. Its tick reads a file, and fetches nothing.";

function virtualEnvironment() {
  const venv = resolve(process.env.SKYSAFE_TEST_SERVICES ?? join(ROOT, ".services"), "python");
  if (!existsSync(venv))
    throw new Error("Polars and PySpark are missing: run scripts/install-services.sh python.");
  return venv;
}

/** Adds OpenSky snapshots, in a folder or a list of files, to the Polars job's lake. */
export function polarsJob(flights, surroundings, lake) {
  const files = Array.isArray(flights) ? flights : readdirSync(flights).map((name) => join(flights, name));
  const weather = `${lake}-weather.json`;
  writeFileSync(weather, JSON.stringify(readLines(join(surroundings, "weather/all.jsonl"))[0]));
  const python = join(virtualEnvironment(), "bin/python");
  // scikit-learn's own threads spin while they wait for each other. On few cores that can double the job's time.
  return measure([python, join(ROOT, "bench/polars_job.py"), lake, weather, ...files], {
    OMP_NUM_THREADS: "1",
  });
}

/** Runs the PySpark job over OpenSky snapshots and Open-Meteo replies, into Parquet under `output`. */
export function sparkJob(flights, surroundings, output) {
  const venv = virtualEnvironment();
  const home = join(venv, "lib", readdirSync(join(venv, "lib"))[0], "site-packages/pyspark");
  const options = ["--master", `local[${availableParallelism()}]`, "--driver-memory", "4g"];
  const job = [join(ROOT, "bench/spark_job.py"), flights, join(surroundings, "weather"), output];
  remove(output);
  return measure([join(home, "bin/spark-submit"), ...options, ...job], {
    SPARK_HOME: home,
    SPARK_LOCAL_IP: "127.0.0.1",
    PYSPARK_PYTHON: join(venv, "bin/python"),
  });
}

/** Throws unless Spark and skysafe have the same rows from `since` on, with the same risk. Gives a note. */
export async function compareRisk(lake, output, since) {
  const files = join(output, "flights_weather/**/*.parquet").replaceAll("'", "''");
  const [{ rows, scored, differing }] = await query(
    lake,
    `select count(*) as rows, count(ours.risk_score) as scored,
       count(*) filter (
         (ours.risk_score, ours.risk_category) is distinct from (theirs.risk_score, theirs.risk_category)
       ) as differing
     from (from enriched.flights_weather where observation_time >= to_timestamp(${since})) as ours
     full join read_parquet('${files}') as theirs using (icao24, observation_time)`,
  );
  if (differing > 0 || scored === 0)
    throw new Error(
      `Spark's risk differs from skysafe's in ${differing} of ${rows} rows (${scored} scored).`,
    );
  return `Spark's risk equals skysafe's in all ${count(rows)} rows compared; ${count(scored)} of them have weather.`;
}
