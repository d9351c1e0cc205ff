import { join } from "node:path";
import { expect, test } from "vitest";
import { maintain } from "../../src/jobs/upkeep/maintain.ts";
import { packagePath } from "../../src/package-path.ts";
import { catalogue } from "../../src/subjects/catalogue.ts";
import { COUNTRY_MINUTES, customLake } from "../custom/support.ts";
import { testLake } from "../support/lake.ts";
import { smallWorld } from "../support/small-world.ts";
import { python } from "./support/python.ts";

const ARROW_TYPES = {
  text: "string",
  boolean: "bool",
  integer: "int32",
  bigint: "int64",
  double: "double",
  timestamp: "timestamp[us, tz=UTC]",
};
const SINCE = "2026-06-09T23:59:20+00:00";

const { add, run, query, folder, context } = await testLake({ settings: { "maintain.keep_log": "0s" } });
const sorted = (rows: object[]) => rows.map((row) => JSON.stringify(row)).sort();

async function expectSameInDeltalake() {
  const tables = JSON.stringify(catalogue.tables.map(({ path, time }) => [join(folder, path), time, SINCE]));
  const theirs = JSON.parse(await python([packagePath("tests/services/support/read_delta.py"), tables]));
  for (const [index, { name, columns, time }] of catalogue.tables.entries()) {
    const { types, rows, rows_since } = theirs[index];
    expect(types, name).toEqual(
      Object.fromEntries(columns.map((column) => [column.name, ARROW_TYPES[column.type]])),
    );
    expect(sorted(rows), name).toEqual(sorted(await query(`from ${name}`)));
    // Wrong statistics would make it skip files.
    expect(
      await query(`select count(*) as rows from ${name} where ${time ? `"${time}" >= '${SINCE}'` : true}`),
      name,
    ).toEqual([{ rows: rows_since }]);
  }
}

test("deltalake reads every table, with or without rows", async () => {
  await add("flights", [smallWorld()[3].text]).then(() => run());
  await expectSameInDeltalake();
});

test("and after ranges are replaced and hours compacted", async () => {
  for (const { dataset, text } of smallWorld()) await add(dataset, [text]).then(() => run());
  await expectSameInDeltalake();
});

test("and from a checkpoint, with the commits before it gone", async () => {
  const removed = await maintain(context, { grace: 0, dryRun: false });
  expect(removed.find(({ table }) => table === "formatted.flights")?.logEntries).toBeGreaterThan(3);
  await expectSameInDeltalake();
  await run({ redo: { from: Date.parse(SINCE), to: Date.parse(SINCE) + 600_000 } });
  await expectSameInDeltalake();
});

test("a column that is added to a custom table is NULL in the rows that are not computed yet", async () => {
  const lake = await customLake({ mine: COUNTRY_MINUTES }, { settings: { "engine.chunk_rows": 3 } });
  await lake.fly(0, 60, 120).then(() => lake.run());
  lake.save(
    "mine",
    COUNTRY_MINUTES.replace("origin_country,", "max(baro_altitude) as highest, origin_country,"),
  );
  await lake.run({ isBounded: true });
  const table = JSON.stringify([[join(lake.folder, "custom/mine"), "minute", SINCE]]);
  const [{ rows }] = JSON.parse(await python([packagePath("tests/services/support/read_delta.py"), table]));
  expect(rows.filter(({ highest }) => highest === null)).toHaveLength(4);
  expect(sorted(rows)).toEqual(sorted(await lake.query("from mine")));
});
