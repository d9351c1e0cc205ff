import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { namesOf } from "../../src/input/layout.ts";
import { readDataset } from "../../src/subjects/datasets.ts";
import { positionLayouts } from "../../src/subjects/positions/readers/table.ts";
import { NOON, RECEIVER_LINES } from "./samples.ts";
import { linesOf, read } from "./support.ts";

const readAs = (dataset, content, options) =>
  read((path) => readDataset(dataset, path, options), content, options);

/** The edition that first read each kind of table, and a file of that kind. */
const TABLES = {
  routes: [1, "routes", "id,time,callsign\n"],
  counts: [1, "road", "time,junction,vehicles\n"],
  sensors: [1, "road", "time,sensor_id,speed\n"],
  airports: [1, "airports", "iata,name\n"],
  airlines: [1, "airlines", "icao,name\n"],
  runways: [2, "runways", "airport_ident,le_ident\n"],
  aircraft: [2, "aircraft", "icao24,registration\n"],
  weather: [2, "weather", "time,latitude,longitude,rain\n"],
  metars: [2, "metars", "station,observed_at,raw_text\n"],
  sigmets: [2, "sigmets", "hazard,valid_from,valid_to,geometry\n"],
};

/** A line for each field, with the names of its column in their order. */
function namesIn(layout, edition) {
  return Object.keys(layout.fields)
    .map((field) => namesOf(layout, field, { edition }).join(" "))
    .filter(Boolean)
    .sort();
}

async function everyName(edition) {
  const positions = positionLayouts({ edition }).filter((layout) => layout.since <= edition);
  const usual = namesIn(positions.at(-1), edition);
  const lines = usual.map((line) => `flights: ${line}`);
  for (const { source, ...layout } of positions.slice(0, -1)) {
    const own = namesIn(layout, edition).filter((line) => !usual.includes(line));
    const units = `${source.system} ${source.measures.join(" ")}`;
    lines.push(...[source.marks.join(", "), units, ...own].map((line) => `${source.name}: ${line}`));
  }
  for (const [name, [first, dataset, content]] of Object.entries(TABLES)) {
    if (first > edition) continue;
    const { layout } = await readAs(dataset, content, { edition });
    lines.push(...namesIn(layout, edition).map((line) => `${name}: ${line}`));
  }
  return lines;
}

// The fixtures are what the releases knew, so never edit them. Give a new name, field or layout its `since`.
test.each([1, 2])("edition %i knows the names of its release, and no others", async (edition) => {
  const released = readFileSync(new URL(`../fixtures/editions/${edition}.txt`, import.meta.url), "utf8");
  expect(await everyName(edition)).toEqual(released.trimEnd().split("\n"));
});

describe("a file that the first edition accepted", () => {
  const table = (names, cells) => `time,lat,lon,${names}\n${NOON},48,4,${cells}\n`;

  test.each([
    [
      "keeps a column unread",
      table("icao24,baro_altitude,velocity,geom_rate", "4ca7b7,10000,230,640"),
      { units: "metric", baro_altitude: 10_000, vertical_rate: null },
    ],
    [
      "keeps its choice between two columns",
      table("icao24,flight,flight_icao", "4ca7b7,AF12,AFR12"),
      { callsign: "AF12" },
    ],
    [
      "keeps the units that were guessed before its provider was known",
      table("hex,flight_icao,alt,speed", "4ca7b7,AFR12,9000,400"),
      { units: "aviation", baro_altitude: 9000, velocity: 400 },
    ],
    [
      "keeps Flightradar24's zeros",
      table("hex,alt,gspeed,vspeed,squawk", "4ca7b7,0,12,0,0"),
      { baro_altitude: 0, squawk: "0000", on_ground: null },
    ],
    ["is still a table if a receiver wrote it", linesOf(RECEIVER_LINES), { last_contact: null }],
  ])("%s", async (_, content, record) => {
    const { records, question } = await readAs("flights", content, { edition: 1 });
    expect(question).toBeUndefined();
    expect(records[0]).toMatchObject(record);
  });

  test("keeps its date apart from its hour", async () => {
    const counts = "date,hour,junction,vehicles\n2026-02-19,12,A,5\n";
    const timeBy = async (edition) => (await readAs("road", counts, { edition })).records[0].observed_at;
    expect([await timeBy(1), await timeBy(2)]).toEqual([Date.UTC(2026, 1, 19), NOON]);
  });

  test("keeps the units of routes that look like an export", async () => {
    const routes = `flight_id,sighting_time,callsign,flight_state,baro_altitude\nf1,${NOON},AFR12,airborne,9000\n`;
    const unitsBy = async (edition) => (await readAs("routes", routes, { edition })).records[0].units;
    expect([await unitsBy(1), await unitsBy(2)]).toEqual([undefined, "metric"]);
  });

  test("keeps its reading as a batch of messages", async () => {
    const value = JSON.stringify({
      icao24: "4ca7b7",
      time: NOON,
      lat: 48,
      lon: 4,
      velocity: 9,
      roc: 1,
      vspeed: 2,
    });
    const batch = gzipSync(linesOf([{ gaps: [] }, { key: null, value, timestamp: NOON }]));
    const rateBy = async (edition) =>
      (await readAs("flights", batch, { envelope: "messages", edition })).records[0].vertical_rate;
    expect([await rateBy(1), await rateBy(2)]).toEqual([1, 2]);
  });
});
