import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import type { RawRecord, ReadOptions } from "../../../src/input/reader.ts";
import { readMetars } from "../../../src/subjects/weather/metars/reader.ts";
import { isoTime } from "../../../src/time.ts";
import { temporaryFolder } from "../../support/temporary.ts";

const AT = Date.UTC(2026, 4, 12);
const FAIR = "18005KT 9999 FEW030 14/06 Q1021";
const STORM = "27035G50KT 0600 +TSRA OVC003CB";

async function read(text: string, options: ReadOptions = {}): Promise<RawRecord[]> {
  const path = join(temporaryFolder(), "reports");
  writeFileSync(path, text);
  const records: RawRecord[] = [];
  for await (const batch of (await readMetars(path, { at: AT, ...options })).batches) records.push(...batch);
  return records;
}
const daysOf = (records: RawRecord[]) =>
  records.map(({ problem, observed_at }) => problem ?? isoTime(Number(observed_at)).slice(0, 10));
const reportsOn = (...days: string[]) => days.map((day) => `ZZAA ${day}1150Z ${FAIR}\n`).join("");

const BULLETIN = [
  "\x01",
  "087 ",
  "SAXX31 ZZZZ 120900 RRA",
  "METAR",
  "ZZAA 120850Z 18005KT 9999 FEW002",
  "     OVC004 14/13 Q1021=",
  "ZZAB 120850Z 18005KT 2000",
  "-RA BR",
  "BKN003 14/13 Q1021 RMK CIG",
  "RAGGED= ZZAC NIL=",
  "ZZAD 120850Z 18005KT 9999",
  "\tSCT020 14/13 Q1021\x03\x01",
  "088",
  "SPXX31 ZZZZ 120905",
  "SPECI ZZAE 120905Z 18005KT 0300 FG",
  "VV001 13/13 Q1021",
  "NNNN",
];

describe("lines", () => {
  test.each([["\n"], ["\r\n"], ["\r"], ["\r\r\n"], ["\n\r"], ["\x85"], ["\r\r\n", "\n", "\r"]])(
    "bulletins are read whole with the line ends %j",
    async (...ends) => {
      const text = BULLETIN.map((line, index) => line + ends[index % ends.length]).join("");
      expect(await read(text)).toMatchObject([
        { station: "ZZAA", sky: "FEW002 OVC004", pressure: 1021 },
        { station: "ZZAB", weather: "-RA BR", sky: "BKN003", raw_text: expect.stringMatching(/CIG RAGGED$/) },
        { problem: "not a METAR", original: "ZZAC NIL" },
        { station: "ZZAD", sky: "SCT020" },
        { station: "ZZAE", sky: "VV001", raw_text: expect.stringMatching(/Q1021$/) },
      ]);
    },
  );

  test("a line with a damaged heading does not join the report above", async () => {
    const text = `ZZAA 120850Z 18005KT 9999\n  ZZAB 12085Z ${STORM}\nZZAC 120850Z 18005KT 9999\nZ#AD ${STORM}`;
    expect((await read(text)).map(({ problem, sky }) => problem ?? sky)).toEqual([
      undefined,
      "not a METAR",
      undefined,
      "not a METAR",
    ]);
  });

  test.each(["ZZ69 1w0850Z AUTO", `Z#AB ?20850 ${FAIR}`])("nor does %s join its remarks", async (line) => {
    expect(await read(`ZZAA 120850Z ${FAIR} RMK AO2\n${line}`)).toMatchObject([
      { station: "ZZAA" },
      { original: line },
    ]);
  });

  test("no report is cut where a large file's chunks meet", { tags: ["slow"] }, async () => {
    const records = await read("ZZAA 120850Z 18005KT 9999\r\r\n  OVC004 14/13 Q1021\r\r\n".repeat(100_000));
    expect(records.length).toBe(100_000);
    expect(records.every(({ sky, observed_at }) => sky === "OVC004" && observed_at)).toBe(true);
  });
});

describe("what is no observation", () => {
  const STARTS = [
    ..."TEMPO BECMG BCMG INTER GRADU RAPID TREND FCST PROB30 FM1030 TL1030 AT1030 1210/1212 RMK RMK/ RMKS".split(
      " ",
    ),
    ..."BLU BLU+ BLUBLU BLU+BLU+ WHTYLO1 YLO2 BLACKAMB RED BLU+FCST TEMPO0500 NOSIGRMK".split(" "),
  ];

  test.each(STARTS)("nothing after %s is decoded, even in a report that lacks groups", async (start) => {
    expect(
      await read(`ZZAA 120850Z ${FAIR} ${start} ${STORM}\nZZAB 120850Z FEW030 ${start} ${STORM}`),
    ).toMatchObject([
      { wind_speed: 5, visibility: 9999, sky: "FEW030", weather: undefined, pressure: 1021 },
      { wind_speed: undefined, visibility: undefined, sky: "FEW030", weather: undefined },
    ]);
  });

  test.each([
    " TEMP0 TSRA BKN002",
    ` ${STORM}`,
    "TEMPO TSRA BKN002",
    " RERA CB NE WITH TS",
    " REDZ WHT BKN002",
  ])("a trend or remark that is misspelt or unmarked ends the observation: Q1021%s", async (tail) => {
    expect(await read(`ZZAA 120850Z ${FAIR}${tail}`)).toMatchObject([
      { wind_speed: 5, sky: "FEW030", weather: undefined, pressure: 1021 },
    ]);
  });

  test("groups that are out of order or partly missing are still observed", async () => {
    expect(await read("ZZAA 120850Z 31040G//KT 4000 14/06 -RA BKN008 /// Q1021")).toMatchObject([
      { wind_speed: 40, wind_gust: undefined, weather: "-RA", sky: "BKN008", pressure: 1021 },
    ]);
  });

  test.each([
    "TAF ZZAB 120500Z 1206/1312",
    "ZZAB 120500Z 1206/1312",
    "TAF AMD\nZZAB 120500Z",
    "ZZAB 120500Z COR 1206/1312",
    "ZZAB 120500Z 120606",
    "ZZAB 120500Z 0615",
    "TAF ZZAB 1206/1312",
  ])("a forecast that starts %j is rejected whole", async (start) => {
    const forecast = `${start} ${STORM}\n  TEMPO 1208/1210 0200 FG\nFM121500 ${STORM}`;
    const expected = [{ sky: "FEW030" }, { problem: "a forecast (TAF), not an observation" }];
    expect(await read(`${reportsOn("12")}${forecast}`)).toMatchObject(expected);
    expect(await read(JSON.stringify([{ rawOb: reportsOn("12") }, { rawOb: forecast }]))).toMatchObject(
      expected,
    );
  });
});

describe("months", () => {
  const DAYS = ["20", "26", "30", "31", "01", "06", "12"];
  const DATES = ["03-20", "03-26", "03-30", "03-31", "04-01", "04-06", "04-12"].map((day) => `2026-${day}`);

  test("text, and a table without times, follow the day numbers", async () => {
    const at = Date.UTC(2026, 3, 12);
    const table = `station,metar\n${DAYS.map((day) => `ZZAA,${reportsOn(day)}`).join("")}`;
    expect(daysOf(await read(reportsOn(...DAYS), { at }))).toEqual(DATES);
    expect(daysOf(await read(table, { at }))).toEqual(DATES);
  });

  test("a file with no day that its month has is refused", async () => {
    await expect(read(reportsOn("31"), { at: Date.UTC(2026, 2, 1, 0, 5) })).rejects.toThrow(
      /month lacks.*--at/,
    );
  });

  test("one date above many reports dates the first, and the rest follow", async () => {
    expect(daysOf(await read(`2026/03/20 11:50\n${reportsOn(...DAYS)}`))).toEqual(DATES);
  });
});

describe("a file that edition 2 stored", () => {
  const edition = 2;

  test("keeps its dates", async () => {
    const at = Date.UTC(2026, 0, 1, 0, 5);
    for (const text of [reportsOn("31"), `station,metar\nZZAA,${reportsOn("31")}`]) {
      expect(daysOf(await read(text, { at, edition }))).toEqual(["2026-01-31"]);
      expect(daysOf(await read(text, { at }))).toEqual(["2025-12-31"]);
    }
  });

  test("keeps its records, with their values corrected", async () => {
    const lines = [
      "SAXX31 ZZZZ 120900",
      "ZZAA 120850Z 31040G//KT 9999",
      "   OVC004 14/13 Q1021=",
      `ZZAB 120850Z ${FAIR} FCST ${STORM}`,
      `ZZAC 120500Z 1206/1312 ${STORM}`,
    ];
    expect(await read(lines.join("\r\r\n"), { edition })).toMatchObject([
      { problem: "not a METAR" },
      { station: "ZZAA", wind_speed: 40, sky: undefined },
      { problem: "not a METAR" },
      { station: "ZZAB", weather: undefined },
      { station: "ZZAC", wind_speed: undefined, weather: undefined },
    ]);
  });
});
