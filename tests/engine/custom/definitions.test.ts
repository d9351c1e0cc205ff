import { expect, test } from "vitest";
import { withCustomTables } from "../../../src/engine/custom/index.ts";
import { allOutdated, remedyFor } from "../../../src/engine/provenance/history.ts";
import { Provenance } from "../../../src/engine/provenance/provenance.ts";
import { update } from "../../../src/engine/update.ts";
import { verify } from "../../../src/jobs/upkeep/verify.ts";
import { ALL_TIME, subtract } from "../../../src/lake/range.ts";
import { fitDefaultForest } from "../../../src/models/default-forest.ts";
import { roadCongestion } from "../../../src/subjects/catalogue.ts";
import { saveForest } from "../../../src/subjects/positions/saved-forest.ts";
import { currentWeather, NOON } from "../../support/feeds.ts";
import { testLake } from "../../support/lake.ts";
import { COUNTRY_MINUTES, customLake, traffic } from "./support.ts";

const at = (minute: number) => (NOON + 60 * minute) * 1000;
const outdated = async ({ context }) => allOutdated(await withCustomTables(context));
const WIDER = COUNTRY_MINUTES.replace(" as aircraft", " as aircraft, max(baro_altitude) as highest");

test("a changed setting outdates the times that it computed, and rebuild does only that table and its readers", {
  tags: ["slow"],
}, async () => {
  const before = await customLake({});
  await before.add("weather", [currentWeather(NOON)]);
  await before.fly(0, 1).then(() => before.run());
  const after = await testLake({ settings: { lake: before.folder, "risk.medium_from": 0 } });
  const stale = {
    table: "enriched.flights_weather",
    from: at(0),
    to: at(2),
    cause: "the setting risk.medium_from was 30 and is 0",
  };
  expect(await outdated(after)).toMatchObject([stale]);

  await after.add("flights", [traffic(2)]).then(() => after.run());
  expect((await outdated(after)).map(remedyFor)).toEqual([
    "skysafe rebuild enriched.flights_weather --from 2026-03-02T12:00:00Z --to 2026-03-02T12:02:00Z",
  ]);
  before.lake.refresh();
  expect(await outdated(before)).toMatchObject([{ from: at(2), to: at(3) }]);

  const steps = await after.run({ tables: ["flights_weather"], redo: { from: at(0), to: at(2) } });
  expect(steps.map(({ table }) => table).sort()).toEqual([
    "enriched.flights_weather",
    "usage.alerts",
    "usage.dashboard",
  ]);
  expect(await outdated(after)).toEqual([]);
  expect(await after.query("select distinct risk_category from flights_weather")).toEqual([
    { risk_category: "MEDIUM" },
  ]);
});

test("verify does not take rows that earlier settings let in for invented ones", {
  tags: ["slow"],
}, async () => {
  const before = await customLake({});
  await before.fly(0).then(() => before.run());
  const after = await testLake({ settings: { lake: before.folder, "flights.max_altitude_m": 9000 } });
  await after.add("flights", [traffic(1)]).then(() => after.run());
  expect(await verify(after.context, ALL_TIME)).toMatchObject({
    problems: [],
    outdated: [{ table: "formatted.flights", from: at(0), to: at(1) }],
    accounts: [{ records: 3, rejected: 2 }],
  });
  await after.run({ tables: ["formatted.flights"], redo: ALL_TIME });
  expect(await verify(after.context, ALL_TIME)).toMatchObject({
    problems: [],
    outdated: [],
    accounts: [{ rejected: 4 }],
  });
});

test("a new model outdates the table that it scores", { tags: ["slow"] }, async () => {
  const lake = await customLake({});
  await lake.fly(0).then(() => lake.run());
  await saveForest(lake.lake, fitDefaultForest());
  expect(await outdated(lake)).toMatchObject([
    { table: "enriched.flight_features", cause: "the model was version 0 and is 1" },
  ]);
  await expect(lake.run({ tables: ["flights_ml"], redo: ALL_TIME })).rejects.toThrow("is a view");
});

test("an edit of comments or spacing computes nothing; one of a view computes its readers", {
  tags: ["slow"],
}, async () => {
  const view = "-- kind: view\nfrom flights where origin_country = 'Spain'";
  const sql = COUNTRY_MINUTES.replace("formatted.flights", "some_flights");
  const lake = await customLake({ mine: sql, some_flights: view });
  await lake.fly(0).then(() => lake.run());
  lake.save("mine", `-- Reworded.\n${sql.replace("group by", "/* all */ group   by")}`);
  expect(await lake.run()).toMatchObject([{ table: "custom.mine", read: 0, written: 0 }]);
  expect(await lake.run()).toEqual([]);
  lake.save("some_flights", view.replace("Spain", "France"));
  await lake.run();
  expect(await lake.query("select origin_country from mine")).toEqual([{ origin_country: "France" }]);
});

test("runs that poll fill a new or widened table a chunk at a time, newest first, and old rows read as NULL", {
  tags: ["slow"],
}, async () => {
  const lake = await customLake({}, { settings: { "engine.chunk_rows": 6 } });
  const poll = () => lake.run({ isBounded: true });
  const hours = [0, 1, 2, 3, 4, 5, 6].map((hour) => 60 * hour);
  await lake.fly(...hours).then(poll);
  expect(await lake.rows("enriched.flights_weather")).toBe(21);

  lake.save("mine", COUNTRY_MINUTES);
  await poll();
  expect(await lake.rows("mine")).toBe(8);
  expect(await outdated(lake)).toMatchObject([
    { table: "custom.mine", from: at(0), to: at(121), isAutomatic: true },
  ]);
  await poll().then(poll);
  expect([await lake.rows("mine"), await outdated(lake), await poll()]).toEqual([14, [], []]);

  lake.save("mine", WIDER);
  await lake.fly(420).then(poll);
  expect(await lake.query("select count(*) as n, count(highest) as filled from mine")).toEqual([
    { n: 16, filled: 6 },
  ]);
  expect(await lake.rows("mine where highest is null")).toBe(10);
  expect((await verify(lake.context, ALL_TIME)).problems).toEqual([]);
  await lake.run();
  expect(await lake.sorted("from mine")).toEqual(await lake.sorted(WIDER));
});

test.each([
  ["drops a column", WIDER, COUNTRY_MINUTES],
  ["changes a type", COUNTRY_MINUTES, COUNTRY_MINUTES.replace("icao24)", "icao24) / 4")],
  ["renames the time", COUNTRY_MINUTES, COUNTRY_MINUTES.replace(/(?<!')minute\b(?!\.)/g, "start")],
  ["removes the time", COUNTRY_MINUTES, COUNTRY_MINUTES.replace("-- time: minute\n", "")],
  ["adds a time", COUNTRY_MINUTES.replace("-- time: minute\n", ""), COUNTRY_MINUTES],
])(
  "an edit that %s replaces the table at the next run, and not before",
  { tags: ["slow"] },
  async (_, before, after) => {
    const lake = await customLake({ mine: before, copy: "from mine" });
    await lake.fly(0, 1, 70).then(() => lake.run());
    lake.save("mine", after);
    expect(await lake.sorted("from mine")).toEqual(await lake.sorted(before));
    await lake.run();
    for (const name of ["mine", "copy"])
      expect(await lake.sorted(`from ${name}`)).toEqual(await lake.sorted(after));
    expect((await verify(lake.context, ALL_TIME)).problems).toEqual([]);
  },
);

test("a release can add a column, and a table, to a lake at work", async () => {
  const lake = await testLake({ settings: { "engine.chunk_rows": 1 } });
  const reading = (minute: number) => ({
    sensor_id: "a",
    timestamp: NOON + 60 * minute,
    average_speed: 50,
    traffic_density: 5,
  });
  for (const day of [0, 1, 2, 3]) await lake.add("road", [reading(1440 * day)]);
  await lake.run();

  const { columns, sql } = roadCongestion;
  const wider = {
    ...roadCongestion,
    columns: [{ name: "added", type: "integer", description: "New" }, ...columns],
    sql: { ...sql, text: `select 7 as added, * from (${sql.text})` },
  };
  const added = { ...roadCongestion, name: "usage.added", path: "usage/sky_safe/added" };
  const upgraded = (tables) => [...tables.map((table) => (table === roadCongestion ? wider : table)), added];
  const { catalogue } = lake.context;
  lake.context.catalogue = {
    ...catalogue,
    derived: upgraded(catalogue.derived),
    tables: upgraded(catalogue.tables),
  };
  const values = async () =>
    (await lake.query("select added from road_congestion order by minute")).map((row) => row.added);
  expect(await values()).toEqual([null, null, null, null]);

  await lake.add("road", [reading(1440 * 3 + 1)]);
  await update(lake.context, { isBounded: true });
  expect(await values()).toEqual([null, null, null, null, 7]);
  expect(await verify(lake.context, ALL_TIME)).toMatchObject({
    problems: [],
    outdated: [
      { table: "usage.road_congestion", isAutomatic: false },
      { table: "usage.added", isAutomatic: true },
    ],
  });
  await lake.run({ tables: ["road_congestion", "added"], redo: ALL_TIME });
  expect([await values(), await outdated(lake)]).toEqual([[7, 7, 7, 7, 7], []]);
});

test("writers that keep changing the settings leave a record of bounded size that hides no outdated time", () => {
  const definition = (turn: number) => ({ sql: "same", settings: { limit: turn % 2 } });
  let provenance = new Provenance(definition(0));
  for (let turn = 1; turn <= 1000; turn++) {
    provenance = provenance
      .under(definition(turn), { from: 0, to: turn })
      .after({ computed: [{ from: turn, to: turn + 1 }] });
  }
  expect(JSON.stringify(provenance).length).toBeLessThan(5000);
  for (let turn = 1; turn < 1000; turn += 2)
    expect(subtract({ from: turn, to: turn + 1 }, provenance.outdated)).toEqual([]);
});
