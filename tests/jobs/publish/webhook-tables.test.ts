import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeWatchlist } from "../../../src/cli/handlers/init-tables.ts";
import { feedWebhook } from "../../../src/jobs/publish/webhook.ts";
import { postsOf } from "../../../src/jobs/publish/webhook-bodies.ts";
import { run } from "../../../src/jobs/run.ts";
import { maintain } from "../../../src/jobs/upkeep/maintain.ts";
import { ALL_TIME } from "../../../src/lake/range.ts";
import { packagePath } from "../../../src/package-path.ts";
import { customLake } from "../../engine/custom/support.ts";
import { NOON, snapshot } from "../../support/feeds.ts";
import { skipWaits } from "../../support/no-waits.ts";
import { scoresCatalogue, smallCatalogue } from "../../support/small-catalogue.ts";
import { standIn } from "../../support/stand-in.ts";

skipWaits();

const FIRSTS = `-- time: t
-- look_back: 6h
-- unique: icao24
-- alert: normal
select min(observation_time) as t, icao24, 'Seen ' || icao24 as detail from flights semi join list using (icao24) group by all`;

async function setUp(tables: Record<string, string>, settings = {}, options = {}) {
  const hook = await standIn({ status: 204 });
  const lake = await customLake(tables, {
    catalogue: smallCatalogue,
    settings: { "webhook.url": hook.url, ...settings },
    ...options,
  });
  const posted = () => hook.requests.splice(0).map(({ body }) => JSON.parse(body));
  /** Adds aircraft at some minutes after noon, and gives the texts that are posted. */
  const see = async (minute: number, ...addresses: string[]) => {
    await lake.add("flights", [
      snapshot(
        NOON + 60 * minute,
        addresses.map((icao24) => ({ icao24 })),
      ),
    ]);
    await lake.run();
    await feedWebhook(lake.context);
    return posted().map(({ detail }) => detail);
  };
  return { ...lake, hook, posted, see };
}

test("data posts a key once, however late; a first run, an edit and a rebuild post no history", {
  tags: ["slow"],
}, async () => {
  const lake = await setUp({ firsts: FIRSTS });
  const list = (...addresses: string[]) => lake.saveFile("list.csv", ["icao24", ...addresses].join("\n"));
  list("aaa001", "aaa002", "aaa003", "aaa004");
  expect(await lake.see(100, "aaa001", "bbb001")).toEqual([]);
  expect(await lake.see(101, "aaa001", "aaa002")).toEqual(["Seen aaa002"]);
  // aaa001 was history, and aaa002 posted: both only move.
  expect(await lake.see(10, "aaa001", "aaa002", "aaa003")).toEqual(["Seen aaa003"]);

  list("aaa001", "aaa002", "aaa003", "aaa004", "bbb001", "bbb002");
  expect(await lake.see(102, "bbb002")).toEqual(["Seen bbb002"]);
  lake.save("firsts", FIRSTS.replace("unique: icao24", "unique: detail").replace("Seen", "Saw"));
  expect(await lake.see(103, "aaa004")).toEqual(["Saw aaa004"]);

  await lake.run({ redo: ALL_TIME });
  await maintain(lake.context, { grace: 0, dryRun: false });
  expect(await lake.see(104, "aaa001")).toEqual([]);
  rmSync(join(lake.folder, "_skysafe/notes/webhook.custom.firsts.json"));
  expect(await lake.see(105, "aaa001")).toEqual([]);
});

test("rows wait for a receiver that is down, and a table may have no time", { tags: ["slow"] }, async () => {
  const lake = await setUp(
    { all: "-- unique: detail\n-- alert: high\nselect distinct icao24 as detail from flights" },
    { "webhook.body": "full" },
  );
  expect(await lake.see(0, "aaa001")).toEqual([]);
  lake.hook.always({ status: 503 });
  await expect(lake.see(1, "aaa002")).rejects.toThrow(/503/);
  lake.hook.always({ status: 204 });
  const [refused] = lake.posted();
  expect(refused).toMatchObject({ kind: "all", detail: "aaa002", priority: "high", icao24: null });
  expect((await lake.see(2, "aaa003")).sort()).toEqual(["aaa002", "aaa003"]);
});

test("a receiver's owner hears of a listed type, a low pass between polls, a frozen feed, and the day", {
  tags: ["slow"],
}, async () => {
  // 23:50 in New York.
  let clock = Date.parse("2026-03-03T04:50:00Z");
  let sky = {};
  const receiver = await standIn(() => ({ json: sky }));
  const others = ["opensky", "open_meteo", "metar", "sigmet"].map((name) => [`${name}.enabled`, false]);
  const daily = /`tables\/daily.sql`:\n\n```sql\n(.*?)```/s.exec(
    readFileSync(packagePath("docs/custom-tables.md"), "utf8"),
  )[1];
  const lake = await setUp(
    { daily },
    { ...Object.fromEntries(others), "readsb.url": `${receiver.url}/aircraft.json`, "webhook.feed": true },
    { catalogue: scoresCatalogue, now: () => clock },
  );
  await writeWatchlist(lake.tablesFolder, lake.context.settings.area, [40, -75]);
  const poll = async (aircraft?: object[]) => {
    if (aircraft)
      sky = {
        now: clock / 1000,
        aircraft: aircraft.map((each) => ({ gs: 200, track: 90, seen: 0, seen_pos: 0, ...each })),
      };
    await run(lake.context, { command: "run", live: true, sinks: ["webhook"] });
    clock += 60_000;
    return lake.posted().map(({ kind, detail }) => `${kind}: ${detail}`);
  };
  const a380 = (lon: number) => ({
    hex: "896001",
    flight: "UAE1",
    t: "A388",
    lat: 41,
    lon,
    alt_baro: 30_000,
  });
  const low = (lon: number) => ({ hex: "a00001", flight: "N1", t: "C172", lat: 40.002, lon, alt_baro: 1500 });
  const c17 = { hex: "ae0001", flight: "RCH1", t: "C17", dbFlags: 1, lat: 40.5, lon: -75, alt_baro: 9000 };

  expect(await poll([a380(-75), low(-75.04)])).toEqual([
    "watch: UAE1 (A388) is on your watchlist: Airbus A380",
  ]);
  expect(await poll([a380(-74.9), low(-74.96)])).toEqual([
    "watch: N1 (C172) passed 0.2 km from home at 1,500 ft",
  ]);
  expect(await poll([a380(-74.8), low(-74.99), c17])).toEqual(["watch: RCH1 (C17) is military"]);
  expect(await poll()).toEqual([]);
  expect(await poll()).toEqual([expect.stringMatching(/^feed_frozen: readsb: The feed is frozen/)]);
  expect(await poll()).toEqual([]);
  expect(await poll([])).toEqual(["feed_back: readsb: The feed is back."]);

  // The network fails for both, and the news waits.
  for (const server of [receiver, lake.hook]) server.always({ status: 503 });
  for (const _ of [1, 2]) await poll();
  receiver.always(() => ({ json: sky }));
  lake.hook.always({ status: 204 });
  expect(await poll([])).toEqual([
    expect.stringMatching(/^feed_stopped: .*last answered at 2026-03-03T04:56:00Z.*503/),
    "feed_back: readsb: The feed is back.",
  ]);
  expect(await poll([])).toEqual(["daily: Monday: 3 aircraft"]);
  expect(await poll([a380(-74)])).toEqual([]);
});

test("a chat's text makes no link or mention", () => {
  const detail =
    "[a](http://x.invalid) <https://x.invalid|a> www.x.invalid mailto:a @here #general ~town-square, at 12:30 and 0.5 km";
  const [{ alert }] = postsOf([{ alert_id: "a", alert_time: "2026-03-02T12:00:00Z", detail }], "chat");
  expect(alert.text).not.toMatch(/\]\(|:\/|<|\.[a-z]|mailto:a|[@#~]\w/);
  expect(alert.text).toMatch(/^2026-03-02T12:00:00Z, normal priority\. .* at 12:30 and 0\.5 km$/);
});
