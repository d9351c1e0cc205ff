import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { withStoredTables } from "../../src/engine/custom/index.ts";
import { maintain } from "../../src/jobs/upkeep/maintain.ts";
import { literal } from "../../src/lake/duckdb/sql-text.ts";
import { packagePath } from "../../src/package-path.ts";
import { COUNTRY_MINUTES, customLake } from "../engine/custom/support.ts";
import { cli } from "../support/cli.ts";
import { testLake } from "../support/lake.ts";
import { smallWorld } from "../support/small-world.ts";
import { temporaryFolder } from "../support/temporary.ts";
import { extensionPath, python } from "./support/python.ts";

const ARROW_TYPES = {
  text: "string",
  boolean: "bool",
  integer: "int32",
  bigint: "int64",
  double: "double",
  timestamp: "timestamp[us, tz=UTC]",
};
const SINCE = "2026-06-09T23:59:20+00:00";

const world = await testLake({ settings: { "maintain.keep_log": "0s" } });
const { add, run, context } = world;
const sorted = (rows: object[]) => rows.map((row) => JSON.stringify(row)).sort();

/** Filters at a middle value of the time columns, and of the last column of each type. */
function filtersOn({ columns, time, until }, rows) {
  const last = Object.keys(ARROW_TYPES).map((type) => columns.findLast((column) => column.type === type));
  const chosen = columns.filter((column) => last.includes(column) || [time, until].includes(column.name));
  return chosen.flatMap(({ name, type }) => {
    const values = rows
      .map((row) => row[name])
      .filter((value) => value !== null)
      .sort();
    const operators = ["text", "boolean"].includes(type) ? ["="] : [">=", "<"];
    return values.length > 0
      ? operators.map((operator) => [name, operator, values[values.length >> 1], type])
      : [];
  });
}

/** Wrong statistics, or wrong claims about them, make a reader skip files. */
async function expectSameInOtherReaders({ context, folder, query } = world, wanted = /./) {
  const tables = (await withStoredTables(context)).catalogue.tables.filter(({ name }) => wanted.test(name));
  const asked = [];
  for (const table of tables) {
    const rows = await query(`from ${table.name}`);
    asked.push({ ...table, rows, filters: filtersOn(table, rows) });
  }
  const input = JSON.stringify(asked.map(({ path, filters }) => ({ folder: join(folder, path), filters })));
  const script = packagePath("tests/services/support/read_delta.py");
  const theirs = JSON.parse(await python([script, extensionPath("delta")], { input }));
  expect(asked.flatMap(({ filters }) => filters).length).toBeGreaterThan(3);
  for (const [index, { name, columns, rows, filters }] of asked.entries()) {
    const found = theirs[index];
    expect(found.types, name).toEqual(
      Object.fromEntries(columns.map((column) => [column.name, ARROW_TYPES[column.type]])),
    );
    expect(sorted(found.rows), name).toEqual(sorted(rows));
    const counts = filters.map(
      ([column, operator, value]) => `count(*) filter ("${column}" ${operator} ${literal(value)})`,
    );
    const [{ ours }] = await query(`select [${counts}] as ours from ${name} limit 1`).then((all) => [
      ...all,
      { ours: [] },
    ]);
    for (const [at, count] of ours.entries())
      expect
        .soft(found.counts[at], `${name}: ${filters[at]}`)
        .toEqual({ deltalake: count, polars: count, duckdb: count });
  }
}

test("deltalake, Polars and DuckDB read every table, with or without rows", async () => {
  await add("flights", [smallWorld()[3].text]).then(() => run());
  await expectSameInOtherReaders();
});

test("and after ranges are replaced and hours compacted", async () => {
  for (const { dataset, text } of smallWorld()) await add(dataset, [text]).then(() => run());
  await expectSameInOtherReaders();
});

test("and from a checkpoint, with the commits before it gone", async () => {
  const removed = await maintain(context, { grace: 0, dryRun: false });
  expect(removed.find(({ table }) => table === "formatted.flights")?.logEntries).toBeGreaterThan(3);
  await expectSameInOtherReaders();
  await run({ redo: { from: Date.parse(SINCE), to: Date.parse(SINCE) + 600_000 } });
  await expectSameInOtherReaders();
});

test("a column that is added to a custom table is NULL in the rows that are not computed yet", async () => {
  const lake = await customLake({ mine: COUNTRY_MINUTES }, { settings: { "engine.chunk_rows": 3 } });
  await lake.fly(0, 60, 120).then(() => lake.run());
  lake.save(
    "mine",
    COUNTRY_MINUTES.replace("origin_country,", "max(baro_altitude) as highest, origin_country,"),
  );
  await lake.run({ isBounded: true });
  expect(await lake.query("from mine where highest is null")).toHaveLength(4);
  await expectSameInOtherReaders(lake, /^custom/);
});

test.each(["1", "2"])("a lake of format %s, after a run that has nothing to read", async (version) => {
  const folder = temporaryFolder();
  cpSync(packagePath(`tests/fixtures/lakes/${version}/lake`), folder, { recursive: true });
  // The custom table of format 2 is the example that init writes.
  const { ok, cwd } = cli();
  await ok(["init"]);
  const lake = await testLake({ settings: { lake: folder, "tables.folder": join(cwd, "tables") } });
  await lake.run();
  await expectSameInOtherReaders(lake);
});

test("a custom table without a time", async () => {
  const lake = await customLake({
    mine: "select origin_country, count(*) as positions, max(observation_time) as last from formatted.flights group by all",
  });
  await lake.fly(0, 60).then(() => lake.run());
  await expectSameInOtherReaders(lake, /^custom/);
});
