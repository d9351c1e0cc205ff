import { beforeAll, describe, expect, test } from "vitest";
import { unpack } from "../../src/dashboard/packing.ts";
import { causesOf } from "../../src/dashboard/page/causes.ts";
import { skyOf } from "../../src/dashboard/page/sky.ts";
import { legOf, trailOf } from "../../src/dashboard/page/trail.ts";
import { readDashboard, readMoment, readReplay, readStill } from "../../src/dashboard/read.ts";
import { currentWeather, NOON, snapshot } from "../support/feeds.ts";
import { testLake } from "../support/lake.ts";
import { DENVER_REPORT, denver, gunzipped, smallSky, traffic } from "./sky.ts";

const at = (minute: number) => (NOON + minute * 60) * 1000;

test("a past moment is what the page showed when it was the present", { tags: ["slow"] }, async () => {
  const lake = await smallSky();
  const { aircraft, weather, sigmets, alerts, newest } = await readDashboard(lake.context, false);
  await lake.add("flights", [3, 20].map(traffic));
  await lake.add("weather", [currentWeather(NOON + 900, {}, 48.72, 2.38)]);
  await lake.run();
  const then = { aircraft, weather, sigmets, alerts, newest, routes: null };
  expect(await readMoment(lake.context, at(2.5))).toMatchObject(then);
  expect((await readMoment(lake.context, at(19))).newest).toBe(at(3));
  expect((await readMoment(lake.context, at(-1))).newest).toBeNull();
});

test("a vehicle is no aircraft, and a false position is neither an aircraft nor part of a trail", {
  tags: ["slow"],
}, async () => {
  const lake = await testLake();
  const replies = [0, 1, 2, 3, 4, 10].map((minute) => {
    const isFalse = minute === 3 || minute === 10;
    const reply = snapshot(NOON + minute * 60, [
      { longitude: 2 + minute * 0.18, latitude: isFalse ? 30 : 48 },
      { onGround: true, velocity: 5, altitude: null, longitude: 2 + minute * 0.001 },
    ]);
    reply.states[1].push(17);
    return reply;
  });
  await lake.add("flights", replies);
  await lake.run();
  const { data } = await readStill(lake.context, false, at(4));
  const aircraft = unpack(data.aircraft);
  expect(aircraft.map(({ icao24 }) => icao24)).toEqual(["abc001"]);
  const trail = trailOf(aircraft[0], unpack(gunzipped(data.background).legs)[0]);
  expect(trail.map(({ time }) => time)).toEqual([0, 1, 2, 4].map(at));
  expect((await readDashboard(lake.context, false)).aircraft.length).toBe(0);
});

test("alerts are gathered by cause, with low priority last however many it has", {
  tags: ["slow"],
}, async () => {
  const lake = await testLake();
  const storm = { weather_code: 95, wind_gusts_10m: 90 };
  const low = { latitude: 48.72, longitude: 2.38, altitude: 900, velocity: 80 };
  const high = { latitude: 44, longitude: -3 };
  await lake.add("weather", [currentWeather(NOON, storm, 48.72, 2.38), currentWeather(NOON, storm, 44, -3)]);
  await lake.add("flights", [snapshot(NOON, [high, high, high, low, low])]);
  await lake.run();
  const causes = causesOf(skyOf(await readDashboard(lake.context, false)));
  expect(causes.map(({ title, priority, alerts }) => [title, priority, alerts.length])).toEqual([
    ["High risk at LFPO", "normal", 2],
    ["High risk at 44.0°N 3.0°W", "low", 3],
  ]);
});

describe("at an airport", () => {
  let lake: Awaited<ReturnType<typeof denver>>;
  beforeAll(async () => {
    lake = await denver();
  });

  test("the page has its runways, hours, events and report, and each aircraft's airline and leg", async () => {
    const { data } = await readStill(lake.context, false, at(10));
    const { airports, reports, legs } = gunzipped(data.background);
    expect(unpack(airports)[0]).toMatchObject({ code: "KDEN", iata: "DEN", isMajor: true });
    expect(unpack(airports)[0].runways).toHaveLength(12);
    expect(unpack(data.hours)).toMatchObject([
      { airport: "KDEN", hour: at(0), takeoffs: 1, landings: 0, goArounds: 1 },
    ]);
    expect(unpack(data.events)).toMatchObject([{ kind: "go_around", callsign: "UAL1", runway: "35R" }]);
    expect(unpack(reports)).toMatchObject([{ text: DENVER_REPORT, flightCategory: "IFR" }]);
    expect(unpack(data.weather)).toMatchObject([{ airportCode: "KDEN", gusts: 56 }]);

    const [united] = unpack(data.aircraft);
    const leg = legOf(
      united,
      unpack(legs).filter(({ icao24 }) => icao24 === united.icao24),
    );
    expect(united.airline).toBe("United Airlines");
    expect(leg).toMatchObject({ origin: null, destination: "KDEN" });
    const trail = trailOf(united, leg);
    expect([trail[0].time, trail.at(-1).time]).toEqual([at(0.5), at(10)]);
  });

  test("a replay that would be too heavy keeps its ends, and fewer moments between", {
    tags: ["slow"],
  }, async () => {
    const { replay } = await readReplay(lake.context, false, { from: at(0), to: at(20) }, { bytes: 7000 });
    const times = replay.moments.map(({ time }) => time);
    expect(replay.timeline.steps).toHaveLength(21);
    expect(times.length).toBeGreaterThan(2);
    expect([times[0], times.at(-1)]).toEqual([at(0), at(20) - 10_000]);
    expect(replay.moments.map(({ moment }) => gunzipped(moment).newest)).toEqual(times);
    expect(replay.moments.reduce((sum, { moment }) => sum + moment.length, 0)).toBeLessThan(7000);
  });
});
