import { randomBytes } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { Tinypool } from "tinypool";
import { expect, test, vi } from "vitest";
import { ingest } from "../../src/engine/raw/ingest.ts";
import { MB } from "../../src/input/limits.ts";
import { DATASETS, datasetArrivals } from "../../src/subjects/datasets.ts";
import { tarOf, workbookOf } from "../input/packing.ts";
import * as sample from "../input/samples.ts";
import { csvOf, fileOf, linesOf, writeParquet } from "../input/support.ts";
import { bytesOf, testLake } from "../support/lake.ts";
import { standingArchive, standingFiles } from "../support/standing-data.ts";
import { temporaryFolder } from "../support/temporary.ts";
import { cacheCsv, pirep } from "./aloft/support.ts";
import { box, feature, sigmet } from "./hazards/support.ts";
import { details, epoch, iso } from "./routes/support.ts";

const METAR = "LFPG 191200Z 24010KT 9999 FEW020 12/05 Q1008";
const { NOON, objectsOf } = sample;
const isoCsv = (rows) =>
  csvOf(rows.map((row) => row.map((cell) => (cell instanceof Date ? cell.toISOString() : cell))));
const parquetOf = async (rows) =>
  readFileSync(await writeParquet(`from read_json('${fileOf(objectsOf(rows))}')`));
const tablesOf = async (rows) => [
  isoCsv(rows),
  objectsOf(rows),
  workbookOf({ Sheet1: rows }),
  await parquetOf(rows),
];

/** The first of each dataset is text. */
// biome-ignore format: a list of layouts
const LAYOUTS = {
  flights: async () => [
    ...(await tablesOf(sample.POSITIONS)),
    { time: NOON / 1000, states: sample.STATES }, sample.STATES, sample.RECEIVER, linesOf(sample.RECEIVER_LINES),
    gzipSync(JSON.stringify(sample.TRACE)), sample.PLAYBACK, sample.OPENSKY_TRACK, sample.BASESTATION, sample.KML,
    [{ fr24_id: "1", tracks: objectsOf(sample.FR24_API_TRACK) }], { request: {}, response: objectsOf(sample.AIRLABS) },
    linesOf(sample.JET1090), linesOf(sample.VRS_LISTS),
    ...[sample.FR24_DOWNLOAD, sample.FR24_HISTORY, sample.FR24_GRANULAR, sample.SPIRE, sample.DUMP1090_LOG].map(isoCsv),
  ],
  weather: async () => [sample.FORECAST, csvOf(sample.FORECAST_ROWS), ...(await tablesOf(sample.WEATHER_TABLE))],
  metars: async () => [
    `2026/02/19 12:00\n${METAR}\n`,
    [{ icaoId: "LFPG", obsTime: NOON / 1000, rawOb: METAR }],
    { type: "FeatureCollection", features: [{ properties: { obsTime: NOON / 1000, rawOb: METAR } }] },
    ...(await tablesOf([["station", "valid", "metar"], ["LFPG", new Date(NOON), METAR]])),
  ],
  routes: async () => [
    details("3a000001", 0),
    { result: { response: { data: { flight: { ...details("3a000002", 0), track: [{ latitude: 49, longitude: 2, timestamp: epoch(0) }] } } } } },
    { full_count: 1, "3a000003": ["3965A1", 49, 2, 270, 35_000, 450, "1000", "F-X", "B77W", "F-TEST", epoch(0), "CDG", "JFK", "AF6", 0, 0, "AFR6", 0, "AFR"] },
    { data: [{ fr24_id: "3a000004", callsign: "AFR6", timestamp: iso(0), orig_iata: "CDG", dest_iata: "JFK" }] },
    ...(await tablesOf([["flight_id", "sighting_time", "origin_iata", "destination_iata"], ["x1", new Date(NOON), "CDG", "JFK"]])),
  ],
  sigmets: async () => [[sigmet()], { type: "FeatureCollection", features: [feature({ type: "Polygon", coordinates: [box(1, 47, 3, 49)] })] }],
  pireps: async () => [cacheCsv([{}]), ...(await tablesOf([["obsTime", "lat", "lon", "fltLvl", "rawOb"], [new Date(NOON), 48, 2, 350, "UA /TB MOD"]])), [pirep("/IC LGT")]],
  road: async () => [...(await tablesOf(sample.COUNTS)), linesOf(objectsOf(sample.SENSORS))],
  airports: async () => [
    ...(await tablesOf([["icao", "name", "lat", "lon"], ["ZZZA", "Invented Field", 47, 1]])),
    '1,"Invented Strip","Nowhere","France","ZZB","ZZZB",47,2,100,1,"E","Europe/Paris"\n',
  ],
  airlines: async () => [
    ...(await tablesOf([["icao", "name"], ["ZZZ", "Invented Air"]])),
    '1,"Invented Wings",\\N,"Z1","ZZY","WINGS","France","Y"\n',
  ],
  runways: () => tablesOf([
    ["airport_ident", "le_ident", "le_latitude_deg", "le_longitude_deg", "he_ident", "he_latitude_deg", "he_longitude_deg"],
    ["ZZZA", "09L", 47.2, 1.085, "27R", 47.2, 1.115],
  ]),
  aircraft: async () => [
    ...(await tablesOf([["icao24", "registration"], ["abc123", "F-ZZZZ"]])),
    "'icao24','registration'\n'abc124','F-ZZZY'\n",
  ],
};

/** Ingests the paths, and gives what became of each file, and whether worker threads read them. */
async function ingested(dataset, paths, threads) {
  const { context, run, contents } = await testLake({ settings: { "engine.threads": threads } });
  const threaded = vi.spyOn(Tinypool.prototype, "run").mockClear();
  const results = await ingest(context, dataset, await datasetArrivals(dataset, paths, {}, context.log));
  expect(results.filter(({ file }) => !(file?.records > 0))).toEqual([]);
  expect(threaded.mock.calls.length > 0).toBe(threads > 1);
  await run({ layers: ["formatted"] });
  return [
    results.map(({ file, notes }) => [file.format, file.records, file.data_from, notes]),
    await contents(),
  ];
}

function folderOf(files: Record<string, Buffer>): string {
  const folder = temporaryFolder();
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(folder, name), bytes);
  return folder;
}

test.each(DATASETS.filter((name) => name !== "standing-data"))(
  "every layout of %s loads from a large folder and a large archive, as it does without threads",
  { tags: ["slow"] },
  async (dataset) => {
    const layouts = (await LAYOUTS[dataset]()).map(bytesOf);
    const ballast = Buffer.concat([layouts[0], Buffer.from(`${" ".repeat(1023)}\n`.repeat((8 * MB) / 1024))]);
    const files = Object.fromEntries(
      [...layouts, ballast].map((bytes, index) => [`file-${index + 10}`, bytes]),
    );
    const expected = await ingested(dataset, [folderOf(files)], 1);
    expect(expected[0]).toHaveLength(layouts.length + 1);
    expect(await ingested(dataset, [folderOf(files)], 2)).toEqual(expected);
    expect(await ingested(dataset, [fileOf(await tarOf(files))], 2)).toEqual(expected);
  },
);

test("a large folder of standing data loads as it does without threads", { tags: ["slow"] }, async () => {
  const large = (date) => standingArchive({ date }, { ...standingFiles(), "logo.png": randomBytes(5 * MB) });
  const folder = folderOf({ "a.tar.gz": await large("2024-01-01"), "b.tar.gz": await large("2024-02-01") });
  expect(await ingested("standing-data", [folder], 2)).toEqual(await ingested("standing-data", [folder], 1));
});
