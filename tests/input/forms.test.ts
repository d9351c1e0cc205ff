import { gzipSync } from "node:zlib";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { readFlights } from "../../src/subjects/positions/readers/index.ts";
import { readRoad } from "../../src/subjects/road/reader.ts";
import { readWeather } from "../../src/subjects/weather/readers/index.ts";
import { workbookOf } from "./packing.ts";
import {
  AIRLABS,
  BASESTATION,
  COUNTS,
  FORECAST,
  FORECAST_ROWS,
  FR24_API_TRACK,
  FR24_DOWNLOAD,
  FR24_GRANULAR,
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
import { csvOf, fileOf, linesOf, readPath, recordsOf, writeParquet, zstdOf } from "./support.ts";

const TEXT_FORMS = {
  gzip: (text) => gzipSync(text),
  "gzip in two members": (text) => Buffer.concat([gzipSync(text.slice(0, 30)), gzipSync(text.slice(30))]),
  zstd: zstdOf,
  "zstd in two frames": (text) => Buffer.concat([zstdOf(text.slice(0, 30)), zstdOf(text.slice(30))]),
  "byte-order mark": (text) => `\ufeff${text}`,
  "UTF-16 LE": (text) => iconv.encode(text, "utf-16le", { addBOM: true }),
  "UTF-16 BE with no mark": (text) => iconv.encode(text, "utf-16be"),
  "UTF-16 in gzip": (text) => gzipSync(iconv.encode(text, "utf-16le", { addBOM: true })),
  "Windows-1252": (text) => iconv.encode(text, "cp1252"),
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "blank lines": (text) => `\n${text.replaceAll("\n", "\n\n")} \n`,
  "no final line end": (text) => text.trimEnd(),
};

const mapCells = (rows, change) => rows.map((row, index) => (index === 0 ? row : row.map(change)));
const withTimes = (rows, spell) => mapCells(rows, (cell) => (cell instanceof Date ? spell(cell) : cell));
const iso = (rows) => withTimes(rows, (time) => time.toISOString());
const clock = (time) => time.toISOString().slice(11, 19);
const commas = (cell) => (typeof cell === "number" ? String(cell).replace(".", ",") : cell);
const withHeader = ([header, ...rows], rename) => csvOf(iso([header.map(rename), ...rows]));
const frameOf = (rows, column) =>
  Object.fromEntries(rows[0].map((name, at) => [name, column(rows.slice(1).map((row) => row[at]))]));

const TIMES = {
  seconds: (time) => time / 1000,
  "seconds with a fraction": (time) => `${time / 1000}.0`,
  milliseconds: (time) => Number(time),
  microseconds: (time) => `${Number(time)}000`,
  nanoseconds: (time) => `${Number(time)}000000`,
  "no zone": (time) => `2026-02-19 ${clock(time)}`,
  "an offset": (time) => `2026-02-19 ${clock(new Date(Number(time) - 9_000_000))}-02:30`,
  "day first": (time) => `19/02/2026 ${clock(time)}`,
  "day first with dots": (time) => `19.2.26 ${clock(time)}`,
  "month first with PM": (time) => `2/19/2026 ${time.getUTCHours() % 12 || 12}${clock(time).slice(2)} PM`,
  "a month name": (time) => time.toUTCString(),
  compact: (time) => `20260219${clock(time).replaceAll(":", "")}`,
};

const TABLE_FORMS = {
  ...Object.fromEntries(
    Object.entries(TEXT_FORMS).map(([name, form]) => [name, (rows) => form(csvOf(iso(rows)))]),
  ),
  ...Object.fromEntries(
    Object.entries(TIMES).map(([name, spell]) => [
      `times as ${name}`,
      (rows) => csvOf(withTimes(rows, spell)),
    ]),
  ),
  semicolons: (rows) => csvOf(iso(rows), ";"),
  tabs: (rows) => csvOf(iso(rows), "\t"),
  bars: (rows) => csvOf(iso(rows), "|"),
  "a sep= line": (rows) => `sep=^\n${csvOf(iso(rows), "^")}`,
  "decimal commas": (rows) => csvOf(mapCells(iso(rows), commas), ";"),
  "quoted decimal commas": (rows) => csvOf(mapCells(iso(rows), commas)),
  "thousands separators": (rows) =>
    csvOf(mapCells(iso(rows), (cell) => (typeof cell === "number" ? cell.toLocaleString("en-US") : cell))),
  "German numbers": (rows) =>
    csvOf(
      mapCells(iso(rows), (cell) => (typeof cell === "number" ? cell.toLocaleString("de-DE") : cell)),
      ";",
    ),
  "all cells quoted": (rows) =>
    csvOf(
      iso(rows).map((row) => row.map((cell) => `"${cell ?? ""}"`)),
      "\t",
    ),
  "quoted cells after spaces": (rows) =>
    iso(rows)
      .map((row) => `${row.map((cell) => `"${cell ?? ""}"`).join(", ")}\n`)
      .join(""),
  "upper-case header": (rows) => withHeader(rows, (name) => name.toUpperCase()),
  "spaced header": (rows) => withHeader(rows, (name) => ` ${name.replace("_", " ")} `),
  "reversed columns": (rows) => csvOf(iso(rows).map((row) => row.toReversed())),
  "a title": (rows) => `Export of 19 February; transaction, unchecked\n,,\n${csvOf(iso(rows))}`,
  "an index column": (rows) => csvOf(iso(rows).map((row, index) => [index === 0 ? "" : index - 1, ...row])),
  "R's row names": (rows) => csvOf(iso(rows).map((row, index) => (index === 0 ? row : [index, ...row]))),
  "trailing separators": (rows) => csvOf(iso(rows).map((row) => [...row, ""])),
  "two files joined": (rows) => csvOf(iso([rows[0], rows[1], rows[0], rows[2]])),
  ...Object.fromEntries(
    ["NULL", "NaN", "NA", "None", "\\N", "NO DATA", "sin datos", "hiányzik"].map((word) => [
      `nulls as ${word}`,
      (rows) => csvOf(mapCells(iso(rows), (cell) => cell ?? word)),
    ]),
  ),
  ...Object.fromEntries(
    [
      ["True", "False"],
      [1, 0],
      ["yes", "no"],
      ["t", "f"],
    ].map(([yes, no]) => [
      `booleans as ${yes}`,
      (rows) => csvOf(mapCells(iso(rows), (cell) => (cell === true ? yes : cell === false ? no : cell))),
    ]),
  ),
  "a workbook": (rows) => workbookOf({ Sheet1: rows }),
  "a workbook with a title": (rows) => workbookOf({ Sheet1: [["Export"], [], ...rows] }),
  "a JSON array": objectsOf,
  "JSON Lines": (rows) => linesOf(objectsOf(rows)),
  "JSON with nulls left out": (rows) => JSON.stringify(objectsOf(rows), (_, value) => value ?? undefined),
  "JSON with NaN": (rows) => JSON.stringify(objectsOf(rows)).replaceAll("null", "NaN"),
  "pretty objects in a row": (rows) =>
    objectsOf(rows)
      .map((row) => JSON.stringify(row, null, 2))
      .join(""),
  "a wrapped list": (rows) => ({ count: 2, results: objectsOf(rows) }),
  "pandas by columns": (rows) => frameOf(rows, (cells) => ({ ...cells })),
  "pandas as lists": (rows) => frameOf(rows, (cells) => cells),
  "pandas by index": (rows) => ({ ...objectsOf(rows) }),
  "pandas split": ([columns, ...data]) => ({ columns, index: [0, 1], data }),
  "a kcat dump": (rows) =>
    linesOf(
      objectsOf(rows).map((row, offset) => ({ topic: "t", offset, ts: 1, payload: JSON.stringify(row) })),
    ),
};

describe.each([
  {
    name: "positions",
    reader: readFlights,
    rows: POSITIONS,
    expected: [
      {
        observation_time: NOON,
        icao24: "3e1234",
        origin_country: "Côte d’Ivoire",
        latitude: 49.125,
        baro_altitude: 1234.5,
        on_ground: false,
        squawk: "0020",
        units: "metric",
      },
      { icao24: "004506", callsign: null, longitude: -0.5, baro_altitude: null, on_ground: true },
    ],
  },
  {
    name: "junction counts",
    reader: readRoad,
    rows: COUNTS,
    expected: [
      { observed_at: NOON, junction: "Étoile", vehicles: 1250, record_id: "020260219121" },
      { junction: "007", vehicles: null },
    ],
  },
  {
    name: "sensor messages",
    reader: readRoad,
    rows: SENSORS,
    expected: [
      { observed_at: NOON, sensor_id: "1e5", average_speed: 28.125, traffic_density: 80 },
      { traffic_density: null },
    ],
  },
  {
    name: "Flightradar24's API track",
    reader: readFlights,
    rows: FR24_API_TRACK,
    expected: [{ on_ground: true }, { baro_altitude: 5000, units: "aviation" }],
  },
  {
    name: "AirLabs",
    reader: readFlights,
    rows: AIRLABS,
    expected: [{ velocity: 6.25 }, { baro_altitude: 1524, units: "metric" }],
  },
  {
    name: "flat weather",
    reader: readWeather,
    rows: WEATHER_TABLE,
    expected: [{ weather_time: NOON, temperature_2m: 4.125 }, { rain: null }],
  },
])("$name", ({ reader, rows, expected }) => {
  const clean = () => recordsOf(reader, csvOf(iso(rows)));

  test("the clean file", async () => {
    expect(await clean()).toMatchObject(expected);
  });

  test.each(Object.keys(TABLE_FORMS))("%s", async (form) => {
    expect(await recordsOf(reader, TABLE_FORMS[form](rows))).toEqual(await clean());
  });

  test("Parquet", async () => {
    const path = await writeParquet(`from read_json('${fileOf(objectsOf(rows))}')`);
    expect((await readPath(reader, path)).records).toEqual(await clean());
  });
});

describe.each([
  ["an OpenSky response", readFlights, JSON.stringify({ time: NOON / 1000, states: STATES }, null, 1), 2],
  ["a receiver's file", readFlights, JSON.stringify(RECEIVER, null, 1), 2],
  ["a playback", readFlights, JSON.stringify(PLAYBACK, null, 1), 2],
  ["Flightradar24's download", readFlights, csvOf(FR24_DOWNLOAD), 2],
  ["a trace", readFlights, JSON.stringify(TRACE, null, 1), 2],
  ["OpenSky's track", readFlights, JSON.stringify(OPENSKY_TRACK, null, 1), 2],
  ["readsb's lines", readFlights, linesOf(RECEIVER_LINES), 2],
  ["a BaseStation log", readFlights, BASESTATION, 2],
  ["KML", readFlights, KML, 2],
  ["a jet1090 log", readFlights, linesOf(JET1090), 2],
  ["Virtual Radar Server's list", readFlights, JSON.stringify(VRS_LISTS[1], null, 1), 1],
  ["granular data", readFlights, csvOf(FR24_GRANULAR), 2],
  ["an Open-Meteo reply", readWeather, JSON.stringify(FORECAST, null, 1), 3],
  ["an Open-Meteo download", readWeather, csvOf(FORECAST_ROWS), 3],
])("%s", (_, reader, text, length) => {
  test.each(Object.keys(TEXT_FORMS))("%s", async (form) => {
    const records = await recordsOf(reader, TEXT_FORMS[form](text));
    expect(records).toHaveLength(length);
    expect(records).toEqual(await recordsOf(reader, text));
  });
});

test.each([
  ["as it comes", csvOf(FORECAST_ROWS)],
  [
    "with decimal commas",
    csvOf(
      FORECAST_ROWS.map((row) => row.map(commas)),
      ";",
    ),
  ],
  ["under a title", `Paris\n${csvOf(FORECAST_ROWS, "\t")}`],
  ["with padded rows", csvOf(FORECAST_ROWS.map((row) => Array.from({ length: 5 }, (_, at) => row[at])))],
  ["with a spreadsheet's dates", csvOf(FORECAST_ROWS).replaceAll("2026-02-19T", "19/02/2026 ")],
])("Open-Meteo's download %s equals its JSON", async (_, text) => {
  expect(await recordsOf(readWeather, text)).toEqual(await recordsOf(readWeather, FORECAST));
});

test.each([
  ["a bare array", STATES],
  ["one vector to a line", linesOf(STATES)],
  ["CSV with no header", csvOf(STATES)],
  [
    "CSV with pandas' numbered columns",
    csvOf([["", ...STATES[0].keys()], ...STATES.map((state, index) => [index, ...state])]),
  ],
  ["JSON with pandas' numbered columns", STATES.map((state) => ({ ...state }))],
  ["pandas' numbered frame", { ...STATES[0].map((_, at) => ({ ...STATES.map((state) => state[at]) })) }],
  ["vectors of strings", STATES.map((state) => state.map((value) => value?.toString()))],
  ["a response under a collector's key", { fetched: "today", data: { states: STATES } }],
])("states as %s equal a response with no time", async (_, content) => {
  expect(await recordsOf(readFlights, content)).toEqual(await recordsOf(readFlights, { states: STATES }));
});
