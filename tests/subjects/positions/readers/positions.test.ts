import { describe, expect, test } from "vitest";
import { readFlights } from "../../../../src/subjects/positions/readers/index.ts";
import { NOON, RECEIVER, STATES } from "../../../input/samples.ts";
import { csvOf, read, recordsOf, refusal } from "../../../input/support.ts";
import { flightRecords } from "../../../support/flight-records.ts";

const table = (names, ...rows) =>
  csvOf([["time", "icao24", "lat", "lon", ...names], ...rows.map((row) => [NOON, "abc123", 48, 2, ...row])]);

test("a state vector's values land in their fields", async () => {
  expect(await recordsOf(readFlights, { time: NOON / 1000, states: [[...STATES[0], 4, "extra"]] })).toEqual([
    {
      icao24: "3e1234",
      callsign: "AFR12",
      origin_country: "Côte d’Ivoire",
      observation_time: NOON,
      time_position: NOON - 2000,
      last_contact: NOON - 1000,
      latitude: 49.125,
      longitude: 2.55,
      baro_altitude: 1234.5,
      geo_altitude: 1250,
      velocity: 120.25,
      vertical_rate: -3.25,
      true_track: 270.5,
      on_ground: false,
      squawk: "0020",
      spi: false,
      category: 4,
      position_source: 0,
      registration: null,
      aircraft_type: null,
      units: "metric",
    },
  ]);
});

test.each([[{ time: NOON / 1000, states: null }], [[]], [{ now: NOON, ac: [] }], ["time,icao24,lat,lon\n"]])(
  "%j is a valid file with no rows",
  async (content) => {
    expect(await recordsOf(readFlights, content)).toEqual([]);
  },
);

test("the time is the snapshot's, the row's, --at, then the last contact", () => {
  const row = { icao24: "abc123", lat: 1, lon: 2, last_contact: NOON + 4 };
  const timeOf = (value, at) => flightRecords(value, at)[0].observation_time - NOON;
  expect(timeOf({ time: NOON + 1, states: [{ ...row, time: NOON + 2 }] }, NOON + 3)).toBe(1);
  expect(timeOf({ ...row, time: NOON + 2 }, NOON + 3)).toBe(2);
  expect(timeOf(row, NOON + 3)).toBe(3);
  expect(timeOf(row)).toBe(4);
  expect(timeOf(STATES[0], NOON + 3)).toBe(3);
  expect(timeOf(STATES)).toBe(-1000);
});

test("a bad vector is kept with its reason", () => {
  const bad = [STATES[0].slice(0, 9), STATES[0].with(6, "north")];
  expect(flightRecords({ time: NOON / 1000, states: bad })).toEqual([
    { problem: "fewer than 17 values", original: JSON.stringify(bad[0]) },
    { problem: "unreadable latitude", original: JSON.stringify(bad[1]) },
  ]);
});

test("squawks that became numbers are restored, and such addresses are refused", async () => {
  const squawks = await recordsOf(readFlights, table(["squawk"], [20], ["1000.0"], [0], ['="0020"']));
  expect(squawks.map((record) => record.squawk)).toEqual(["0020", "1000", "0000", "0020"]);
  const addresses = ["4506", "3.00E+12", "inf", "484506", "40e001"].map((address) => [NOON, address, 1, 2]);
  const records = await recordsOf(readFlights, csvOf([["time", "icao24", "lat", "lon"], ...addresses]));
  expect(records.map((record) => record.icao24)).toEqual([
    undefined,
    undefined,
    undefined,
    "484506",
    "40e001",
  ]);
});

describe("units", () => {
  test("follow the provider's names, unless the user says otherwise", async () => {
    const traffic = table(["altitude", "groundspeed", "heading", "track"], [9000, 250, 80, 90]);
    expect(await recordsOf(readFlights, traffic)).toMatchObject([
      { units: "aviation", baro_altitude: 9000, true_track: 90 },
    ]);
    expect(await recordsOf(readFlights, traffic, { units: "metric" })).toMatchObject([{ units: "metric" }]);
    expect(await refusal(readFlights, traffic, { units: "feet" })).toMatch(/--units is metric/);
  });

  test("that a column's name states are honoured one by one", async () => {
    const [record] = await recordsOf(readFlights, table(["Altitude (ft)", "speed_kmh"], [1000, 185.2]), {
      units: "metric",
    });
    expect(record.baro_altitude).toBeCloseTo(304.8);
    expect(record.velocity).toBeCloseTo(51.444);
  });

  test("that nothing states are reported", async () => {
    expect((await read(readFlights, table(["altitude"], [900]))).notes).toEqual([
      expect.stringContaining("--units aviation"),
    ]);
  });

  test.each([
    ["cruise", [36_000, 450, 0]],
    ["an approach", [3000, 160, -800]],
  ])("feet under metric names stop the file: %s", async (_, values) => {
    const file = table(
      ["baro_altitude", "velocity", "vertical_rate"],
      ...Array(30).fill([0, 10, 0]),
      ...Array(10).fill(values),
    );
    expect(await refusal(readFlights, file)).toMatch(/10 of 40 rows.*--units aviation/);
    expect((await recordsOf(readFlights, file, { units: "aviation" }))[0].units).toBe("aviation");
    expect((await recordsOf(readFlights, file, { units: "metric" }))[0].units).toBe("metric");
  });

  test("a few garbled rows do not", async () => {
    const file = table(["baro_altitude"], ...Array(8).fill([36_000]), ...Array(200).fill([9000]));
    expect(await recordsOf(readFlights, file)).toHaveLength(208);
    expect(await recordsOf(readFlights, table(["baro_altitude"], [36_000], [9000], [9100]))).toHaveLength(3);
  });
});

describe("receivers", () => {
  test("readsb's file and adsb.lol's reply agree", async () => {
    const { records, provider } = await read(readFlights, RECEIVER);
    expect(provider).toBe("readsb");
    expect(records).toMatchObject([
      {
        icao24: "4ca7b1",
        callsign: "RYR1",
        observation_time: NOON + 500,
        baro_altitude: 35000,
        on_ground: false,
        position_source: 0,
        units: "aviation",
      },
      { icao24: "~2b0001", baro_altitude: null, on_ground: true, category: 17, position_source: null },
    ]);
    expect(await recordsOf(readFlights, { now: NOON + 500, ac: RECEIVER.aircraft })).toEqual(records);
  });

  test("old names, stale positions and multilateration", () => {
    const aircraft = [
      {
        hex: "a",
        altitude: 1300,
        speed: 357,
        vert_rate: -1600,
        lat: 1,
        lon: 2,
        seen: 3.5,
        seen_pos: 14.5,
        mlat: ["lat"],
        category: "A3",
      },
      { hex: "b", lastPosition: { lat: 5, lon: 6, seen_pos: 90 } },
      { hex: "c", gs: "fast" },
    ];
    expect(flightRecords({ now: NOON / 1000, aircraft })).toMatchObject([
      {
        baro_altitude: 1300,
        velocity: 357,
        vertical_rate: -1600,
        last_contact: NOON - 3500,
        time_position: NOON - 14_500,
        position_source: 2,
        category: 4,
      },
      { latitude: 5, time_position: NOON - 90_000, on_ground: null },
      { problem: "unreadable velocity" },
    ]);
  });

  test("their aircraft saved as a table", async () => {
    expect(await recordsOf(readFlights, RECEIVER.aircraft, { at: NOON })).toMatchObject([
      { baro_altitude: 35000, on_ground: false, units: "aviation" },
      { baro_altitude: null, on_ground: true, category: 17 },
    ]);
  });
});
