import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { verify } from "../src/jobs/upkeep/verify.ts";
import { FORMAT_VERSION } from "../src/lake/lake.ts";
import { ALL_TIME } from "../src/lake/range.ts";
import { packagePath } from "../src/package-path.ts";
import { snapshot } from "./support/feeds.ts";
import { testLake } from "./support/lake.ts";
import { temporaryFolder } from "./support/temporary.ts";

const FIXTURES = packagePath("tests/fixtures/lakes");
const versions = readdirSync(FIXTURES).filter((name) => /^\d+$/.test(name));

/** What the release that wrote a lake saw in each table and view. */
type Released = Record<string, { columns: Record<string, string>; rows: number; digest: string | null }>;

test("the present format has a fixture", () => {
  expect(versions).toContain(String(FORMAT_VERSION));
});

describe.each(versions)("a lake of format %s", async (version) => {
  const released: Released = JSON.parse(readFileSync(join(FIXTURES, version, "tables.json"), "utf8"));
  const lake = temporaryFolder();
  cpSync(join(FIXTURES, version, "lake"), lake, { recursive: true });
  const { query, add, run, context, contents } = await testLake({ settings: { lake } });

  test("still has every column and row", async () => {
    const present = await query(
      "select table_schema || '.' || table_name as name, column_name, data_type from information_schema.columns",
    );
    for (const [name, { columns, rows, digest }] of Object.entries(released)) {
      const types = present.filter((row) => row.name === name).map((row) => [row.column_name, row.data_type]);
      expect(Object.fromEntries(types), name).toMatchObject(columns);
      // Views are computed by the present release, so only their columns are fixed.
      if (digest === null) continue;
      const row = `row(${Object.keys(columns).map((column) => `"${column}"`)})::varchar`;
      expect(
        await query(
          `select count(*) as rows, md5(coalesce(string_agg(${row}, '|' order by ${row}), '')) as digest from ${name}`,
        ),
        name,
      ).toEqual([{ rows, digest }]);
    }
  });

  test("is whole, takes new and late data, and rebuilds to the same rows", async () => {
    expect(await verify(context, ALL_TIME)).toMatchObject({ problems: [], behind: [] });
    const midnight = Date.UTC(2026, 5, 10) / 1000;
    await add("flights", [snapshot(midnight - 70, [{}]), snapshot(midnight + 4000, [{}])]).then(() => run());
    expect(await query("select count(*) as rows from enriched.flights_weather")).toEqual([
      { rows: released["formatted.flights"].rows + 2 },
    ]);
    const before = await contents();
    await run({ redo: ALL_TIME });
    expect(await contents()).toEqual(before);
    expect((await verify(context, ALL_TIME)).problems).toEqual([]);
  });
});
