import { cpSync } from "node:fs";
import { expect } from "vitest";
import { run } from "../../src/jobs/run.ts";
import { verify } from "../../src/jobs/upkeep/verify.ts";
import { ALL_TIME } from "../../src/lake/range.ts";
import { FolderStore } from "../../src/lake/store/folder-store.ts";
import { currentWeather, NOON, snapshot } from "./feeds.ts";
import { type TestLake, testLake } from "./lake.ts";
import { scoresCatalogue as catalogue } from "./small-catalogue.ts";
import { temporaryFolder } from "./temporary.ts";
import { type Fault, type Request, watchedStore } from "./watched-store.ts";

const traffic = (seconds: number) =>
  snapshot(NOON + seconds, [{ altitude: 200, squawk: "7700" }, {}, { latitude: null }]);

/** A run that does everything: it appends, rejects, takes late data, re-scores, and closes an hour. */
async function busyRun({ add, context }: TestLake): Promise<string[]> {
  await add("flights", [traffic(90), traffic(3600)]);
  await add("weather", [currentWeather(NOON, { weather_code: 95, cloud_cover: 99 })]);
  return (await run(context, { command: "run" })).errors;
}

/** Prepares a lake, and gives a way to try that run on a copy of it with one request failing. */
export async function faultBench() {
  const start = await testLake({ catalogue });
  for (const seconds of [0, 60, 120]) await start.add("flights", [traffic(seconds)]).then(() => start.run());

  async function onCopy(faultFor?: Parameters<typeof watchedStore>[1]) {
    const folder = temporaryFolder();
    cpSync(start.folder, folder, { recursive: true });
    const { store, requests } = watchedStore(new FolderStore(folder), faultFor);
    const lake = await testLake({ store, catalogue }).catch(() => undefined);
    if (lake)
      await busyRun(lake)
        .catch(() => {})
        .finally(lake.close);
    return { requests, after: await testLake({ settings: { lake: folder }, catalogue }) };
  }

  const undisturbed = await onCopy();
  const expected = await undisturbed.after.contents();
  // Steps run side by side, so a request is known by what it asks, not by when it comes.
  const nameOf = ({ method, key }: Request) => `${method} ${key.replace(/[0-9a-f-]{36}\.parquet/, "*")}`;
  const names = undisturbed.requests.map(nameOf);
  const requests = names.map((name, index) => ({
    name,
    nth: names.slice(0, index).filter((each) => each === name).length,
  }));

  /** With `isFatal`, all later requests fail too, as when the process dies. */
  async function survives({ name, nth }: (typeof requests)[number], fault: Fault, isFatal = false) {
    let [seen, hit] = [0, false];
    const { after } = await onCopy((request) => {
      if (hit) return isFatal ? "before" : undefined;
      hit = nameOf(request) === name && seen++ === nth;
      return hit ? fault : undefined;
    });
    expect(hit, `${name} was never requested`).toBe(true);
    const doubled = "select count(*) - count(distinct (icao24, observation_time)) as doubled from";
    expect(
      await after.query(`${doubled} formatted.flights union all ${doubled} enriched.flights_weather`),
    ).toEqual([{ doubled: 0 }, { doubled: 0 }]);
    expect(await busyRun(after)).toEqual([]);
    expect(await after.contents()).toEqual(expected);
    expect((await verify(after.context, ALL_TIME)).problems).toEqual([]);
    await after.close();
  }

  return { requests, survives };
}
