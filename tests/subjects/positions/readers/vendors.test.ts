import { expect, test } from "vitest";
import { readFlights } from "../../../../src/subjects/positions/readers/index.ts";
import {
  DUMP1090_LOG,
  FR24_GRANULAR,
  FR24_HISTORY,
  NOON,
  POSITIONS,
  SPIRE,
  VRS_LISTS,
} from "../../../input/samples.ts";
import { csvOf, read, recordsOf, refusal } from "../../../input/support.ts";

test("Virtual Radar Server's list is dated by its own time, and its codes say what a value is", async () => {
  const [aircraft] = VRS_LISTS[1].acList;
  const acList = [
    { Id: 1, Icao: "4CA7B1" },
    aircraft,
    { ...aircraft, AltT: 1, SpdTyp: 2, Mlat: false, Tisb: true },
  ];
  const { records, notes } = await read(readFlights, { feeds: [{ id: 1 }], acList, stm: NOON + 65_000 });
  expect(records).toMatchObject([
    { icao24: "4CA7B1", latitude: null },
    {
      observation_time: NOON + 65_000,
      time_position: NOON + 60_000,
      geo_altitude: null,
      position_source: 2,
      squawk: "1000",
      vertical_rate: 1920,
    },
    { baro_altitude: 5000, geo_altitude: 5100, velocity: null, position_source: null },
  ]);
  expect(notes).toEqual([]);
  expect(await recordsOf(readFlights, { acList: [], stm: NOON })).toEqual([]);
});

test("Flightradar24's history gives each flight an address of its own, the same in every file", async () => {
  const [header, first, second] = FR24_HISTORY;
  const { records, notes } = await read(
    readFlights,
    csvOf([header, first, first.with(0, "3a0b1c3"), second]),
  );
  const [alone] = await recordsOf(readFlights, csvOf([header, second]));
  expect(records.map(({ icao24 }) => icao24 === alone.icao24)).toEqual([true, false, true]);
  expect(notes).toEqual([expect.stringContaining("tracks have no addresses")]);
});

test("Flightradar24's file of one historical flight is dated by its snapshots", async () => {
  const file = `snapshot_id,altitude,heading,latitude,longitude,radar_id,speed,squawk\n${NOON / 1000},5000,265,49,2,17,250,0\n`;
  expect(await recordsOf(readFlights, file)).toMatchObject([
    { observation_time: NOON, baro_altitude: 5000, units: "aviation", squawk: null },
  ]);
});

test("granular data has the fraction after the zone, and zeros for what was not heard", async () => {
  const row = ["2026-02-19 12:00:00Z.250", "0x4506", "", 0, 0, "N", 7850, 235, 0, 0, 0];
  expect(await recordsOf(readFlights, csvOf([FR24_GRANULAR[0], row]))).toMatchObject([
    {
      observation_time: NOON + 250,
      icao24: "004506",
      latitude: null,
      squawk: "0235",
      velocity: null,
      vertical_rate: null,
    },
  ]);
});

test("dump1090's Seen is no time when it is an age", async () => {
  const file = csvOf([DUMP1090_LOG[0], DUMP1090_LOG[2].with(8, 2)]);
  expect(await refusal(readFlights, file)).toMatch(/observation_time/);
  expect(await recordsOf(readFlights, file, { at: NOON })).toMatchObject([
    { observation_time: NOON, units: "aviation" },
  ]);
});

test("a table that the second edition read without its altitudes stays so", async () => {
  expect((await recordsOf(readFlights, csvOf(SPIRE), { edition: 2 }))[1]).toMatchObject({
    baro_altitude: null,
    units: "metric",
  });
});

test("cells under a header cell without a name are ignored, but a longer row is still rejected", async () => {
  const [header, row] = [POSITIONS[0], POSITIONS[1].with(0, NOON)];
  const file = csvOf([[...header, "", ""], row, [...row, "note", 5], [...row, "", "", 5]]);
  const { records, notes } = await read(readFlights, file);
  expect(records).toEqual([
    records[0],
    records[0],
    expect.objectContaining({ problem: "more cells than columns" }),
  ]);
  expect([records[0].icao24, notes]).toEqual(["3e1234", []]);
  expect((await recordsOf(readFlights, file, { edition: 2 }))[1].problem).toBe("more cells than columns");
});

test("impossible values are dropped and counted, and missing ones are not", async () => {
  const cells = [
    ["7700", "A3"],
    ["", ""],
    ["7790", ""],
    ["17700", "Z9"],
    ["ab", ""],
  ];
  const file = csvOf([
    ["time", "icao24", "lat", "lon", "squawk", "category"],
    ...cells.map((last) => [NOON, "39abcd", 49, 2, ...last]),
  ]);
  const { records, notes } = await read(readFlights, file);
  expect(records.map(({ squawk }) => squawk)).toEqual(["7700", null, null, null, null]);
  expect(notes).toEqual([expect.stringContaining("squawk in 3 positions, category in 1 position.")]);
});

test.each(["1,000", "1.000", "1 000", "1000.0"])(
  "a squawk that was saved as the number %s is restored",
  async (squawk) => {
    const file = `time;icao24;lat;lon;squawk\n${NOON};39abcd;49;2;${squawk}\n`;
    expect(await recordsOf(readFlights, file)).toMatchObject([{ squawk: "1000" }]);
  },
);

test("a receiver's squawk that is no number is counted too", async () => {
  const { notes } = await read(readFlights, {
    now: NOON,
    aircraft: [{ hex: "39abcd", squawk: "d276" }, { hex: "39abce" }],
  });
  expect(notes).toEqual([expect.stringContaining("squawk in 1 position.")]);
});
