import { randomBytes } from "node:crypto";
import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { arrivalsAt } from "../../src/engine/raw/arrivals.ts";
import { ingest } from "../../src/engine/raw/ingest.ts";
import { RecordsFile } from "../../src/engine/raw/records-file.ts";
import { InputError } from "../../src/errors.ts";
import { LIMITS, MB } from "../../src/input/limits.ts";
import { readFlights } from "../../src/subjects/positions/readers/index.ts";
import { FLIGHTS } from "../../src/subjects/positions/shape.ts";
import { readRoad } from "../../src/subjects/road/reader.ts";
import { testLake } from "../support/lake.ts";
import { tarOf, workbookOf, zipOf } from "./packing.ts";
import { COUNTS, NOON, SENSORS, TRACE } from "./samples.ts";
import { fileOf, read, readPath, recordsOf, refusal, writeParquet, zstdOf } from "./support.ts";

/** The bytes of each file that a path stands for, or the cause of its refusal. */
async function contentsOf(archive, order = (arrivals) => arrivals) {
  const path = fileOf(archive);
  const found = {};
  for (const { name, content } of order(await arrivalsAt([path], {}))) {
    try {
      found[name.slice(path.length)] = (await buffer(content())).toString();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      found[name.slice(path.length)] = error.message;
    }
  }
  return found;
}

describe("archives", () => {
  const data = { "a.csv": "first", "day/b.json": "x".repeat(200_000), "c.csv": "" };
  const files = { "README.txt": "hello", ...data, "__MACOSX/._a.csv": "?", "heatmap/00.bin.ttf": "?" };
  const expected = Object.fromEntries(Object.entries(data).map(([name, text]) => [`/${name}`, text]));

  test.each([
    ["zip", zipOf],
    ["tar", tarOf],
    ["tar in gzip", async (all) => gzipSync(await tarOf(all))],
  ])("%s gives its data files, in any order", async (_, pack) => {
    expect(await contentsOf(await pack(files))).toEqual(expected);
    expect(await contentsOf(await pack(files), (arrivals) => arrivals.toReversed())).toEqual(expected);
  });

  test("tar in zstd", async () => {
    expect(await contentsOf(zstdOf(await tarOf({ "a.csv": "first" })))).toEqual({ "/a.csv": "first" });
  });

  test("a cut tar keeps its whole files, and says that it was cut", async () => {
    expect(await contentsOf((await tarOf(data)).subarray(0, 9000))).toEqual({
      "/a.csv": "first",
      "": expect.stringMatching(/cut short/),
    });
  });

  test.each([
    ["zip", zipOf],
    ["tar", tarOf],
  ])("a %s archive changed at any byte never crashes", async (_, pack) => {
    const whole = await pack({ "a.csv": "first" });
    for (let at = 0; at < Math.min(whole.length, 300); at += 3) {
      const mangled = Buffer.from(whole);
      mangled[at] ^= 0x55;
      const { "/a.csv": text = "first" } = await contentsOf(mangled);
      expect(text).toMatch(/^first$|\. (Copy|Unpack)/);
    }
  });

  test("each file of a history is stored, known again and refused on its own", async () => {
    const lake = await testLake();
    const trace = (icao) => gzipSync(JSON.stringify({ ...TRACE, icao }));
    const first = { "./traces/01/trace_full_390001.json": trace("390001") };
    const add = async (archive) =>
      (await ingest(lake.context, "flights", await arrivalsAt([fileOf(archive)], {}))).map(
        ({ outcome }) => outcome,
      );
    expect(await add(await tarOf({ ...first, "bad.json": "{", "b.json": trace("390002") }))).toEqual([
      "stored",
      "refused",
      "stored",
    ]);
    expect(await add(zipOf({ "again.json": trace("390001") }))).toEqual(["duplicate"]);
    await lake.run({ layers: ["formatted"] });
    expect(
      await lake.query(
        "select count(distinct icao24) as aircraft, count(registration) as points from formatted.flights",
      ),
    ).toEqual([{ aircraft: 2, points: 4 }]);
  });
});

describe("workbooks", () => {
  const sheets = { Cover: [["Counts of February"]], Counts: COUNTS, Sensors: SENSORS.slice(0, 2) };

  test("the largest sheet is read, or the one that is named", async () => {
    const { records, notes, format } = await read(readRoad, workbookOf(sheets));
    expect([format, records[0].junction]).toEqual(["Excel workbook", "Étoile"]);
    expect(notes).toEqual([expect.stringMatching(/"Counts".*"Cover", "Sensors".*--sheet/)]);
    expect((await recordsOf(readRoad, workbookOf(sheets), { sheet: "sensors" }))[0].sensor_id).toBe("1e5");
    expect(await refusal(readRoad, workbookOf(sheets), { sheet: "May" })).toMatch(/no sheet "May".*"Counts"/);
  });

  test("a day and a time of day in two cells, counted from 1904", async () => {
    const day = new Date(NOON - 43_200_000 - 1462 * 86_400_000);
    const rows = [
      ["Date", "Time", "Junction", "Vehicles"],
      [day, new Date(Date.UTC(1899, 11, 30, 12)), 'a, "b"', 5],
    ];
    const file = workbookOf({ rows }, (parts) => ({
      ...parts,
      "xl/workbook.xml": parts["xl/workbook.xml"].replace("<sheets>", '<workbookPr date1904="1"/><sheets>'),
    }));
    expect(await recordsOf(readRoad, file)).toMatchObject([{ observed_at: NOON, junction: 'a, "b"' }]);
  });
});

describe("what a small file can cost", () => {
  const LIMIT = /more than 500 times its size/;
  const wide = (rows, length) =>
    writeParquet(
      `select 'abc123' as icao24, repeat('x', ${length}) as callsign, ${NOON} as time, 1 as lat, 2 as lon from range(${rows})`,
    );

  test("Parquet, zip and workbooks have the limit on unpacking", async () => {
    await expect(readPath(readFlights, await wide(3000, 30_000))).rejects.toThrow(LIMIT);
    expect(await contentsOf(zipOf({ "a.csv": Buffer.alloc(65 * MB) }))).toEqual({
      "": expect.stringMatching(LIMIT),
    });
    const row = `<row>${'<c t="s"><v>0</v></c>'.repeat(10)}</row>`;
    const book = workbookOf({ a: [["x".repeat(30_000)]] }, (parts) => ({
      ...parts,
      "xl/worksheets/sheet0.xml": parts["xl/worksheets/sheet0.xml"].replace(
        /<row>.*<\/row>/,
        header + row.repeat(300),
      ),
    }));
    expect(await refusal(readRoad, book)).toMatch(LIMIT);
  });
  const header = `<row>${["time", "junction", "vehicles"].map((name) => `<c t="inlineStr"><is><t>${name}</t></is></c>`).join("")}</row>`;

  test("an absurd text rejects its record, which is kept short", async () => {
    const parquet = (await readPath(readFlights, await wide(1, 200_000))).records;
    const json = await recordsOf(readFlights, [
      { icao24: "abc123", callsign: "x".repeat(200_000), time: NOON, lat: 1, lon: 2 },
    ]);
    for (const records of [parquet, json]) {
      const file = new RecordsFile(FLIGHTS);
      expect(file.add(records).length + file.end().length).toBeLessThan(20_000);
    }
    const lake = await testLake();
    await lake.add("flights", [
      [{ icao24: "abc123", callsign: "x".repeat(200_000), time: NOON, lat: 1, lon: 2 }],
    ]);
    await lake.add("flights", [
      `{"states": []}\n{"cut${randomBytes(100_000).toString("hex")}\n{"states": []}\n`,
    ]);
    await lake.run({ layers: ["formatted"] });
    expect(
      await lake.query(
        `select reason, len(record) < ${LIMITS.original + 100} as is_short from formatted.rejected order by 1`,
      ),
    ).toEqual([
      { reason: "callsign too long", is_short: true },
      { reason: "not JSON", is_short: true },
    ]);
  });

  test("a position's text may have 64 characters, and no more", async () => {
    const lake = await testLake();
    const named = (length: number) => ({
      icao24: `abc1${length}`,
      origin_country: "x".repeat(length),
      time: NOON,
      lat: 1,
      lon: 2,
    });
    await lake.add("flights", [[named(64), named(65)]]);
    await lake.run({ layers: ["formatted"] });
    expect(await lake.query("select icao24 from formatted.flights")).toEqual([{ icao24: "abc164" }]);
    expect(await lake.query("select reason from formatted.rejected")).toEqual([
      { reason: "origin_country too long" },
    ]);
  });

  test("a JSON value of too many parts is refused before it is parsed", async () => {
    expect(await refusal(readFlights, `{"states":[${"{},".repeat(LIMITS.jsonParts / 2)}{}]}`)).toMatch(
      /million parts/,
    );
  });

  test("a JSON object of too many keys is refused before it is parsed", async () => {
    const keys = '"key":1,'.repeat(LIMITS.jsonKeys);
    expect(await refusal(readFlights, `{${keys}"states":[]}`)).toMatch(/more than a million keys/);
  });
});
