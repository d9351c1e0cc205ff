import { bytesIn, mirror, remove } from "../support/cache.js";
import { MINUTE, START, writeSnapshot } from "../support/inputs.js";
import { prepareCron } from "../support/live.js";
import { floor, query, skysafe, summarise } from "../support/measure.js";
import { atMost, count, memoryAtMost, timesAtMost } from "../support/report.js";
import { POLARS_NOTE, polarsJob } from "../support/rivals.js";

/** These bring the lake to its stride. The last of them is the first of an hour. */
const UNTIMED = 6;
const POLARS_EVERY = 8;

/** An hour of the cron line, with every source on. Some ticks also re-score, compact or sweep. */
export async function hour({ cache, inputs, lakes, size }) {
  const prepared = await lakes.backfilled(size.snapshots);
  const [lake, before, theirs] = ["hour", "hour-before", "polars-hour"].map(cache.work);
  // A benchmark that was cut short has left other histories there.
  for (const folder of [lake, before, theirs]) remove(folder);
  mirror(prepared.lake, lake);
  await polarsJob(prepared.flights, prepared.surroundings, theirs);
  const tick = await prepareCron(inputs, prepared.surroundings);
  const first = 60 * Math.ceil((size.snapshots + UNTIMED) / 60) + 1 - UNTIMED;
  const snapshotOf = (minute) => inputs.snapshotAt(START + minute * MINUTE + 30);
  const unread = [];
  for (let minute = size.snapshots; minute < first; minute++)
    unread.push(writeSnapshot(cache.work(""), await snapshotOf(minute)));
  await skysafe(["ingest", "flights", ...unread, "--quiet", "--lake", lake]);

  const samples = { ours: [], polars: [], floor: [] };
  for (let minute = 0; minute < UNTIMED + size.minutes; minute++) {
    if (minute === UNTIMED) mirror(lake, before);
    const snapshot = await snapshotOf(first + minute);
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
  const bytes = await bytesPerPosition(before, lake);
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
          timesAtMost(1.5, slowest, usual, "the median"),
          memoryAtMost(500, usual),
          atMost(190, bytes, "bytes on disk for each polled position, after upkeep"),
        ],
      },
    ],
    notes: [POLARS_NOTE],
  };
}

/** What the polls added to the lake, once its hours are merged and its dead files are gone. */
async function bytesPerPosition(before, lake) {
  const measure = async (folder) => {
    await skysafe(["run", "--offline", "--quiet", "--lake", folder]);
    await skysafe(["maintain", "--quiet", "--lake", folder], { SKYSAFE_MAINTAIN_GRACE: "0s" });
    const [{ rows }] = await query(folder, "select count(*) as rows from formatted.flights");
    return { rows, bytes: bytesIn(folder) };
  };
  const [first, last] = [await measure(before), await measure(lake)];
  return (last.bytes - first.bytes) / (last.rows - first.rows);
}
