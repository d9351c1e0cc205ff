import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { drop } from "../../../src/jobs/upkeep/drop.ts";
import { verify } from "../../../src/jobs/upkeep/verify.ts";
import { ALL_TIME } from "../../../src/lake/range.ts";
import { smallCatalogue } from "../../support/small-catalogue.ts";
import { customLake } from "./support.ts";

const OWNERS =
  "-- time: observation_time\nselect observation_time, icao24, owner from flights join our_fleet using (icao24)";
const small = (tables: Record<string, string>) => customLake(tables, { catalogue: smallCatalogue });

test("readers follow an edit, and go on with the last good rows of a file that is broken or gone", {
  tags: ["slow"],
}, async () => {
  const lake = await small({ owners: OWNERS });
  const owners = async () =>
    (await lake.sorted("select owner, count(*) as n from owners group by all")).map(Object.values);
  lake.saveFile("Our Fleet.csv", "ICAO24,Owner\nabc001,Ann\n");
  lake.saveFile("~$Our Fleet.xlsx", "the lock of an open workbook");
  await lake.fly(0, 1).then(() => lake.run());
  expect(await owners()).toEqual([["Ann", 2]]);
  expect(await lake.run()).toEqual([]);

  lake.saveFile("Our Fleet.csv", "ICAO24,Owner,Seats (economy)\nabc001,Bo,4\nabc002,Cy,0020\n");
  await lake.run();
  expect(await owners()).toEqual([
    ["Bo", 2],
    ["Cy", 2],
  ]);
  expect(await lake.sorted("select seats_economy as s from our_fleet")).toEqual([{ s: "0020" }, { s: "4" }]);

  lake.saveFile("Our Fleet.csv", "ICAO24,Owner\nabc001\nabc002,Di\n");
  await lake.fly(2);
  expect(await lake.failure()).toBe(
    'Our Fleet.csv: the row "abc001" has fewer cells than columns. Correct it. custom.our_fleet keeps its last good rows.',
  );
  expect(await owners()).toEqual([
    ["Bo", 3],
    ["Cy", 3],
  ]);

  rmSync(join(lake.tablesFolder, "Our Fleet.csv"));
  await lake.fly(3).then(() => lake.run({ redo: ALL_TIME }));
  expect(await owners()).toEqual([
    ["Bo", 4],
    ["Cy", 4],
  ]);
  expect((await verify(lake.context, ALL_TIME)).problems).toEqual([]);
  await expect(drop(lake.context, ["our_fleet"])).rejects.toThrow(/owners.sql still reads custom.our_fleet/);
});

test("a Parquet file keeps its types and every digit", async () => {
  const lake = await small({});
  const rows =
    "select '123' as code, 18446744073709551615::ubigint as big, date '2026-03-02' as day, [1, 2] as \"2 parts\"";
  await lake.lake.withWorkspace((workspace) =>
    workspace.run(`copy (${rows}) to '${lake.tablesFolder}/list.parquet'`),
  );
  await lake.run();
  expect(await lake.query("select * replace (big::varchar as big) from list")).toEqual([
    { code: "123", big: "18446744073709551615", day: "2026-03-02", column_2_parts: "[1,2]" },
  ]);
});

test("an export that has a table's name never takes the place of its rows", async () => {
  const lake = await small({ mine: "select icao24 from flights" });
  lake.saveFile("mine.csv", "icao24\nffffff\n");
  await lake.fly(0).then(() => lake.run());
  expect(lake.warnings).toContainEqual(
    expect.stringMatching(/mine.csv is not read, as .*mine.sql is custom.mine/),
  );
  lake.remove("mine");
  expect(await lake.failure()).toMatch(
    /^mine.csv: the lake still holds the rows that a query gave custom.mine/,
  );
  expect(await lake.rows("mine")).toBe(3);
});

test("every integer type is stored whole", async () => {
  const query = `select hash(icao24) as a, md5_number(icao24) as b, 4000000000::uinteger as c, 5::hugeint as d,
    ('1' || repeat('0', 50))::bignum as e, 255::utinyint as f from flights`;
  const lake = await small({ numbers: query });
  await lake.fly(0).then(() => lake.run());
  const digits = (rows: string) => lake.sorted(`select columns(*)::varchar from (${rows})`);
  expect(await digits("from numbers")).toEqual(await digits(query));
  expect(await lake.rows("numbers where a > 2 ** 63")).toBeGreaterThan(0);
});
