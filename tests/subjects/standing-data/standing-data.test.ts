import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { readersOf } from "../../../src/engine/catalogue/catalogue.ts";
import { isIncremental } from "../../../src/engine/catalogue/declare.ts";
import { ingest } from "../../../src/engine/raw/ingest.ts";
import { withdraw } from "../../../src/engine/raw/withdraw.ts";
import { verify } from "../../../src/jobs/upkeep/verify.ts";
import { ALL_TIME } from "../../../src/lake/range.ts";
import { catalogue } from "../../../src/subjects/catalogue.ts";
import { datasetArrivals } from "../../../src/subjects/datasets.ts";
import { zipOf } from "../../input/packing.ts";
import { type TestLake, testLake } from "../../support/lake.ts";
import {
  type Edition,
  standingArchive,
  standingFiles,
  writeStandingClone,
} from "../../support/standing-data.ts";
import { temporaryFolder } from "../../support/temporary.ts";

const OLDER = { date: "2024-01-01T00:00:00Z", routes: { AFR7: "LFPG-KJFK", AFR8: "KJFK-LFPG" } };
const NEWER = { date: "2024-01-08T00:00:00Z", routes: { AFR7: "LFPG-EGLL" } };

async function lakeWith(...editions: Edition[]): Promise<TestLake> {
  const lake = await testLake();
  for (const edition of editions) {
    await lake.add("standing-data", [await standingArchive(edition)]);
    await lake.run({ tables: ["formatted.standing_data"] });
  }
  return lake;
}

async function rows(lake: TestLake, query: string): Promise<unknown[][]> {
  return (await lake.query(`${query} order by all`)).map(Object.values);
}

async function routes(lake: TestLake): Promise<object> {
  return Object.fromEntries(await rows(lake, "from callsign_routes"));
}

async function ingestPath({ context }: TestLake, path: string) {
  return ingest(context, "standing-data", await datasetArrivals("standing-data", [path], {}));
}

describe("the tables", () => {
  test("find a route whatever the zeros, and place its airports without changing the lake's", {
    tags: ["slow"],
  }, async () => {
    const lake = await lakeWith({ routes: { AFR7: "LFPG-LFZZ", EZY0AB: "EGLL-LFPG", EZY100: "LFPG-EGLL" } });
    const found = `select flown, airports from unnest(['AFR007', 'AFR70', 'EZY00AB', 'EZY0100']) as _(flown)
      left join callsign_routes on callsign = route_callsign(flown)`;
    expect(await rows(lake, found)).toEqual([
      ["AFR007", "LFPG-LFZZ"],
      ["AFR70", null],
      ["EZY00AB", "EGLL-LFPG"],
      ["EZY0100", "LFPG-EGLL"],
    ]);
    expect(await rows(lake, "from route_airports where code = 'LFZZ'")).toEqual([
      ["LFZZ", "LFZZ", null, "Invented Field", "France", "EU", 45, 3],
    ]);
    expect(await rows(lake, "from reference.airports where icao = 'LFZZ'")).toEqual([]);
  });

  test("give each address to the smallest block that holds it", async () => {
    const lake = await lakeWith({
      blocks: [
        "000000,FFFFFF,0,ZZ",
        "380000,3BFFFF,0,FR",
        "3B7000,3B7FFF,1,FR",
        "3B7000,3B7000,1,XB",
        "FFFF00,FFFFFF,0,KR",
      ],
    });
    expect(await rows(lake, "from address_blocks")).toEqual([
      ["380000", "3b6fff", "France", false],
      ["3b7000", "3b7000", "NATO", true],
      ["3b7001", "3b7fff", "France", true],
      ["3b8000", "3bffff", "France", false],
      ["ffff00", "ffffff", "South Korea", false],
    ]);
  });

  test("keep a bundled country only for the same airline, and let the user's file win", {
    tags: ["slow"],
  }, async () => {
    const lake = await lakeWith({
      airlines: [
        "EJU,easyJet Europe,EC",
        "LXJ,Flexjet,",
        "MAC,Air Arabia Maroc,3O",
        "TOM,TUI Airways,BY",
        "DAH,Air Algérie,AH",
        "FDX,Federal Express,FX",
        "GOL,Cardolaar,",
        "CNS,Centennial Airlines,",
        "AFR,Air France,AF",
      ],
      routes: {
        EJU1: "LFPG-LFZZ",
        MAC1: "LFPG-LFZZ",
        TOM1: "EGLL-LFPG",
        FDX1: "KJFK-LFPG",
        GOL1: "LFPG-KJFK",
      },
    });
    await lake.add("airlines", ["icao,name\nAFR,My Air France"]);
    await lake.run();
    const codes = "'AFR', 'CNS', 'DAH', 'EJU', 'FDX', 'GOL', 'MAC', 'TOM'";
    expect(
      await rows(lake, `select icao, name, country from reference.airlines where icao in (${codes})`),
    ).toEqual([
      ["AFR", "My Air France", "France"],
      ["CNS", "PlaneSense", "United States"],
      ["DAH", "Air Algérie", "Algeria"],
      ["EJU", "easyJet Europe", null],
      ["FDX", "Federal Express", "United States"],
      ["GOL", "Cardolaar", "Namibia"],
      ["MAC", "Air Arabia Maroc", null],
      ["TOM", "TUI Airways", "United Kingdom"],
    ]);
    const active =
      "select icao from reference.airlines where is_active and icao in ('EJU', 'FDX', 'GOL', 'LXJ')";
    expect(await rows(lake, active)).toEqual([["EJU"], ["FDX"], ["LXJ"]]);
  });

  test("give a type one maker and model", async () => {
    const lake = await lakeWith({
      models: [
        "B789,Boeing,787-9 BBJ,1",
        "B789,Boeing,787-9 Dreamliner,1",
        "CRJ9,Canadair,Challenger 890,1",
        "CRJ9,Canadair,CRJ-900,1",
        "MD11,Boeing,MD-11,1",
        "ZZ01,A Licensee,Copy,1",
        "ZZ01,Beech,Kite,1",
        "ZZ01,Beech,A Former Name,0",
        "-GND,,Ground Vehicle,1",
      ],
    });
    const codes = "'A320', 'B789', 'CRJ9', 'MD11', 'ZZ01', '-GND'";
    expect(await rows(lake, `from aircraft_types where aircraft_code in (${codes})`)).toEqual([
      ["A320", "Airbus", null],
      ["B789", "Boeing", "787-9"],
      ["CRJ9", "Bombardier", "CRJ-900"],
      ["MD11", "McDonnell Douglas", "MD-11"],
      ["ZZ01", "Beechcraft", "Kite"],
    ]);
  });

  test("are read by no table that has a history", () => {
    const readers = readersOf(catalogue, ["formatted.standing_data"]);
    expect(readers).toContain("usage.flights_in_progress");
    const withHistory = catalogue.derived.filter(isIncremental).map(({ name }) => name);
    expect(withHistory.filter((name) => readers.includes(name))).toEqual([]);
  });
});

describe("an edition", () => {
  test("replaces older ones in any order, and gives way when it is withdrawn", {
    tags: ["slow"],
  }, async () => {
    const [inOrder, reversed] = [await lakeWith(OLDER, NEWER), await lakeWith(NEWER, OLDER)];
    expect(inOrder.warnings).toEqual([]);
    expect(reversed.warnings).toEqual([expect.stringMatching(/is not used, .* 2024-01-08.* --at now/)]);
    const together = await testLake();
    await together.add(
      "standing-data",
      await Promise.all([NEWER, OLDER].map((each) => standingArchive(each))),
    );
    for (const lake of [inOrder, reversed, together]) {
      await lake.run();
      expect(await routes(lake)).toEqual(NEWER.routes);
    }
    expect(await inOrder.contents()).toEqual(await together.contents());
    expect(await verify(inOrder.context, ALL_TIME)).toMatchObject({ problems: [], outdated: [] });

    for (const [edition, left] of [
      [NEWER, OLDER.routes],
      [OLDER, {}],
    ] as const) {
      await withdraw(inOrder.context, "standing-data", {
        name: "a",
        options: {},
        content: await standingArchive(edition),
      });
      await inOrder.run();
      expect(await routes(inOrder)).toEqual(left);
    }
    expect(await rows(inOrder, "from reference.airlines where icao = 'EJU'")).toEqual([]);
  });

  test("is dated by --at if that is given, and never after its ingest", async () => {
    let now = Date.parse("2024-02-01T00:00:00Z");
    const lake = await testLake({ now: () => now });
    await lake.add("standing-data", [await standingArchive({ ...NEWER, date: "2037-01-01T00:00:00Z" })]);
    now += 1000;
    await lake.add("standing-data", [await standingArchive(OLDER)], { at: now });
    await lake.run({ layers: ["formatted"] });
    expect(await routes(lake)).toEqual(OLDER.routes);
  });

  test("is the same as a zip, as a clone, or in a folder of downloads", async () => {
    const [lake, folder] = [await testLake(), temporaryFolder()];
    const clone = writeStandingClone(join(folder, "clone"), NEWER);
    expect(await ingestPath(lake, clone)).toMatchObject([
      { outcome: "stored", file: { as_of: Date.parse(NEWER.date) } },
    ]);
    writeFileSync(join(clone, "README.md"), "Changed");
    writeFileSync(join(folder, "main.zip"), zipOf(standingFiles(NEWER)));
    writeFileSync(join(folder, "notes.txt"), "Not data");
    expect(await ingestPath(lake, folder)).toMatchObject([
      { outcome: "duplicate", file: { records: 18 } },
      { outcome: "stored", file: { records: 18 } },
    ]);
    await lake.run({ layers: ["formatted"] });
    expect(await routes(lake)).toEqual(NEWER.routes);
  });

  test("may gain columns, and loses only its bad rows", async () => {
    const files = standingFiles({
      blocks: ["380000,3BFFFF,0,FR", "3C0000,oops,0,DE", "400000,43FFFF,maybe,GB"],
    });
    files["routes/schema-01/A/AAA-all.csv"] =
      'callsign, AirportCodes,New\n"AFR7",LFPG-KJFK,"a, b"\nAFR8,LFPG,\nAFR9,LF';
    const lake = await testLake();
    await lake.add("standing-data", [await standingArchive({}, files)]);
    await lake.run({ layers: ["formatted"] });
    expect(await routes(lake)).toEqual({ AFR7: "LFPG-KJFK" });
    expect(await rows(lake, "select first_address from address_blocks")).toEqual([["380000"]]);
    expect((await rows(lake, "select reason from rejected")).flat()).toEqual([
      "cells do not match columns",
      "fewer than two airports",
      "not a range of addresses",
      "unreadable is_military",
    ]);
  });

  test("is refused unless it is whole, and then replaces nothing", async () => {
    const lake = await lakeWith(OLDER);
    const [files, whole] = [standingFiles(NEWER), await standingArchive(NEWER)];
    const airlines = "airlines/schema-01/airlines.csv";
    const twice = Object.entries(files).flatMap(([name, text]) =>
      ["a", "b"].map((root) => [`${root}/${name}`, text]),
    );
    const cases: [Buffer | string, RegExp][] = [
      [whole.subarray(0, -20), /gzip data is damaged or cut short/],
      [gunzipSync(whole).subarray(0, -1024), /tar data is damaged or cut short/],
      [gunzipSync(whole).subarray(0, 1600), /tar data is damaged or cut short/],
      [zipOf(files).subarray(0, -30), /zip data is damaged or cut short/],
      [await standingArchive({ ...NEWER, routes: {} }), /only part .* no rows in routes/],
      [await standingArchive({}, { ...files, [airlines]: "" }), /airlines.csv" has no column Code/],
      [await standingArchive({}, Object.fromEntries(twice)), /more than one copy/],
      [await standingArchive({}, { "flights.csv": "a,b" }), /holds no standing data/],
      ["<html>Not found</html>", /not a tar or zip archive/],
      ["", /empty/],
    ];
    for (const [file, cause] of cases) await expect(lake.add("standing-data", [file])).rejects.toThrow(cause);

    const clone = writeStandingClone(temporaryFolder(), NEWER);
    rmSync(join(clone, "code-blocks"), { recursive: true });
    for (const [path, cause] of [
      [clone, /no rows in code-blocks/],
      [join(clone, "routes"), /folder holds no standing data/],
      [join(clone, "gone"), /no such file/],
    ] as const)
      expect(await ingestPath(lake, path)).toMatchObject([{ error: expect.stringMatching(cause) }]);
    expect(await lake.run({ layers: ["formatted"] })).toEqual([]);
    expect(await routes(lake)).toEqual(OLDER.routes);
  });
});
