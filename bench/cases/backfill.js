import { remove } from "../support/cache.js";
import { MINUTE, START } from "../support/inputs.js";
import { load } from "../support/lakes.js";
import { race, total } from "../support/measure.js";
import { count, fasterThanSpark, memoryAtMost, timesAtMost } from "../support/report.js";
import { compareRisk, POLARS_NOTE, polarsJob, SPARK_NOTE, sparkJob } from "../support/rivals.js";

/**
 * Readies a backfill: `run` ingests every dataset into an empty lake, and computes every table.
 * A `recorded` one has the snapshots as they came, and no more around them than the Polars job has: six weather points.
 */
export async function prepareBackfill({ cache, inputs }, snapshots, { heavy, recorded } = {}) {
  const { flights, end } = recorded
    ? await inputs.recorded(snapshots)
    : { flights: await inputs.minutes(snapshots), end: START + snapshots * MINUTE };
  const job = {
    flights,
    surroundings: await inputs.surroundings({ from: START, to: end, heavy }),
    lake: cache.work("backfill"),
    rows: 0,
    async run() {
      remove(job.lake);
      const parts = await load(job.lake, job.flights, job.surroundings, recorded && ["weather"]);
      job.rows = describeSteps(parts);
      return total(parts);
    },
  };
  return job;
}

/** Prints where the time of a load went, and gives its number of positions. */
export function describeSteps(parts) {
  const { steps } = JSON.parse(parts.at(-1).stdout);
  const times = steps.filter((step) => step.written > 0).map((step) => `${step.table} ${step.milliseconds}`);
  console.error(`  ms: ingest ${Math.round(total(parts.slice(0, -1)).seconds * 1000)}, ${times.join(", ")}`);
  return steps.find((step) => step.table === "formatted.flights").read;
}

export async function backfill(bench) {
  const job = await prepareBackfill(bench, bench.size.snapshots, { recorded: true });
  const output = bench.cache.work("spark-backfill");
  const theirs = bench.cache.work("polars-backfill");
  const { ours, polars, spark } = await race(bench.runs(3), {
    ours: job.run,
    polars() {
      remove(theirs);
      return polarsJob(job.flights, job.surroundings, theirs);
    },
    spark: bench.withSpark && (() => sparkJob(job.flights, job.surroundings, output)),
  });
  const checks = [
    timesAtMost(1, ours, polars, "the Polars job"),
    memoryAtMost(1200, ours),
    fasterThanSpark(3, ours, spark),
  ];
  return {
    rows: [
      { work: `Backfill of ${count(job.rows)} rows, from files to the usage layer`, result: ours, checks },
    ],
    notes: [POLARS_NOTE, ...(spark ? [SPARK_NOTE, await compareRisk(job.lake, output, START)] : [])],
  };
}

export async function scale(bench) {
  const { snapshots } = bench.size;
  const [one, ten] = [await prepareBackfill(bench, snapshots), await prepareBackfill(bench, 10 * snapshots)];
  const { once, tenfold } = await race(bench.runs(1), { once: one.run, tenfold: ten.run });
  const checks = [timesAtMost(11, tenfold, once, "the backfill"), memoryAtMost(2000, tenfold)];
  return { rows: [{ work: `Ten times that backfill: ${count(ten.rows)} rows`, result: tenfold, checks }] };
}
