import { expect, test } from "vitest";
import { run } from "../../../src/jobs/run.ts";
import { DAY, MINUTE } from "../../../src/time.ts";
import { standIn } from "../../support/stand-in.ts";
import { ERROR_PAGE } from "../../support/stand-in-sources.ts";
import { standingArchive } from "../../support/standing-data.ts";
import { liveLake } from "./support.ts";

const ON = { "standing_data.enabled": true };

test("is fetched through a redirect, and then weekly; a repeat is stored once", async () => {
  const live = await liveLake(ON);
  const mirror = await standIn({ body: await standingArchive() });
  live.standing.always({ status: 302, headers: { location: `${mirror.url}/main` } });
  const after = async (days: number) => {
    live.clock.time += days * DAY;
    return (await live.poll("standing-data")).outcome;
  };
  expect([await after(0), await after(6), await after(1)]).toEqual(["fetched", "skipped", "fetched"]);
  expect(live.rawFiles()).toEqual([expect.stringMatching(/\.tar\.gz$/)]);

  mirror.always({ body: await standingArchive({ routes: { AFR7: "LFPG-EGLL" } }) });
  await after(7);
  await live.run({ layers: ["formatted"] });
  expect(await live.query("select callsign from reference.callsign_routes")).toEqual([{ callsign: "AFR7" }]);
});

test("a failure is only a warning to a run, stores nothing, and is tried again ever more rarely", async () => {
  const others = ["opensky", "open_meteo", "metar", "sigmet"].map((name) => [`${name}.enabled`, false]);
  const live = await liveLake({ ...ON, ...Object.fromEntries(others) });
  live.standing.next({ status: 503 }, ERROR_PAGE, { body: (await standingArchive()).subarray(0, 300) });
  const report = await run(live.context, { command: "run", live: true });
  expect([report.exitCode, report.errors]).toEqual([0, []]);
  expect(live.warnings).toEqual([expect.stringMatching(/answered 503.*ingest standing-data --force/)]);
  const outcomes = [];
  for (const minutes of [1, 14, 15, 15, 59]) {
    live.clock.time += minutes * MINUTE;
    outcomes.push((await live.poll("standing-data")).outcome);
  }
  expect(outcomes).toEqual(["skipped", "failed", "skipped", "failed", "skipped"]);
  expect([live.standing.requests.length, live.rawFiles()]).toEqual([3, []]);

  live.context.settings.standing_data.url = (await standIn({ body: await standingArchive() })).url;
  expect((await live.poll("standing-data")).outcome).toBe("fetched");
});
