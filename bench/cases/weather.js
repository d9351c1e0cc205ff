import { prepareTick } from "../support/live.js";
import { race } from "../support/measure.js";
import { timesAtMost } from "../support/report.js";
import { prepareBackfill } from "./backfill.js";

export async function weather(bench) {
  const { cache, lakes, runs, size } = bench;
  const ticks = await race(runs(7), {
    light: (await prepareTick(cache, await lakes.recorded())).run,
    heavy: (await prepareTick(cache, await lakes.recorded({ heavy: true }))).run,
  });
  const backfills = await race(runs(2), {
    light: (await prepareBackfill(bench, size.snapshots)).run,
    heavy: (await prepareBackfill(bench, size.snapshots, { heavy: true })).run,
  });
  const row = (work, { light, heavy }) => ({
    work: `${work} with 5,000 weather stations`,
    result: heavy,
    checks: [timesAtMost(1.3, heavy, light, "that with 6 points alone")],
  });
  return { rows: [row("The tick", ticks), row("The backfill", backfills)] };
}
