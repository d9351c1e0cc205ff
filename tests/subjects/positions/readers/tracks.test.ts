import { describe, expect, test } from "vitest";
import { readFlights } from "../../../../src/subjects/positions/readers/index.ts";
import { workbookOf } from "../../../input/packing.ts";
import {
  AIRLABS,
  BASESTATION,
  DUMP1090_LOG,
  FR24_API_TRACK,
  FR24_DOWNLOAD,
  FR24_GRANULAR,
  FR24_HISTORY,
  JET1090,
  KML,
  NOON,
  OPENSKY_TRACK,
  objectsOf,
  PLAYBACK,
  RECEIVER_LINES,
  SPIRE,
  TRACE,
  VRS_AIRCRAFT,
  VRS_LISTS,
} from "../../../input/samples.ts";
import { csvOf, linesOf, read, recordsOf, refusal } from "../../../input/support.ts";
import { flightRecords } from "../../../support/flight-records.ts";

const STAND_IN = expect.stringMatching(/^track-[0-9a-f]{10}$/);
const IDENTITY = { registration: "F-TEST", aircraft_type: "A320" };
const API_TRACKS = [{ fr24_id: "3a0b1c2d", tracks: objectsOf(FR24_API_TRACK) }];
const AIRLABS_REPLY = { request: { lang: "en" }, response: objectsOf(AIRLABS) };
const DETAILS = {
  identification: { id: "3a0b1c2d", callsign: "AFR12" },
  aircraft: { hex: "39ABCD", registration: "F-TEST", model: { code: "A320" } },
  trail: [
    { lat: 49.05, lng: 2.4, alt: 5000, spd: 250, ts: NOON / 1000 + 60 },
    { lat: 49, lng: 2.5, alt: 0, spd: 12, ts: NOON / 1000 },
  ],
};
const WAYPOINTS = {
  flight: "AFR12",
  icao24: "39abcd",
  waypoints: OPENSKY_TRACK.path.map(([t, lat, lon, alt_m]) => ({ t, lat, lon, alt_m })),
};
const SPELT_OUT =
  "Hex,Registration Number,Flag,Latitude,Longitude,Altitude,Direction,Speed,Vertical Speed,Flight ICAO,Aircraft ICAO,Updated";

/** In time order, in metres and m/s. */
function metric(records) {
  return records
    .toSorted((a, b) => a.observation_time - b.observation_time)
    .map((record) => {
      const [foot, knot] = record.units === "aviation" ? [0.3048, 1852 / 3600] : [1, 1];
      return {
        ...record,
        metres: Math.round(record.baro_altitude * foot),
        speed: Math.round(record.velocity * knot),
      };
    });
}

test.each([
  [
    "a playback",
    PLAYBACK,
    { icao24: "39ABCD", on_ground: true, baro_altitude: null, squawk: null, ...IDENTITY },
    129,
  ],
  ["a trail", DETAILS, { icao24: "39ABCD", on_ground: true, ...IDENTITY }, 129],
  ["a download", csvOf(FR24_DOWNLOAD), { icao24: STAND_IN, on_ground: true }, 129],
  ["the API's tracks", API_TRACKS, { icao24: STAND_IN, on_ground: true, position_source: 0 }, 129],
  ["a trace", TRACE, { icao24: "39abcd", on_ground: true, category: 4, ...IDENTITY }, 129],
  ["readsb's lines", linesOf(RECEIVER_LINES), { icao24: "39abcd", on_ground: true, ...IDENTITY }, 129],
  ["a BaseStation log", BASESTATION, { icao24: "39ABCD", on_ground: true, callsign: null }, 129],
  ["a jet1090 log", linesOf(JET1090), { icao24: "39abcd", on_ground: true, callsign: null }, 129],
  [
    "Virtual Radar Server's lists",
    linesOf(VRS_LISTS),
    { icao24: "39ABCD", on_ground: true, ...IDENTITY },
    129,
  ],
  ["its aircraft as CSV", csvOf(VRS_AIRCRAFT), { icao24: "39ABCD", on_ground: true, ...IDENTITY }, 129],
  ["Spire's table", csvOf(SPIRE), { icao24: "39ABCD", on_ground: true, ...IDENTITY }, 129],
  ["historical positions", csvOf(FR24_HISTORY), { icao24: STAND_IN, baro_altitude: null }, 129],
  ["granular data", csvOf(FR24_GRANULAR), { icao24: "39abcd", on_ground: true, squawk: null }, 129],
  [
    "dump1090's log",
    csvOf(DUMP1090_LOG),
    { baro_altitude: null, velocity: null, true_track: null, on_ground: null },
    129,
  ],
  ["OpenSky's track", OPENSKY_TRACK, { icao24: "39abcd", on_ground: true }, 0],
  ["named waypoints", WAYPOINTS, { icao24: "39abcd" }, 0],
  ["AirLabs", AIRLABS_REPLY, { icao24: "39ABCD", ...IDENTITY }, 129],
  ["AirLabs in a workbook", workbookOf({ Sheet1: AIRLABS.with(0, SPELT_OUT.split(",")) }), IDENTITY, 129],
  ["KML", KML, { icao24: STAND_IN }, 0],
])("%s gives the flight's positions, and needs no flag", async (_, content, first, speed) => {
  const { records, question } = await read(readFlights, content);
  expect(question).toBeUndefined();
  expect(metric(records)).toMatchObject([
    { observation_time: NOON, latitude: 49, longitude: 2.5, ...first },
    {
      observation_time: NOON + 60_000,
      icao24: records[0].icao24,
      callsign: "AFR12",
      latitude: 49.05,
      metres: 1524,
      speed,
    },
  ]);
});

test.each([
  [PLAYBACK],
  [API_TRACKS],
  [TRACE],
  [OPENSKY_TRACK],
  [AIRLABS_REPLY],
  [RECEIVER_LINES],
  [VRS_LISTS],
])("a message gives what a file does: %#", async (value) => {
  expect(flightRecords(JSON.parse(JSON.stringify(value)))).toEqual(await recordsOf(readFlights, value));
});

describe("a stand-in address", () => {
  const addressesOf = async (content, options) =>
    (await recordsOf(readFlights, content, options)).map((record) => record.icao24);

  test("is the same in every copy of a track, and is reported", async () => {
    const { records, notes } = await read(readFlights, csvOf(FR24_DOWNLOAD));
    expect(notes).toEqual([expect.stringContaining(`${records[0].icao24} stands in`)]);
    for (const copy of [API_TRACKS, KML]) expect((await addressesOf(copy))[0]).toBe(records[0].icao24);
  });

  test("differs between flights that were joined in one file", async () => {
    const other = [NOON / 1000 + 30, "", "BAW1", "51.5,-0.4", 3000, 180, 90];
    const [a, b, c] = await addressesOf(
      csvOf([FR24_DOWNLOAD[0], FR24_DOWNLOAD[2], other, FR24_DOWNLOAD[2].with(0, NOON / 1000 + 90)]),
    );
    expect([a === b, a === c]).toEqual([false, true]);
  });

  test.each([[csvOf(FR24_DOWNLOAD)], [API_TRACKS], [KML]])("gives way to --set: %#", async (content) => {
    const { records, notes } = await read(readFlights, content, { set: { icao24: "3c6444" } });
    expect(records.map((record) => record.icao24)).toEqual(["3c6444", "3c6444"]);
    expect(notes).toEqual([]);
  });

  test("is not given to a table that may hold many aircraft", async () => {
    expect(await refusal(readFlights, `time,lat,lon,altitude_m\n${NOON},1,2,3\n`)).toMatch(/--set icao24=/);
  });
});

test("a trace keeps its details until a new leg, and its geometric altitudes apart", async () => {
  const trace = [...TRACE.trace, [50_000, 50, 3, 900, 100, 10, 2 + 8, 0, null], "cut"];
  expect((await recordsOf(readFlights, { ...TRACE, trace })).slice(1)).toMatchObject([
    { squawk: "1000", geo_altitude: 5100, vertical_rate: 1920, position_source: 2 },
    { callsign: null, squawk: null, baro_altitude: null, geo_altitude: 900 },
    { problem: expect.any(String) },
  ]);
});

test("a BaseStation log forgets an old speed, rejects other lines, and takes --timezone", async () => {
  const late = BASESTATION.split("\n")[3].replaceAll("12:01:00", "12:05:00").replace("5000", "6000H");
  const log = `${BASESTATION}STA,,1,1,39ABCD,1\nMSG,3,1,1,39A\n${late}\n`;
  expect((await recordsOf(readFlights, log, { timezone: "Europe/Paris" })).slice(2)).toMatchObject([
    { problem: "not a BaseStation message" },
    {
      observation_time: NOON - 55 * 60_000,
      callsign: "AFR12",
      velocity: null,
      baro_altitude: null,
      geo_altitude: 6000,
    },
  ]);
});

test("KML with a placemark to each point is one track, and one without times is refused", async () => {
  const point = (time, place) =>
    `<Placemark><TimeStamp><when>${time}</when></TimeStamp><Point><coordinates>${place}</coordinates></Point></Placemark>`;
  const file = `<kml>${point("2026-02-19T12:00:00Z", "2.5,49,119")}${point("2026-02-19T12:01:00Z", "2.4,49.05,1524")}</kml>`;
  const track = await recordsOf(readFlights, KML);
  expect(await recordsOf(readFlights, file)).toEqual(track.map((record) => ({ ...record, callsign: null })));
  expect(await refusal(readFlights, KML.replace(/<when>.*/g, ""))).toMatch(/KML file without times/);
});

test.each([
  ["absolute", 1524],
  ["relativeToGround", null],
  ["clampToGround", null],
])("a KML height that is %s gives the altitude %s", async (mode, altitude) => {
  const tag = `<altitudeMode>${mode}</altitudeMode>`;
  const many = KML.replace(/<gx:Track>.*<\/gx:Track>/s, `<gx:MultiTrack>${tag}$&</gx:MultiTrack>`);
  for (const file of [KML.replace("<gx:Track>", `$&${tag}`), many]) {
    expect((await recordsOf(readFlights, file))[1].baro_altitude).toBe(altitude);
    expect((await recordsOf(readFlights, file, { edition: 2 }))[1].baro_altitude).toBe(1524);
  }
});
