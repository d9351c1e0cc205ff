import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { mirror, remove } from "../support/cache.js";
import { HOUR, MINUTE, START, writeSnapshot } from "../support/inputs.js";
import { prepareCron } from "../support/live.js";
import { floor, query, skysafe, summarise } from "../support/measure.js";
import { atMost, count, memoryAtMost, timesAtMost } from "../support/report.js";
import { POLARS_NOTE, polarsJob } from "../support/rivals.js";

/** The backfill is loaded first, so that look-backs are full. The first ticks then catch up on weather. */
const UNTIMED = 5;
const POLARS_EVERY = 10;

/** An hour of the cron line, with every source on. Some ticks also re-score, find movements, compact or sweep. */
export async function hour({ cache, inputs, lakes, size }) {
  const loaded = size.snapshots;
  const prepared = await lakes.backfilled(loaded);
  const [lake, theirs] = [cache.work("hour"), cache.work("polars-hour")];
  mirror(prepared.lake, lake);
  remove(theirs);
  await polarsJob(prepared.flights, prepared.surroundings, theirs);
  const tick = await prepareCron(inputs, prepared.surroundings);

  const samples = { ours: [], polars: [], floor: [] };
  const unread = [];
  for (let minute = 0; minute < UNTIMED + size.minutes; minute++) {
    const snapshot = await inputs.snapshotAt(START + (loaded + minute) * MINUTE + 30);
    const result = await tick(lake, snapshot);
    console.error(`${minute}: ${result.seconds.toFixed(2)} s, ${count(result.megabytes)} MB, ${result.work}`);
    if (minute >= UNTIMED) samples.ours.push(result);
    unread.push(writeSnapshot(cache.work(""), snapshot));
    if (minute % POLARS_EVERY !== UNTIMED) continue;
    await polarsJob(unread.splice(0, unread.length - 1), prepared.surroundings, theirs);
    samples.polars.push(await polarsJob(unread.splice(0), prepared.surroundings, theirs));
    samples.floor.push(await floor());
  }

  const [usual, polars, least] = Object.values(samples).map(summarise);
  const slowest = summarise([samples.ours.reduce((a, b) => (b.seconds > a.seconds ? b : a))]);
  const bytes = await bytesPerPosition(lake, prepared.lake, START + 4 * HOUR);
  return {
    rows: [
      {
        work: "The median tick of an hour of one-minute snapshots",
        result: usual,
        checks: [
          timesAtMost(0.5, usual, polars, "the Polars tick"),
          timesAtMost(5, usual, least, "the floor"),
        ],
      },
      {
        work: "The slowest tick of that hour",
        result: slowest,
        checks: [
          timesAtMost(2, slowest, usual, "the median"),
          memoryAtMost(500, usual),
          atMost(190, bytes, "bytes on disk for each polled position, after upkeep"),
        ],
      },
    ],
    notes: [POLARS_NOTE],
  };
}

/** What the polls added to the lake, once its dead files are gone. */
async function bytesPerPosition(lake, before, now) {
  await skysafe(["maintain", "--quiet", "--lake", lake], { SKYSAFE_MAINTAIN_GRACE: "0s" }, now);
  const measure = async (folder) => {
    const [{ rows }] = await query(folder, "select count(*) as rows from formatted.flights");
    const sizes = readdirSync(folder, { recursive: true }).map((name) => statSync(join(folder, name)).size);
    return { rows, bytes: sizes.reduce((sum, size) => sum + size, 0) };
  };
  const [first, last] = [await measure(before), await measure(lake)];
  return (last.bytes - first.bytes) / (last.rows - first.rows);
}
