import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import type { Aircraft, DashboardData } from "../../src/dashboard/data.ts";
import { pack, unpack } from "../../src/dashboard/packing.ts";
import { legOf, trailOf } from "../../src/dashboard/page/trail.ts";
import { readDashboard } from "../../src/dashboard/read.ts";
import { currentWeather, NOON, snapshot } from "../support/feeds.ts";
import { testLake } from "../support/lake.ts";
import { gunzipped, sigmet, smallSky } from "./sky.ts";

const at = (minute: number) => (NOON + minute * 60) * 1000;

function flown(data: DashboardData, aircraft: Aircraft) {
  const legs = unpack(gunzipped(data.background).legs).filter(({ icao24 }) => icao24 === aircraft.icao24);
  return trailOf(aircraft, legOf(aircraft, legs));
}

describe("a small sky", () => {
  let data: DashboardData;
  let folder: string;
  const aircraft = (callsign: string) =>
    unpack(data.aircraft).filter((each) => each.callsign === callsign)[0];
  beforeAll(async () => {
    const lake = await smallSky();
    folder = lake.folder;
    data = JSON.parse(JSON.stringify(await readDashboard(lake.context, false)));
  });

  test("an aircraft without weather is unknown, not low", () => {
    expect(aircraft("FAR4")).toMatchObject({
      riskCategory: "UNKNOWN",
      riskScore: null,
      weather: null,
      altitude: null,
    });
    expect(aircraft("CALM3")).toMatchObject({ riskCategory: "LOW", riskScore: 0 });
  });

  test("a trail unpacks to the positions that were flown", () => {
    expect(flown(data, aircraft("STORM1"))).toEqual(
      [0, 1, 2].map((minute) => ({
        time: at(minute),
        latitude: 48,
        longitude: expect.closeTo(2 + minute * 0.05, 3),
        feet: expect.closeTo((200 + minute * 10) / 0.3048, -2),
      })),
    );
    expect(flown(data, aircraft("FAR4")).map(({ feet }) => feet)).toEqual([null, null, null]);
  });

  test("risk points are shown only when today's settings give the stored score", {
    tags: ["slow"],
  }, async () => {
    const points = (shown: DashboardData) =>
      unpack(shown.aircraft)[0].riskReasons.map(({ points }) => points);
    expect(points(data)).toEqual([40, 25, 5, 15]);
    const changed = await testLake({ settings: { lake: folder, "risk.storm_points": 10 } });
    expect(points(await readDashboard(changed.context, false))).toEqual(Array(4).fill(null));
  });

  test("weather points come roughest first, named after an airport only when they are at one", () => {
    expect(unpack(data.weather).map(({ airportCode, gusts }) => [airportCode, gusts])).toEqual([
      ["LFPO", 90],
      [null, 85],
      [null, 10],
    ]);
  });

  test("the phase is the track's, and the cluster goes by its own name", () => {
    expect(aircraft("CALM3")).toMatchObject({ phase: "CRUISE", cluster: "Cruise" });
  });

  test("an emergency leads the alerts", () => {
    expect(data.alerts.map(({ callsign, kind }) => [callsign, kind])).toEqual([
      ["CALM3", "emergency_squawk"],
      ["STORM1", "high_risk"],
      ["CALM3", "sigmet"],
    ]);
  });
});

test("hours on, the page has what still holds and none of what has passed", { tags: ["slow"] }, async () => {
  const lake = await testLake();
  const minutes = Array.from({ length: 13 }, (_, step) => step * 10);
  const squawk = (holds: boolean) => ({ squawk: holds ? "7700" : "1000" });
  await lake.add(
    "flights",
    minutes.map((minute) =>
      snapshot(NOON + minute * 60, [
        squawk(true),
        squawk(minute <= 10),
        squawk(minute === 100 || minute === 110),
      ]),
    ),
  );
  await lake.add("weather", [
    currentWeather(NOON),
    currentWeather(NOON + 7200, {}, 40, 0),
    currentWeather(NOON + 9000, {}, 41, 0),
  ]);
  await lake.add("sigmets", [
    [sigmet(), sigmet({ seriesId: "I2", hazard: "ICE", validTimeTo: NOON + 7200 })],
  ]);
  await lake.run();

  const data = await readDashboard(lake.context, false);
  expect(data.alerts).toMatchObject([
    { icao24: "abc001", time: at(10), isOpen: true },
    { icao24: "abc003", time: at(110), isOpen: false },
  ]);
  expect(unpack(data.weather).map(({ latitude }) => latitude)).toEqual([40]);
  expect(data.sigmets).toMatchObject([{ hazard: "TURB", baseFeet: 20_000, topFeet: 40_000 }]);
  expect(flown(data, unpack(data.aircraft)[0]).map(({ time }) => time)).toEqual([90, 100, 110, 120].map(at));
});

test("a lake with only road sensors shows each one's latest minute", async () => {
  const lake = await testLake();
  const message = (sensor_id: string, minute: number, average_speed: number) =>
    JSON.stringify({ sensor_id, timestamp: new Date(at(minute)), average_speed, traffic_density: 90 });
  await lake.add("road", [
    [message("A", -90, 10), message("A", 0, 10), message("A", 1, 80), message("B", 0, 20)].join("\n"),
  ]);
  await lake.run();
  expect(await readDashboard(lake.context, false)).toMatchObject({
    newest: null,
    routes: null,
    roads: {
      sensors: [
        { sensor: "B", isCongested: true, congestedMinutes: 1, minutes: 1 },
        { sensor: "A", minute: at(1), speed: 80, isCongested: false, congestedMinutes: 1, minutes: 2 },
      ],
    },
  });
});

test("packed rows come back as they were", () => {
  const repeated = fc.constantFrom(null, "null", 1, "1", false, { code: 1 });
  const rows = fc.array(fc.record({ repeated, varied: fc.string() }, { noNullPrototype: true }), {
    maxLength: 60,
    size: "max",
  });
  fc.assert(
    fc.property(rows, (given) => {
      expect(unpack(JSON.parse(JSON.stringify(pack(given))))).toEqual(given);
    }),
    { seed: 7 },
  );
});
