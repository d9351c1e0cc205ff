import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { isIncremental } from "../src/engine/catalogue/declare.ts";
import { migrateTable } from "../src/engine/migrate.ts";
import { allOutdated } from "../src/engine/provenance/history.ts";
import { verify } from "../src/jobs/upkeep/verify.ts";
import { FORMAT_VERSION } from "../src/lake/lake.ts";
import { ALL_TIME } from "../src/lake/range.ts";
import { FolderStore } from "../src/lake/store/folder-store.ts";
import { packagePath } from "../src/package-path.ts";
import { catalogue } from "../src/subjects/catalogue.ts";
import { snapshot } from "./support/feeds.ts";
import { testLake } from "./support/lake.ts";
import { temporaryFolder } from "./support/temporary.ts";
import { watchedStore } from "./support/watched-store.ts";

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

  test("is whole, takes new and late data, and rebuilds to the same rows", { tags: ["slow"] }, async () => {
    expect(await verify(context, ALL_TIME)).toMatchObject({ problems: [], behind: [] });
    const midnight = Date.UTC(2026, 5, 10) / 1000;
    await add("flights", [snapshot(midnight - 70, [{}]), snapshot(midnight + 4000, [{}])]).then(() => run());
    expect(await query("select count(*) as rows from enriched.flights_weather")).toEqual([
      { rows: released["formatted.flights"].rows + 2 },
    ]);
    // A column that came later is NULL in old rows until they are rebuilt. So is a field missing from a reject's record.
    // Format 2 cut the corners of a distance.
    const isReleased = (table: string, column: string) =>
      !["record", "distance_km"].includes(column) && column in (released[table]?.columns ?? { [column]: "" });
    const before = await contents(isReleased);
    await run({ redo: ALL_TIME });
    expect(await contents(isReleased)).toEqual(before);
    expect(await allOutdated(context)).toEqual([]);
    expect((await verify(context, ALL_TIME)).problems).toEqual([]);
  });
});

test.each([1, 2])(
  "format %i is read untouched, and migrated without reading a row, wherever that is cut short",
  {
    tags: ["slow"],
  },
  async (version) => {
    const open = async (faultFor?) => {
      const folder = temporaryFolder();
      cpSync(join(FIXTURES, `${version}/lake`), folder, { recursive: true });
      const { store, requests } = watchedStore(new FolderStore(folder), faultFor);
      const lake = await testLake({ store });
      const migrate = () =>
        Promise.allSettled(catalogue.tables.map((table) => migrateTable(lake.context, table)));
      const stamp = () =>
        JSON.parse(readFileSync(join(folder, "_skysafe/format.json"), "utf8")).format_version;
      return { ...lake, folder, requests, migrate, stamp };
    };
    const isWrite = ({ method }) => ["put", "create", "upload", "delete"].includes(method);
    const whole = await open();
    const expected = await whole.contents();
    expect([whole.requests.filter(isWrite), whole.stamp()]).toEqual([[], version]);

    whole.requests.length = 0;
    await whole.migrate();
    const writes = whole.requests.filter(isWrite);
    expect([writes[0].key, whole.stamp()]).toEqual(["_skysafe/format.json", FORMAT_VERSION]);
    expect(
      whole.requests.filter(({ key }) => !/_delta_log\/|^_skysafe\/|^models\/$|^models\/\w+\/$/.test(key)),
    ).toEqual([]);
    const outdated = await allOutdated(whole.context);

    for (const survived of [0, 1, Math.floor(writes.length / 2), writes.length - 1]) {
      let left = survived;
      const cut = await open((request) => (isWrite(request) && left-- <= 0 ? "before" : undefined));
      await cut.migrate();
      const next = await testLake({ settings: { lake: cut.folder } });
      expect(await next.contents()).toEqual(expected);
      for (const table of catalogue.tables) await migrateTable(next.context, table);
      expect(await allOutdated(next.context)).toEqual(outdated);
    }
  },
);

test("the first run on a lake of format 2 computes only its movements again, and keeps them all", {
  tags: ["slow"],
}, async () => {
  const lake = temporaryFolder();
  cpSync(join(FIXTURES, "2/lake"), lake, { recursive: true });
  const { run, context, query } = await testLake({ settings: { lake } });
  const released = JSON.parse(readFileSync(join(FIXTURES, "2/tables.json"), "utf8"));
  const withHistory = catalogue.tables.filter((table) => isIncremental(table) && table.name in released);
  const known = () =>
    query(
      "select icao24, movement_time from movements union all select icao24, first_seen from legs order by all",
    );
  const before = await known();
  const computed = (await run()).map(({ table }) => table);
  expect(withHistory.map(({ name }) => name).filter((name) => computed.includes(name))).toEqual([
    "enriched.manoeuvres",
    "enriched.flight_segments",
    "enriched.events",
    "usage.legs",
    "usage.airport_hours",
  ]);
  expect([before.length > 20, await known()]).toEqual([true, before]);
  expect((await allOutdated(context)).map(({ table }) => table)).toContain("usage.alerts");
});
