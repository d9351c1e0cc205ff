import { remove } from "../support/cache.js";
import { MINUTE, START } from "../support/inputs.js";
import { load } from "../support/lakes.js";
import { race, total } from "../support/measure.js";
import { count, fasterThanSpark, memoryAtMost, timesAtMost } from "../support/report.js";
import { compareRisk, SPARK_NOTE, sparkJob } from "../support/spark.js";

/** Readies a backfill: `run` ingests every dataset into an empty lake, and computes every table. */
export async function prepareBackfill({ cache, inputs }, snapshots, { heavy } = {}) {
  const job = {
    flights: await inputs.minutes(snapshots),
    surroundings: await inputs.surroundings({ from: START, to: START + snapshots * MINUTE, heavy }),
    lake: cache.work("backfill"),
    rows: 0,
    async run() {
      remove(job.lake);
      const parts = await load(job.lake, job.flights, job.surroundings);
      const { steps } = JSON.parse(parts.at(-1).stdout);
      job.rows = steps.find((step) => step.table === "formatted.flights").read;
      const times = steps
        .filter((step) => step.written > 0)
        .map((step) => `${step.table} ${step.milliseconds}`);
      console.error(
        `  ms: ingest ${Math.round(total(parts.slice(0, -1)).seconds * 1000)}, ${times.join(", ")}`,
      );
      return total(parts);
    },
  };
  return job;
}

export async function backfill(bench) {
  const job = await prepareBackfill(bench, bench.size.snapshots);
  const output = bench.cache.work("spark-backfill");
  const { ours, spark } = await race(bench.runs(3), {
    ours: job.run,
    spark: bench.withSpark && (() => sparkJob(job.flights, job.surroundings, output)),
  });
  const rate = job.rows / ours.seconds;
  const checks = [
    fasterThanSpark(3, ours, spark),
    { figure: `${count(rate)} rows/s`, target: "aim: 100,000", met: rate >= 100_000 },
  ];
  return {
    rows: [
      { work: `Backfill of ${count(job.rows)} rows, from files to the usage layer`, result: ours, checks },
    ],
    notes: spark ? [SPARK_NOTE, await compareRisk(job.lake, output, START)] : [],
  };
}

export async function scale(bench) {
  const { snapshots } = bench.size;
  const [one, ten] = [await prepareBackfill(bench, snapshots), await prepareBackfill(bench, 10 * snapshots)];
  const { once, tenfold } = await race(bench.runs(1), { once: one.run, tenfold: ten.run });
  const checks = [timesAtMost(11, tenfold, once, "the backfill"), memoryAtMost(2000, tenfold)];
  return { rows: [{ work: `Ten times that backfill: ${count(ten.rows)} rows`, result: tenfold, checks }] };
}
