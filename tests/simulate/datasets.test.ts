import { describe, expect, test } from "vitest";
import { distance } from "../../src/geo.ts";
import {
  DEMO,
  simulateFlights,
  simulateRoutes,
  simulateSensors,
  simulateSigmets,
  simulateWeather,
} from "../../src/simulate/index.ts";
import { WEATHER_VARIABLES } from "../../src/subjects/weather/readers/open-meteo.ts";
import { DAY, HOUR, MINUTE, SECOND } from "../../src/time.ts";
import { inRing, named } from "./support.ts";

test.each([simulateWeather, simulateSigmets, simulateSensors])("%o continues across calls", (simulate) => {
  const half = { ...DEMO, duration: 30 * MINUTE };
  const parts = [...simulate(half), ...simulate({ ...half, start: DEMO.start + 30 * MINUTE })];
  expect(JSON.stringify(parts)).toBe(JSON.stringify([...simulate(DEMO)]));
  expect(JSON.stringify([...simulate({ ...DEMO, seed: 2 })])).not.toBe(JSON.stringify(parts));
});

describe("weather", () => {
  test("comes each quarter hour from before the start, for the given points", () => {
    const points = [
      { latitude: 48, longitude: 2 },
      { latitude: -33, longitude: 151 },
    ];
    const replies = [
      ...simulateWeather({ ...DEMO, start: DEMO.start + 7 * MINUTE, duration: 30 * MINUTE }, points),
    ];
    expect(replies.map(([first]) => first.current.time)).toEqual([
      "2026-06-09T16:00",
      "2026-06-09T16:15",
      "2026-06-09T16:30",
    ]);
    expect(replies[0]).toMatchObject(points);
    expect(replies[0].map((place) => place.location_id)).toEqual([undefined, 1]);
    for (const part of ["current", "current_units"]) {
      expect(Object.keys(replies[0][0][part]).sort()).toEqual(
        ["time", "interval", ...WEATHER_VARIABLES].sort(),
      );
    }
  });

  test("refuses a point that is not on Earth", () => {
    expect(() => simulateWeather(DEMO, [{ latitude: 151, longitude: -33 }])).toThrow(
      "151, -33 is not a place",
    );
  });

  test("is plausible all over the world, and within 600 km of every aircraft", () => {
    const world = { ...DEMO, region: "world" };
    const [places] = simulateWeather(world);
    const implausible = places.filter(
      ({ current: now }) =>
        !(
          Math.abs(now.temperature_2m) < 50 &&
          now.wind_gusts_10m > now.wind_speed_10m &&
          now.visibility > 0
        ) || now.precipitation > 0 !== now.weather_code > 50,
    );
    expect(implausible).toEqual([]);
    const [snapshot] = simulateFlights(world);
    const located = named(snapshot).filter((row) => row.latitude !== null);
    expect(located.filter((row) => places.every((place) => distance(place, row) > 600_000))).toEqual([]);
  });

  test("always has thunder inside the storm's SIGMET", () => {
    const day = { ...DEMO, duration: DAY / 2 };
    const warnings = [...simulateSigmets(day, 1)].flat();
    const quarters = [...simulateWeather(day)].map((places, quarter) =>
      places.some((place) => place.current.weather_code >= 95 && inRing(warnings[quarter >> 1], place)),
    );
    expect(quarters).toEqual(Array(48).fill(true));
  });
});

describe("SIGMETs", () => {
  test("are as many as asked, in force, closed, and unchanged while they last", () => {
    const seen = new Map();
    for (const [index, reply] of [
      ...simulateSigmets({ ...DEMO, region: "world", duration: 5 * HOUR }, 40),
    ].entries()) {
      const time = (DEMO.start + index * 30 * MINUTE) / SECOND;
      expect(new Set(reply.map(({ seriesId }) => seriesId)).size).toBe(40);
      for (const sigmet of reply) {
        expect(sigmet.validTimeFrom <= time && time < sigmet.validTimeTo).toBe(true);
        expect(sigmet.coords.at(-1)).toEqual(sigmet.coords[0]);
        expect(sigmet).toEqual(seen.get(sigmet.seriesId) ?? sigmet);
        seen.set(sigmet.seriesId, sigmet);
      }
    }
    expect(seen.size).toBeLessThan(40 * 3);
  });

  test("refuse a count of 0", () => {
    expect(() => simulateSigmets(DEMO, 0)).toThrow("from 1 to 10000, not 0");
  });
});

describe("routes", () => {
  const sightings = [...simulateRoutes(DEMO)];
  const rows = [...simulateFlights(DEMO)].flatMap(named).filter((row) => !row.callsign.startsWith("SIM"));
  const keyOf = (details) => `${details.aircraft.hex} ${details.identification.callsign}`;

  test("come each half hour and at the last step", () => {
    expect(new Set(sightings.map(({ trail }) => (trail[0].ts * SECOND - DEMO.start) / MINUTE))).toEqual(
      new Set([0, 30, 59]),
    );
    expect(
      new Set(sightings.map(({ identification, trail }) => `${identification.id} ${trail[0].ts}`)).size,
    ).toBe(sightings.length);
  });

  test("cover every airline flight, at the position that its transponder gives", () => {
    const flightOf = (row) => `${row.icao24} ${row.callsign.trim()}`;
    const sighted = new Set(sightings.map(keyOf));
    expect(rows.filter((row) => !sighted.has(flightOf(row)))).toEqual([]);
    const trails = new Map(
      sightings.map((details) => [`${keyOf(details)} ${details.trail[0].ts}`, details.trail[0]]),
    );
    const last = rows.filter((row) => row.timePosition === (DEMO.start + 59 * MINUTE) / SECOND);
    expect(last.length).toBeGreaterThan(200);
    expect(last.map((row) => trails.get(`${flightOf(row)} ${row.time}`))).toMatchObject(
      last.map((row) => ({ lat: row.latitude, lng: row.longitude })),
    );
  });

  test("know only the past as real, and keep one route to an id", () => {
    const routes = new Map();
    for (const { identification, airport, time, trail } of sightings) {
      expect(Math.max(time.real.departure ?? 0, time.real.arrival ?? 0)).toBeLessThanOrEqual(trail[0].ts);
      expect(
        Math.min(time.estimated.departure ?? Infinity, time.estimated.arrival ?? Infinity),
      ).toBeGreaterThanOrEqual(trail[0].ts);
      const route = `${airport.origin.code.iata} ${airport.destination.code.iata} ${time.scheduled.departure}`;
      expect(routes.get(identification.id) ?? route).toBe(route);
      routes.set(identification.id, route);
    }
  });

  test("include waiting, delayed, landed and long-haul flights", () => {
    const states = new Set(
      sightings.map(({ status }) => `${status.generic.status.text} ${status.generic.status.type}`),
    );
    expect([...states]).toEqual(
      expect.arrayContaining(["estimated departure", "delayed arrival", "landed arrival"]),
    );
    const long = sightings.filter(
      ({ airport }) => distance(airport.origin.position, airport.destination.position) > 5e6,
    );
    expect(
      new Set(long.map(({ airport }) => airport.destination.position.country.code)).size,
    ).toBeGreaterThan(4);
  });
});

describe("road sensors", () => {
  const congestedAt = (time) => {
    const messages = [...simulateSensors({ ...DEMO, start: Date.parse(time), duration: 10 * MINUTE })];
    return (
      messages.filter((message) => message.average_speed < 30 && message.traffic_density > 70).length /
      messages.length
    );
  };

  test("send one message a second, in turn", () => {
    const messages = [...simulateSensors({ ...DEMO, duration: 6 * SECOND })];
    expect(messages.map((message) => `${message.timestamp} ${message.sensor_id}`)).toEqual(
      [0, 1, 2, 3, 4, 5].map((second) => `2026-06-09T16:00:0${second}Z S${1 + (second % 5)}`),
    );
  });

  test("show congestion on some roads in weekday rush hours only", () => {
    for (const rush of ["2026-06-09T07:00Z", "2026-06-09T16:30Z"]) {
      expect(congestedAt(rush)).toBeGreaterThan(0.2);
      expect(congestedAt(rush)).toBeLessThan(0.8);
    }
    expect(["2026-06-09T02:00Z", "2026-06-09T12:00Z", "2026-06-13T16:30Z"].map(congestedAt)).toEqual([
      0, 0, 0,
    ]);
  });
});
