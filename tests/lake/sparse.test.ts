import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { planTasks } from "../../src/jobs/spark/plan.ts";
import { expireRows } from "../../src/jobs/upkeep/expire-rows.ts";
import { compact } from "../../src/lake/compact.ts";
import { ALL_TIME } from "../../src/lake/range.ts";
import { sparseRuns } from "../../src/lake/sparse.ts";
import { flights } from "../../src/subjects/formatted.ts";
import { DAY, HOUR } from "../../src/time.ts";
import { testLake } from "../support/lake.ts";
import { smallCatalogue as catalogue } from "../support/small-catalogue.ts";

const START = Date.UTC(2025, 0);
const hours = (from: number, to: number) => Array.from({ length: to - from }, (_, index) => from + index);
/** A position at each of these hours of 2025. */
const table = (at: number[], icao24 = "abc001") =>
  `time,icao24,lat,lon\n${at.map((hour) => `${(START + hour * HOUR) / 1000},${icao24},48,${hour % 7}\n`).join("")}`;

async function sparseLake(settings = {}) {
  const lake = await testLake({ catalogue, settings });
  const files = async () => (await lake.lake.snapshot(flights)).files();
  const load = (...tables: string[]) => lake.add("flights", tables).then(() => lake.run());
  return { ...lake, files, load };
}

test("a year of hourly rows is a file for each month, in every table", { tags: ["slow"] }, async () => {
  const { load, lake, query, folder } = await sparseLake();
  await load(table(hours(0, 8760)));
  for (const each of catalogue.tables)
    expect((await lake.snapshot(each)).totals.files, each.name).toBeLessThanOrEqual(13);
  expect(
    readdirSync(join(folder, flights.path), { recursive: true }).filter((name) => name.endsWith(".parquet"))
      .length,
  ).toBeLessThan(15);
  expect(await query("select count(*) as rows from enriched.track_points")).toEqual([{ rows: 8760 }]);
});

test("late rows all over a shared file leave one file, and the rows of a fresh lake", async () => {
  const tables = [
    table(hours(0, 100)),
    table(
      hours(0, 50).map((hour) => 2 * hour + 0.5),
      "abc002",
    ),
  ];
  const [late, fresh] = [await sparseLake(), await sparseLake()];
  for (const each of tables) await late.load(each);
  await fresh.load(...tables);
  expect(await late.contents()).toEqual(await fresh.contents());
  expect((await late.files()).length).toBeLessThanOrEqual(2);
});

test("a trickle is merged every twelve hours, and at the end of a month", { tags: ["slow"] }, async () => {
  const { add, run, files } = await sparseLake();
  const january = 31 * 24;
  for (const hour of hours(january - 26, january + 2))
    await add("flights", [table([hour])]).then(() => run({ layers: ["formatted"] }));
  expect((await files()).map(({ rows }) => rows)).toEqual([26, 1, 1]);
});

test("a thorough compaction merges the hours that runs no longer look at", { tags: ["slow"] }, async () => {
  const { add, run, files, lake } = await sparseLake({ "engine.chunk_rows": 1 });
  await add("flights", [table(hours(0, 80))]).then(() => run({ layers: ["formatted"] }));
  await compact(lake.table(flights), 0, 0, true);
  expect((await files()).map(({ rows }) => rows)).toEqual([79, 1]);
});

test("retention takes the old hours out of a shared file", async () => {
  const { load, lake, query } = await sparseLake();
  await load(table(hours(0, 72)));
  const cutoff = START + DAY + 1;
  expect([
    await expireRows(lake, flights, cutoff, true),
    await expireRows(lake, flights, cutoff, false),
  ]).toEqual([24, 24]);
  expect(await expireRows(lake, flights, cutoff, false)).toBe(0);
  expect(
    await query("select count(*) as rows, min(epoch_ms(observation_time)) as first from formatted.flights"),
  ).toEqual([{ rows: 48, first: START + DAY }]);
});

test("a busy partition has a file of its own", () => {
  const parts = [5, 5, 30_000, 5, 19_995, 5].map((rows, hour) => ({ from: START + hour * HOUR, rows }));
  expect(sparseRuns(parts).map((run) => run.map(({ rows }) => rows))).toEqual([
    [5, 5],
    [30_000],
    [5, 19_995],
    [5],
  ]);
});

test("two tasks of a cluster never share a file", () => {
  const spans = hours(0, 4).map((hour) => ({
    from: START + hour * HOUR,
    to: START + hour * HOUR + 1,
    rows: 10,
  }));
  const tasks = planTasks(flights, [ALL_TIME], spans, 1, [{ from: START, to: START + 2 * HOUR + 1 }]);
  expect(tasks.map(([{ to }]) => to)).toEqual([START + 3 * HOUR, ALL_TIME.to]);
});
