import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { findRelation } from "../../../src/engine/catalogue/catalogue.ts";
import { withStoredTables } from "../../../src/engine/custom/index.ts";
import { clusterExecutor } from "../../../src/jobs/spark/cluster-executor.ts";
import { runTask } from "../../../src/jobs/spark/run-task.ts";
import { drop } from "../../../src/jobs/upkeep/drop.ts";
import { maintain } from "../../../src/jobs/upkeep/maintain.ts";
import { status } from "../../../src/jobs/upkeep/status.ts";
import { verify } from "../../../src/jobs/upkeep/verify.ts";
import { ALL_TIME } from "../../../src/lake/range.ts";
import { DAY } from "../../../src/time.ts";
import { sigmet } from "../../subjects/hazards/support.ts";
import { shuffled } from "../../support/arrivals.ts";
import { NOON, snapshot } from "../../support/feeds.ts";
import { testLake } from "../../support/lake.ts";
import { COUNTRY_MINUTES, customLake } from "./support.ts";

const climbs = (lookBack: string) => `-- time: observation_time
-- look_back: ${lookBack}
select icao24, observation_time, baro_altitude - first(baro_altitude) over (
  partition by icao24 order by observation_time range interval 10 minutes preceding) as climb
from flights`;

const KINDS = {
  country_minutes: COUNTRY_MINUTES,
  climbs: climbs("10m"),
  hours: `-- time: hour\n-- grain: 1 hour
    select date_trunc('hour', minute) as hour, sum(aircraft) as sightings from country_minutes group by all;`,
  days: `-- time: day\n-- grain: 1d
    select time_bucket(interval 1 day, event_timestamp) as day, avg(altitude_meters) as altitude from high group by all`,
  high: "-- kind: view\nfrom usage.flights_silver where altitude_meters > 6000",
  due: `-- time: due\n-- look_back: 2h of formatted.flights
    select observation_time + interval 2 hours as due, icao24, name
    from formatted.flights join reference.airports on iata = 'CDG'`,
  totals: "select origin_country, sum(aircraft) as sightings from custom.country_minutes group by all",
  files: "-- time: data_from\nselect data_from, records from raw.files",
  rejects: "select reason, count(*) as records from formatted.rejected group by all",
  warnings: "-- time: valid_from\nselect valid_from, hazard from sigmets",
  now: "select count(*) as aircraft from dashboard",
  fixed: "from (values (1.5, date '2026-01-01', 'a;b')) as fixed(number, day, text); -- the end",
};

test("shuffled and late files give what the query gives over the whole lake", {
  tags: ["slow"],
}, async () => {
  const lake = await customLake(KINDS);
  await lake.add("sigmets", [sigmet()]);
  await lake.add("flights", [snapshot(NOON + 30, [{ latitude: null }])]);
  for (const minute of shuffled([0, 0.5, 4, 9, 59, 61, 725])) {
    await lake.fly(minute);
    await lake.run();
  }
  for (const [name, sql] of Object.entries(KINDS)) {
    const stored = await lake.sorted(`from custom.${name}`);
    expect(stored.length, name).toBeGreaterThan(0);
    expect(stored, name).toEqual(await lake.sorted(sql.replace(/;( --.*)?$/, "")));
  }
  expect(await lake.run()).toEqual([]);
  expect(await verify(lake.context, ALL_TIME)).toMatchObject({ problems: [], behind: [], outdated: [] });
});

test("a run reads only the new range, and closed hours are compacted", { tags: ["slow"] }, async () => {
  const lake = await customLake({ country_minutes: COUNTRY_MINUTES });
  const step = async () => (await lake.run()).find(({ table }) => table === "custom.country_minutes");
  await lake.fly(0, 1, 2);
  expect(await step()).toMatchObject({ read: 9, written: 6 });
  await lake.fly(3);
  expect(await step()).toMatchObject({ read: 3, written: 2 });
  await lake.fly(60);
  await step();
  expect((await status(lake.context, DAY)).tables.at(-1)).toMatchObject({ rows: 10, files: 2 });
});

test("a custom table never takes a built-in's short name", { tags: ["slow"] }, async () => {
  const lake = await customLake({
    flights: "select 1 as one",
    counted: "-- kind: view\nwith flights as (from flights) select count(*) as n from flights",
  });
  await lake.fly(0);
  await lake.run();
  expect([await lake.rows("flights"), await lake.rows("custom.flights")]).toEqual([3, 1]);
  expect(await lake.query("from counted")).toEqual([{ n: 3 }]);
  expect(findRelation((await withStoredTables(lake.context)).catalogue, "flights").name).toBe(
    "formatted.flights",
  );
});

test.each([
  ["together", [[0, 4, 9]]],
  ["one by one", [[0], [4], [9]]],
])(
  "verify finds a look-back that is too short, for files that came %s",
  { tags: ["slow"] },
  async (_, batches) => {
    const lake = await customLake({ climbs: climbs("2m") });
    for (const minutes of batches) await lake.fly(...minutes).then(() => lake.run());
    expect((await verify(lake.context, ALL_TIME)).problems).toEqual([
      expect.stringMatching(
        /custom.climbs gives other rows.*stored: .*"climb":.*climbs.sql, raise look_back/s,
      ),
    ]);
    lake.save("climbs", climbs("10m"));
    await lake.run();
    expect((await verify(lake.context, ALL_TIME)).problems).toEqual([]);
  },
);

test("a cluster computes custom tables without a copy of their folder, also after an edit of their columns", {
  tags: ["slow"],
}, async () => {
  const lake = await customLake({ country_minutes: COUNTRY_MINUTES, hours: KINDS.hours });
  await lake.fly(0, 70, 140).then(() => lake.run());
  const edited = COUNTRY_MINUTES.replace("origin_country,", "icao24,");
  lake.save("country_minutes", edited);
  const { settings } = (await testLake()).context;
  const computed = new Set();
  const run = (table, tasks) => {
    computed.add(table);
    return Promise.all(tasks.map((task) => runTask(JSON.parse(JSON.stringify(task)), settings)));
  };
  await lake.run({
    tables: ["country_minutes"],
    redo: ALL_TIME,
    executor: clusterExecutor(lake.context, { run }),
  });
  expect([...computed]).toEqual(["custom.country_minutes", "custom.hours"]);
  expect(await lake.sorted("from country_minutes")).toEqual(await lake.sorted(edited));
  expect(await lake.query("select sum(sightings) as n from hours")).toEqual([{ n: 9 }]);
});

test("a table whose file is removed keeps its rows until it is dropped, and its reader notices a new one", {
  tags: ["slow"],
}, async () => {
  const lake = await customLake({ country_minutes: COUNTRY_MINUTES, totals: KINDS.totals });
  await lake.fly(0).then(() => lake.run());
  await expect(drop(lake.context, ["country_minutes"])).rejects.toThrow("Remove that file first");
  await expect(drop(lake.context, ["formatted.flights"])).rejects.toThrow("not one of your own tables");

  lake.remove("country_minutes");
  await lake.fly(1);
  expect(await lake.failure()).toMatch(/^totals.sql, line 1: There is no table "custom.country_minutes"/);
  const later = await testLake({
    settings: { ...lake.settings, "retention.custom": "1d" },
    now: () => Date.now() + 40 * DAY,
  });
  await expect(maintain(later.context, { grace: 0, dryRun: false })).rejects.toThrow("totals.sql");
  expect([await lake.rows("country_minutes"), await lake.rows("totals")]).toEqual([2, 2]);
  expect((await status(lake.context, DAY)).orphans).toEqual(["custom.country_minutes"]);

  await drop(lake.context, ["country_minutes"]);
  expect(existsSync(join(lake.folder, "custom/country_minutes"))).toBe(false);
  // The new table reaches the very version that its reader had read of the old one.
  lake.save("country_minutes", COUNTRY_MINUTES);
  lake.lake.refresh();
  await lake.run();
  expect(await lake.query("select sum(sightings) as n from totals")).toEqual([{ n: 6 }]);
});

test("retention waits for a table that is held back", { tags: ["slow"] }, async () => {
  const lake = await customLake(
    { country_minutes: COUNTRY_MINUTES },
    { settings: { "retention.formatted": "1d" } },
  );
  const upkeep = () => maintain(lake.context, { grace: DAY, dryRun: false });
  await lake.fly(0).then(() => lake.run());
  lake.save("country_minutes", "selec");
  await lake.fly(1);
  await expect(upkeep()).rejects.toThrow("syntax error");
  expect(await lake.rows("formatted.flights")).toBe(6);
  lake.save("country_minutes", COUNTRY_MINUTES);
  await upkeep();
  expect([await lake.rows("formatted.flights"), await lake.rows("country_minutes")]).toEqual([0, 4]);

  lake.save("country_minutes", COUNTRY_MINUTES.replace("origin_country,", ""));
  expect(await lake.failure()).toMatch(/retention has removed their input.*Undo the edit/);
  expect(await lake.rows("country_minutes")).toBe(4);
});

test("a table without a time says so, once, when it loses rows to retention", {
  tags: ["slow"],
}, async () => {
  const lake = await customLake(
    { first_heard: "select min(observation_time) as heard from formatted.flights" },
    { settings: { "retention.formatted": "1d" } },
  );
  await lake.fly(0);
  await maintain(lake.context, { grace: DAY, dryRun: false });
  for (const minute of [600, 601]) await lake.fly(minute).then(() => lake.run());
  expect(lake.warnings.filter((warning) => warning.includes("first_heard"))).toEqual([
    expect.stringMatching(/no longer counts what lies before 2026-03-02T12:00:00.*"time:"/),
  ]);
});
