import { writeSnapshot } from "../support/inputs.js";
import { prepareTick } from "../support/live.js";
import { floor, race } from "../support/measure.js";
import { count, fasterThanSpark, memoryAtMost, timesAtMost } from "../support/report.js";
import { compareRisk, SPARK_NOTE, sparkJob } from "../support/rivals.js";

/** How much longer a tick may take for what the lake already holds. */
const MOST_GROWTH = 1.15;

export async function tick({ cache, lakes, runs, withSpark }) {
  const hour = await lakes.recorded();
  const recorded = await prepareTick(cache, hour);
  const [snapshot, output] = [writeSnapshot(cache.work(""), hour.next), cache.work("spark-tick")];
  const results = await race(runs(5), {
    floor,
    recorded: recorded.run,
    spark: withSpark && (() => sparkJob(snapshot, hour.surroundings, output)),
  });
  const checks = [
    timesAtMost(5, results.recorded, results.floor, "the floor"),
    fasterThanSpark(20, results.recorded, results.spark),
    memoryAtMost(400, results.recorded),
  ];
  const work = `Cron tick of ${count(hour.next.states.length)} aircraft, after the recorded hour`;
  return {
    rows: [{ work, result: results.recorded, checks }],
    notes: [
      "A tick fetches flights only: weather and SIGMETs are in the lake, and not due.",
      ...(withSpark ? [SPARK_NOTE, await compareRisk(recorded.lake, output, hour.next.time)] : []),
    ],
  };
}

export async function history({ cache, inputs, lakes, runs, size }) {
  const { young, old } = await race(runs(7), {
    young: (await prepareTick(cache, await lakes.recorded())).run,
    old: (await prepareTick(cache, await lakes.old())).run,
  });
  const checks = [timesAtMost(MOST_GROWTH, old, young, "the tick on one hour")];
  return {
    rows: [{ work: `The tick on a lake with ${size.days} days of history`, result: old, checks }],
    notes: [
      `The older hours of that lake are thin: each has its own files, with ${inputs.thinness}. ` +
        `Its logs are filled up to ${count(size.commits)} commits with commits that change nothing.`,
    ],
  };
}

/** Legs are followed for two days, so a tick costs more once the lake has that much traffic behind it. */
export async function reach({ cache, lakes, runs, size }) {
  const ticks = [
    await prepareTick(cache, await lakes.recorded()),
    await prepareTick(cache, await lakes.busy()),
  ];
  const { young, busy } = await race(runs(7), { young: ticks[0].run, busy: ticks[1].run });
  const [least, most] = ticks.map(({ bytes }) => (bytes / 1e6).toFixed(1));
  const checks = [timesAtMost(MOST_GROWTH, busy, young, "the tick on one hour")];
  return {
    rows: [{ work: `The tick after ${size.reach} hours of world traffic`, result: busy, checks }],
    notes: [`A tick writes ${least} MB after one hour of traffic, and ${most} MB after ${size.reach}.`],
  };
}
