import { gunzipSync } from "node:zlib";
import type { Gzipped } from "../../src/dashboard/data.ts";
import {
  airfield,
  approach,
  fly,
  landing,
  overflights,
  takeoff,
  type Waypoint,
} from "../subjects/movements/support.ts";
import { currentWeather, NOON, snapshot } from "../support/feeds.ts";
import { type TestLake, type TestLakeOptions, testLake } from "../support/lake.ts";

export const MARKUP = "</script><img src=x onerror=alert(1)>";

export function gunzipped<Value>(text: Gzipped<Value>): Value {
  return JSON.parse(gunzipSync(Buffer.from(text, "base64")).toString());
}

/** Five aircraft, `minute` minutes after noon: one for each risk, and one whose callsign is markup. */
export function traffic(minute: number) {
  const east = minute * 0.05;
  return snapshot(NOON + minute * 60, [
    {
      callsign: "STORM1",
      latitude: 48,
      longitude: 2 + east,
      altitude: 200 + minute * 10,
      velocity: 55,
      rate: 3,
    },
    { callsign: "WINDY2", latitude: 44, longitude: -3 + east, altitude: 2000, rate: -8 },
    { callsign: "CALM3", latitude: 44, longitude: 7 + east, squawk: "7700" },
    { callsign: "FAR4", latitude: 55, longitude: 15 + east, altitude: null },
    { callsign: MARKUP, latitude: 43, longitude: 9 + east, altitude: 9000 },
  ]);
}

/** An international SIGMET from 11:00 to 15:00 around CALM3. */
export function sigmet(more: object = {}) {
  const corners = [
    [43.5, 6],
    [44.5, 6],
    [44.5, 8],
    [43.5, 8],
    [43.5, 6],
  ];
  return {
    icaoId: "LFPW",
    firId: "LFMM",
    seriesId: "T1",
    hazard: "TURB",
    validTimeFrom: NOON - 3600,
    validTimeTo: NOON + 3 * 3600,
    base: 20_000,
    top: 40_000,
    geom: "AREA",
    coords: corners.map(([lat, lon]) => ({ lat, lon })),
    ...more,
  };
}

/** A lake with three minutes of that traffic, its weather and a SIGMET. */
export async function smallSky(options?: TestLakeOptions): Promise<TestLake> {
  const lake = await testLake(options);
  await lake.add("flights", [0, 1, 2].map(traffic));
  await lake.add("weather", [
    currentWeather(NOON, { weather_code: 95, wind_gusts_10m: 90, cloud_cover: 60 }, 48.72, 2.38),
    currentWeather(NOON, { wind_gusts_10m: 85, cloud_cover: 90 }, 44, -3),
    currentWeather(NOON, {}, 44, 7),
  ]);
  await lake.add("sigmets", [[sigmet()]]);
  await lake.run();
  return lake;
}

export const DENVER_REPORT = "KDEN 021153Z 26022G30KT 2SM -RA OVC008 08/06 A2992";

/** An approach that is given up at about 12:05, and a circuit back to its start. */
export const MISSED: Waypoint[] = [
  approach(330)[0],
  [300, -1.8, 0, 110],
  [420, 8, 0, 1100],
  [470, 8, 6, 1110],
  [570, -15, 6, 1110],
];

/** Twenty minutes at Denver: UAL1 goes around at about 12:05 and lands at 12:15, and DAL2 takes off at 12:08. */
export async function denver() {
  const lake = await airfield();
  const { runway } = lake;
  await lake.add("metars", [JSON.stringify([{ icaoId: "KDEN", obsTime: NOON - 420, rawOb: DENVER_REPORT }])]);
  await lake.see(
    fly(runway, [...MISSED, ...landing(900)], { callsign: "UAL1" }),
    fly(runway, takeoff(480), { icao24: "abc002", callsign: "DAL2" }),
    overflights(runway, 0, 1200),
  );
  return lake;
}
