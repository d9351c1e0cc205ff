import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/errors.ts";
import { JsonSplitter } from "../../src/input/json-splitter.ts";
import { LIMITS, MB } from "../../src/input/limits.ts";
import { readDataset } from "../../src/subjects/datasets.ts";
import { readFlights } from "../../src/subjects/positions/readers/index.ts";
import { readRoad, roadSensorRecord } from "../../src/subjects/road/reader.ts";
import { readWeather } from "../../src/subjects/weather/readers/index.ts";
import { flightRecords } from "../support/flight-records.ts";
import { workbookOf } from "./packing.ts";
import {
  AIRLABS,
  BASESTATION,
  FORECAST,
  FORECAST_ROWS,
  FR24_API_TRACK,
  FR24_DOWNLOAD,
  JET1090,
  KML,
  NOON,
  OPENSKY_TRACK,
  objectsOf,
  PLAYBACK,
  POSITIONS,
  RECEIVER,
  RECEIVER_LINES,
  SENSORS,
  STATES,
  TRACE,
  VRS_LISTS,
  WEATHER_TABLE,
} from "./samples.ts";
import { csvOf, fileOf, linesOf, read, recordsOf, refusal, writeParquet, zstdOf } from "./support.ts";

const RESPONSE = JSON.stringify({ time: NOON / 1000, states: STATES });
const POSITIONS_CSV = csvOf(JSON.parse(JSON.stringify(POSITIONS)));
const problems = (records) => records.map((record) => record.problem ?? "ok");

describe("mangled files give typed records or an InputError", () => {
  const piece = fc.oneof(
    fc
      .constantFrom(...'"{}[],:;\n\\-e.9', "", "null", "1e999", "9".repeat(19), "{}", '"x"')
      .map((text) => Buffer.from(text)),
    fc.uint8Array({ maxLength: 3 }),
  );
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(8), piece), { maxLength: 3 });
  const JS_TYPES = { text: "string", number: "number", time: "number", boolean: "boolean" };

  async function survives(reader, bytes, numRuns) {
    const property = fc.asyncProperty(edits, fc.option(fc.nat(), { freq: 2 }), async (changes, cut) => {
      const mangled = changes.reduce((file, [at, drop, insert]) => {
        const start = at % (file.length + 1);
        return Buffer.concat([file.subarray(0, start), insert, file.subarray(start + drop)]);
      }, bytes);
      const reading = await read(
        reader,
        cut === null ? mangled : mangled.subarray(0, cut % (mangled.length + 1)),
      ).catch((error) => {
        if (!(error instanceof InputError)) throw error;
      });
      for (const record of reading?.records ?? []) {
        if (record.problem) expect(record.original).toBeTypeOf("string");
        const mistyped = Object.entries(reading.shape.fields).filter(([field, type]) => {
          const value = record[field];
          if (value == null) return false;
          if (type === "time" && !(Math.abs(value) < 1e13)) return true;
          return typeof value !== JS_TYPES[type] || (typeof value === "number" && !Number.isFinite(value));
        });
        expect(mistyped).toEqual([]);
      }
    });
    await fc.assert(property, { seed: 6, numRuns });
  }

  test.each([
    ["responses", readFlights, `${RESPONSE}\n${RESPONSE}\n`],
    ["pretty state vectors", readFlights, JSON.stringify(STATES, null, 2)],
    ["a receiver's file", readFlights, JSON.stringify(RECEIVER)],
    ["CSV positions", readFlights, POSITIONS_CSV],
    ["JSON positions", readFlights, JSON.stringify(objectsOf(POSITIONS))],
    ["a playback", readFlights, JSON.stringify(PLAYBACK)],
    ["Flightradar24's download", readFlights, csvOf(FR24_DOWNLOAD)],
    ["its API's tracks", readFlights, JSON.stringify([{ fr24_id: "1", tracks: objectsOf(FR24_API_TRACK) }])],
    ["a trace", readFlights, JSON.stringify(TRACE)],
    ["OpenSky's track", readFlights, JSON.stringify(OPENSKY_TRACK)],
    ["AirLabs", readFlights, JSON.stringify({ response: objectsOf(AIRLABS) })],
    ["readsb's lines", readFlights, linesOf(RECEIVER_LINES)],
    ["a BaseStation log", readFlights, BASESTATION],
    ["KML", readFlights, KML],
    ["a jet1090 log", readFlights, linesOf(JET1090)],
    ["Virtual Radar Server's lists", readFlights, linesOf(VRS_LISTS)],
    ["a workbook", readFlights, workbookOf({ Sheet1: POSITIONS })],
    ["flat weather", readWeather, JSON.stringify(objectsOf(WEATHER_TABLE))],
    ["gzip", readFlights, gzipSync(RESPONSE)],
    ["zstd", readFlights, zstdOf(RESPONSE)],
    ["UTF-16", readFlights, Buffer.from(POSITIONS_CSV, "utf16le")],
    ["forecasts", readWeather, JSON.stringify([FORECAST, FORECAST])],
    ["a weather download", readWeather, csvOf(FORECAST_ROWS)],
    ["sensor messages", readRoad, linesOf(objectsOf(SENSORS))],
  ])("%s", (_, reader, content) => survives(reader, Buffer.from(content), 100));

  test("Parquet", async () => {
    const path = await writeParquet(`from read_json('${fileOf(objectsOf(POSITIONS))}')`);
    await survives(readFlights, readFileSync(path), 20);
  });

  test("a message of any shape gives records", () => {
    const keys = fc.constantFrom(
      "states",
      "time",
      "aircraft",
      "hex",
      "now",
      "icao24",
      "lat",
      "lon",
      "topic",
      "value",
      "sensor_id",
      "speed",
      "trace",
      "timestamp",
      "path",
      "tracks",
      "fr24_id",
      "seen",
    );
    const message = fc.oneof(fc.jsonValue(), fc.dictionary(keys, fc.jsonValue({ maxDepth: 2 })));
    const property = fc.property(message, (value) => {
      for (const record of [...flightRecords(value), roadSensorRecord(value)]) {
        expect(record.problem === undefined || typeof record.original === "string").toBe(true);
      }
    });
    fc.assert(property, { seed: 6, numRuns: 500 });
  });
});

describe("damage costs only the damaged record", () => {
  test("a line cut at any point", async () => {
    for (let cut = 1; cut < RESPONSE.length; cut += 3) {
      const part = RESPONSE.slice(0, cut).trimEnd();
      for (const after of [1, 2]) {
        const records = await recordsOf(
          readFlights,
          `${RESPONSE}\n${part}\n${`${RESPONSE}\n`.repeat(after)}`,
        );
        expect(records.filter((record) => record.problem)).toEqual([{ problem: "not JSON", original: part }]);
        expect(records).toHaveLength(3 + 2 * after);
      }
    }
  });

  test("a cut array keeps its whole items and shows the cut", async () => {
    const text = JSON.stringify(STATES, null, 2);
    expect(problems(await recordsOf(readFlights, text.slice(0, -30)))).toEqual(["ok", "not JSON"]);
    expect(problems(await recordsOf(readFlights, text.slice(0, -1)))).toEqual(["ok", "ok", "not JSON"]);
  });

  test("a stray quote, a short row and a bad cell", async () => {
    const [header, row] = POSITIONS_CSV.split("\n");
    const lines = [
      header,
      row.replace("AFR", '"AFR'),
      row,
      row.slice(0, 60),
      row.replace("49.125", "north"),
      row,
    ];
    const records = await recordsOf(readFlights, lines.join("\n"));
    expect(problems(records)).toEqual([
      "unbalanced quotes",
      "ok",
      "fewer cells than columns",
      "unreadable latitude",
      "ok",
    ]);
    expect(JSON.parse(records[3].original)).toMatchObject({ icao24: "3e1234", latitude: "north" });
  });

  test("Open-Meteo's bare nan and its error after the data", async () => {
    const text = JSON.stringify([FORECAST, FORECAST]).replace("48.86", "-nan").slice(0, -1);
    const records = await recordsOf(readWeather, `${text},Unexpected error while streaming data: timeout`);
    expect(records.map((record) => record.problem ?? record.latitude)).toEqual([
      null,
      null,
      null,
      48.86,
      48.86,
      48.86,
      "not JSON",
    ]);
  });

  test("where the chunks of a stream fall makes no difference", () => {
    const text = `${RESPONSE}\n{"cut": [1,\n${JSON.stringify([{ a: 'x\\"]' }, STATES[0]], null, 2)}{"b":NaN}\n`;
    const split = (size) => {
      const splitter = new JsonSplitter();
      const chunks = text.match(new RegExp(`[^]{1,${size}}`, "g"));
      return [...chunks.flatMap((chunk) => splitter.push(chunk)), ...splitter.push()];
    };
    expect(split(text.length).slice(1)).toEqual([
      { broken: '{"cut": [1,' },
      { value: { a: 'x\\"]' } },
      { value: STATES[0] },
      { value: { b: null } },
    ]);
    for (let size = 1; size < 60; size++) expect(split(size)).toEqual(split(text.length));
  });
});

test.each([
  ["a one-line array", (rows) => JSON.stringify(objectsOf(rows))],
  ["CSV with quoted line breaks", (rows) => csvOf(rows).replace(/é+\né/g, '"$&"').replaceAll("\n", "\r\n")],
])("%s larger than any buffer streams whole", async (_, write) => {
  const name = `${"é".repeat(200)}\né`;
  const rows = Array.from({ length: 25_000 }, (_, index) => [NOON + index, name, index]);
  const { records, sizes } = await read(readRoad, write([["time", "junction", "vehicles"], ...rows]));
  expect(
    records.filter((record, index) => record.vehicles === index && record.junction === name),
  ).toHaveLength(25_000);
  expect(records).toHaveLength(25_000);
  expect(Math.max(...sizes)).toBeLessThanOrEqual(10_000);
});

test.each([
  ["nothing", " \n", /empty/],
  ["a web page", "<!DOCTYPE html><title>502</title>", /HTML/],
  [
    "an API error",
    { error: true, reason: "Daily limit \u001b[31mexceeded" },
    /error reply.*Daily limit {1}\[31mexceeded/,
  ],
  ["a cut response", RESPONSE.slice(0, 90), /cut short/],
  [
    "a cut file with one aircraft to a line",
    `{"ac":[\n${RECEIVER.aircraft.map((one) => `${JSON.stringify(one)},\n`).join("")}`,
    /cut short/,
  ],
  ["cut gzip", gzipSync(RESPONSE).subarray(0, 60), /gzip data is damaged/],
  ["cut zstd", zstdOf(RESPONSE).subarray(0, 60), /zstd data is damaged/],
  ["cut Parquet", "PAR1 and no more of it", /Parquet data is damaged/],
  ["a cut workbook", "PK\x03\x04", /zip data is damaged/],
  ["an old workbook", Buffer.from([0xd0, 0xcf, 0x11, 0xe0]), /Save it as .xlsx or CSV/],
  ["cut KML", KML.slice(0, -40), /XML is damaged/],
  ["weather", FORECAST, /Ingest it as weather/],
  ["deep nesting", '{"a":'.repeat(100_000), /64 levels/],
  ["deep nesting that is valid JSON", `${"[".repeat(100_000)}${"]".repeat(100_000)}`, /64 levels/],
  ["an endless line", POSITIONS_CSV + "x".repeat(LIMITS.csvLine + 1), /line of more than 1 MB/],
  ["too many columns", "icao24,lat,lon,".repeat(1000), /2000 columns/],
  ["a huge zstd window", Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0, 0xa0, 1, 0, 0]), /zstd window/],
])("%s is refused with the cause", async (_, content, cause) => {
  expect(await refusal((path, options) => readDataset("flights", path, options), content)).toMatch(cause);
});

test("a file that unpacks without end, and an endless JSON value, are refused", {
  tags: ["slow"],
}, async () => {
  const blanks = gzipSync(" ".repeat(MB));
  const bomb = Buffer.concat([gzipSync(RESPONSE), ...Array(200).fill(blanks)]);
  expect(await refusal(readFlights, bomb)).toMatch(/500 times its size/);
  expect(() => new JsonSplitter().push(`{"a":"${"x".repeat(LIMITS.jsonValue)}`)).toThrow(/more than 64 MB/);
});
