import { describe, expect, test } from "vitest";
import { readDataset } from "../../src/subjects/datasets.ts";
import { readFlights } from "../../src/subjects/positions/readers/index.ts";
import { readRoad, roadSensorRecord } from "../../src/subjects/road/reader.ts";
import { readWeather } from "../../src/subjects/weather/readers/index.ts";
import { flightRecords } from "../support/flight-records.ts";
import { FORECAST, KML, NOON, STATES, TRACE } from "./samples.ts";
import { csvOf, read, recordsOf, refusal } from "./support.ts";

const reader = (dataset) => (path, options) => readDataset(dataset, path, options);
const positions = (names, ...rows) =>
  csvOf([["time", "lat", "lon", ...names], ...rows.map((row) => [NOON, 48, 2, ...row])]);

describe("units", () => {
  test("a name's last letter is no unit, but its last word is", async () => {
    const file = positions(["hex", "alt_baro", "alt_geom"], ["abc123", 38_975, 40_250]);
    expect(await recordsOf(readFlights, file)).toMatchObject([{ geo_altitude: 40_250, units: "aviation" }]);
    const mapped = (name) =>
      recordsOf(readFlights, positions(["icao24", name], ["abc123", 1000]), {
        map: { baro_altitude: name },
        units: "aviation",
      });
    expect((await mapped("Maximum"))[0].baro_altitude).toBe(1000);
    expect((await mapped("Höhe [m]"))[0].baro_altitude).toBeCloseTo(3280.84);
  });

  test.each([
    ["altitude", "metric"],
    ["altitude_ft", "aviation"],
  ])("beside %s, a plain speed is %s, with a warning", async (name, units) => {
    const { question, notes, records } = await read(
      readFlights,
      positions(["icao24", name, "speed"], ["abc123", 900, 80]),
    );
    expect([question, records[0].units, notes.join()]).toEqual([
      undefined,
      units,
      expect.stringContaining("--units"),
    ]);
  });

  test.each([[["hex", "alt", "speed"]], [["icao24", "baro_altitude", "ground_speed"]]])(
    "%j is no provider's layout, so the user is asked",
    async (names) => {
      const file = positions(names, ["abc123", 900, 80]);
      expect((await read(readFlights, file)).question.message).toMatch(
        /speed".*--units metric.*--units aviation/,
      );
      expect((await read(readFlights, file, { units: "metric" })).question).toBeUndefined();
    },
  );

  test("vert_rate is dump1090's here, and OpenSky's there", async () => {
    const old = positions(["hex", "flight", "altitude", "speed", "vert_rate"], ["abc123", "A1", 900, 80, 64]);
    const historical = positions(["icao24", "baroaltitude", "velocity", "vertrate"], ["abc123", 900, 80, 1]);
    expect(await read(readFlights, old)).toMatchObject({ records: [{ units: "aviation" }] });
    expect(await read(readFlights, historical)).toMatchObject({ records: [{ units: "metric" }] });
  });

  test("each JSON record has the unit of its own key", async () => {
    const row = { time: NOON, icao24: "abc123", lat: 1, lon: 2 };
    const records = await recordsOf(readFlights, [
      { ...row, altitude_m: 1000 },
      { ...row, altitude_ft: 1000 },
    ]);
    expect(records.map((record) => record.units)).toEqual(["metric", "aviation"]);
  });

  test("a message whose names point two ways is rejected", () => {
    expect(flightRecords({ hex: "abc123", lat: 1, lon: 2, alt: 9000 })).toMatchObject([
      { problem: "unknown units" },
    ]);
  });

  test("routes under the lake's names are asked about", async () => {
    const file = `flight_id,time,callsign,baro_altitude\nf1,${NOON},AFR1,9000\n`;
    expect((await read(reader("routes"), file)).question.message).toMatch(/--units/);
  });
});

describe("missing values", () => {
  const names = ["icao24", "callsign", "baro_altitude", "on_ground", "squawk"];

  test.each(["NO DATA", "keine Daten", "нет данных", "无数据", "enginn gögn", "M"])(
    "%s fills gaps",
    async (word) => {
      const file = positions(
        names,
        ["abc123", word, 900, word, word],
        ["abc124", "AFR1", word, true, "1000"],
      );
      expect(await recordsOf(readFlights, file)).toMatchObject([
        { callsign: null, baro_altitude: 900, on_ground: null, squawk: null },
        { callsign: "AFR1", baro_altitude: null, squawk: "1000" },
      ]);
      const message = { icao24: "abc123", callsign: word, lat: 1, lon: 2, baro_altitude: word };
      expect(flightRecords(message)).toMatchObject([{ callsign: null, baro_altitude: null }]);
    },
  );

  test("a word that only its place shows to be a gap is reported, and a column of words is not gaps", async () => {
    expect((await read(readRoad, `time,junction,vehicles\n${NOON},1,Ausfall\n`)).notes).toEqual([
      expect.stringContaining('"Ausfall"'),
    ]);
    const words = [..."abcdefg"].map((letter) => [NOON, 1, `word ${letter}`]);
    const records = await recordsOf(readRoad, csvOf([["time", "junction", "vehicles"], ...words]));
    expect(records.at(-1).problem).toBe("unreadable vehicles");
  });

  test("providers' own replies have gaps too", () => {
    const state = STATES[0].with(1, "NO DATA").with(14, "None");
    const aircraft = [{ hex: "abc123", flight: "unknown", alt_baro: "N/A", squawk: "d276" }];
    for (const message of [{ states: [state] }, { now: NOON, aircraft }]) {
      expect(flightRecords(message)).toMatchObject([{ callsign: null, squawk: null }]);
    }
  });

  test("NAN, NAT and NA are codes where a field has such codes", async () => {
    const routes = `id,time,origin,destination,airline_iata,airline_icao,registration\nf1,${NOON},NAT,NAN,NA,NAT,NA\nf2,${NOON},NaN,NA,nan,N/A,\n`;
    expect(await recordsOf(reader("routes"), routes)).toMatchObject([
      {
        origin_iata: "NAT",
        destination_iata: "NAN",
        airline_iata: "NA",
        airline_icao: "NAT",
        registration: null,
      },
      { origin_iata: null, destination_iata: null, airline_iata: null, airline_icao: null },
    ]);
    expect(await recordsOf(reader("airports"), "iata,icao\nNAN,NFFN\n")).toMatchObject([{ iata: "NAN" }]);
    expect(await recordsOf(reader("airlines"), "iata,icao\nNA,NAT\n")).toMatchObject([
      { iata: "NA", icao: "NAT" },
    ]);
    expect(roadSensorRecord({ sensor_id: "NA", speed: 50 }).sensor_id).toBe("NA");
    expect(flightRecords([STATES[0].with(1, "NAT     ")])[0].callsign).toBe("NAT");
  });

  test("but not in a file that writes NA among its numbers", async () => {
    const file = `id,time,callsign,airline_iata,altitude\nf1,${NOON},AFR1,NA,100\nf2,${NOON},AFR2,AF,NA\n`;
    expect((await recordsOf(reader("routes"), file))[0].airline_iata).toBeNull();
  });
});

describe("a time in several columns", () => {
  const timesOf = async (names, rows, options) =>
    (
      await recordsOf(
        readRoad,
        csvOf([[...names, "Junction", "Vehicles"], ...rows.map((row) => [...row, 1, 5])]),
        options,
      )
    ).map((record) => new Date(record.observed_at).toISOString().slice(0, 16));

  test.each([
    [["Date", "Hour"], ["2026-02-19", 7], "07:00"],
    [["Date", "Hour"], ["2026-02-19 00:00:00", "7.0"], "07:00"],
    [["Date", "Hour"], [NOON - 43_200_000, 7], "07:00"],
    [["Date", "Hour"], ["19/02/2026", "07:00-08:00"], "07:00"],
    [["Date", "Time"], ["02/19/2026", "7:05 PM"], "19:05"],
    [["Datum", "Uhrzeit"], ["19.02.2026", "07:05:00"], "07:05"],
    [["Date", "Heure"], ["19/02/2026", "7h05"], "07:05"],
    [["Date", "Hour", "Minute"], [20260219, 7, 5], "07:05"],
    [["Year", "Month", "Day", "Hour"], [2026, 2, 19, 7], "07:00"],
    [["Date", "Time"], ["2026-02-18", NOON], "12:00"],
    [["Date", "Hour"], ["2026-02-19 07:30", 8], "07:30"],
    [["DateTime", "Date", "Hour"], ["2026-02-19 07:30", "2026-02-19", 7], "07:30"],
  ])("%j as %j", async (names, row, time) => {
    expect(await timesOf(names, [row])).toEqual([`2026-02-19T${time}`]);
  });

  test("15 is a quarter past midnight in a column that also has 100", async () => {
    expect(
      await timesOf(
        ["Date", "Time"],
        [
          ["2026-02-19", 15],
          ["2026-02-19", 100],
        ],
      ),
    ).toEqual(["2026-02-19T00:15", "2026-02-19T01:00"]);
  });

  test("a day number is joined too", async () => {
    expect(await timesOf(["Date", "Hour"], [[46_054, 7]], { dateFormat: "excel" })).toEqual([
      "2026-02-01T07:00",
    ]);
  });

  test("--map joins any columns, in the user's zone", async () => {
    const options = { map: { observed_at: "Päivä+Kello" }, timezone: "Europe/Helsinki", dateFormat: "dmy" };
    expect(await timesOf(["Kello", "Päivä"], [["14:00", "1.2.2026"]], options)).toEqual(["2026-02-01T12:00"]);
    expect(await refusal(readRoad, "time,a,b,count\n1,2,3,4\n", { map: { junction: "a+b" } })).toMatch(
      /only for a time/,
    );
  });

  test("in other datasets too, but not in place of a last contact", async () => {
    const file = (more) =>
      `icao24,lat,lon,date,hour${more && ",last_contact"}\nabc123,1,2,2026-02-19,12${more && `,${more}`}\n`;
    expect((await recordsOf(readFlights, file("")))[0].observation_time).toBe(NOON);
    expect((await recordsOf(readFlights, file(NOON + 5000)))[0].observation_time).toBe(NOON + 5000);
    expect(
      (await recordsOf(reader("routes"), "id,callsign,date,time\nf,A1,2026-02-19,12:00\n"))[0].sighting_time,
    ).toBe(NOON);
  });
});

describe("--set", () => {
  test("gives what a file lacks, and only that", async () => {
    const { records } = await read(readRoad, `time,vehicles\n${NOON},5\n`, { set: { junction: "Étoile" } });
    expect(records).toMatchObject([{ junction: "Étoile", vehicles: 5 }]);
    const states = await recordsOf(readFlights, { states: STATES }, { set: { callsign: "MINE" } });
    expect(states.map((record) => record.callsign)).toEqual(["AFR12", "MINE"]);
  });

  test("a mistake is named", async () => {
    const file = `time,junction\n${NOON},1\n`;
    expect(await refusal(readRoad, file, { set: { vehicle: "5" } })).toMatch(
      /--set names.*Did you mean "vehicles"/,
    );
    expect(await refusal(readRoad, file, { set: { vehicles: "many" } })).toMatch(/"many". Give it a number/);
  });
});

describe("Open-Meteo saved from pandas", () => {
  const set = { latitude: "48.86", longitude: "2,34" };
  const file = (name, minutes) =>
    csvOf([
      ["", "date", name, "rain"],
      [0, "2026-02-19 12:00:00+00:00", 40, 1],
      [1, NOON + minutes * 60_000, 41, 2],
    ]);

  test("needs its place, and says which units it took", async () => {
    expect(await refusal(readWeather, file("temperature_2m", 60))).toMatch(/--set latitude=/);
    const { records, notes } = await read(readWeather, file("temperature_2m", 60), { set });
    expect(records[0]).toMatchObject({
      weather_time: NOON,
      longitude: 2.34,
      rain: 1,
      interval_seconds: 3600,
      weather_kind: "hourly",
    });
    expect(notes).toEqual([expect.stringContaining("--set temperature_2m_unit=")]);
  });

  test("takes a unit from a name, and the period of its rain from its step", async () => {
    expect((await recordsOf(readWeather, file("temperature_2m (°F)", 15), { set }))[0]).toMatchObject({
      temperature_2m_unit: "°F",
      interval_seconds: 900,
    });
  });

  test("daily values are not hours", async () => {
    const daily = "date,weather_code,temperature_2m_max\n2026-02-19,95,9\n2026-02-20,3,8\n";
    expect(await refusal(readWeather, daily, { set })).toMatch(/each day/);
  });
});

test.each([
  ["weather", KML, /is a KML file.*as flights/],
  ["flights", "<?xml version='1.0'?><gpx></gpx>", /GPX/],
  ["flights", "<Error><Code>AccessDenied</Code></Error>", /error reply.*AccessDenied/],
  ["flights", "METAR LFPG 191200Z 27010KT 9999 FEW030 08/02 Q1020\n", /holds METARs/],
  ["road", [{ icaoId: "LFPG", rawOb: "LFPG 191200Z" }], /holds METARs/],
  ["routes", TRACE, /as flights/],
  ["airports", FORECAST, /as weather/],
  ["flights", "%PDF-1.7", /PDF/],
])("ingest %s names what a file really is: %#", async (dataset, content, cause) => {
  expect(await refusal(reader(dataset), content)).toMatch(cause);
});
