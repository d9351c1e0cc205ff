import { readdirSync } from "node:fs";
import { join } from "node:path";
import { remove } from "../support/cache.js";
import { historyDay, MIDNIGHT } from "../support/history.js";
import { DAY } from "../support/inputs.js";
import { load } from "../support/lakes.js";
import { race, total } from "../support/measure.js";
import { count, memoryAtMost, timesAtMost } from "../support/report.js";
import { describeSteps, prepareBackfill } from "./backfill.js";

async function prepareDay({ cache, inputs }, aircraft) {
  const folder = await historyDay(cache, aircraft);
  const surroundings = await inputs.surroundings({ from: MIDNIGHT, to: MIDNIGHT + DAY, aircraft: 10 });
  const job = {
    rows: 0,
    async run() {
      const lake = cache.work("archive");
      remove(lake);
      const parts = await load(
        lake,
        readdirSync(folder).map((name) => join(folder, name)),
        surroundings,
      );
      job.rows = describeSteps(parts);
      return total(parts);
    },
  };
  return job;
}

export async function archive(bench) {
  const { snapshots, traced } = bench.size;
  const backfill = await prepareBackfill(bench, snapshots);
  const [one, ten] = [await prepareDay(bench, traced), await prepareDay(bench, 10 * traced)];
  const { snapshot, once, tenfold } = await race(bench.runs(1), {
    snapshot: backfill.run,
    once: one.run,
    tenfold: ten.run,
  });
  const asManyRows = { ...snapshot, seconds: (snapshot.seconds * one.rows) / backfill.rows };
  return {
    rows: [
      {
        work: `A day's archive of ${count(one.rows)} positions, from its parts to the usage layer`,
        result: once,
        checks: [timesAtMost(1.5, once, asManyRows, "a snapshot backfill of as many")],
      },
      {
        work: `Ten times the aircraft: ${count(ten.rows)} positions`,
        result: tenfold,
        checks: [timesAtMost(12, tenfold, once, "that day"), memoryAtMost(2000, tenfold)],
      },
    ],
    notes: [
      `The archives are simulated: ${count(traced)} and ${count(10 * traced)} aircraft at a time, each with a point a minute.`,
    ],
  };
}
