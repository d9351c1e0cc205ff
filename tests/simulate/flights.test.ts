import { describe, expect, test } from "vitest";
import { bearing, contains, distance, signedAngle, travel } from "../../src/geo.ts";
import { AIRPORTS } from "../../src/simulate/airports.ts";
import { DEMO, REGIONS, simulateFlights } from "../../src/simulate/index.ts";
import { AREAS } from "../../src/simulate/scenario.ts";
import { HOUR, MINUTE, SECOND } from "../../src/time.ts";
import { named } from "./support.ts";

test("great circles have their known lengths and courses", () => {
  const equator = (longitude) => ({ latitude: 0, longitude });
  expect(distance(equator(0), equator(90))).toBeCloseTo((Math.PI / 2) * 6_371_000, 3);
  expect(bearing(equator(179), equator(-179))).toBeCloseTo(90, 9);
  const [from, to] = [
    { latitude: 49, longitude: 2.5 },
    { latitude: -34, longitude: 151 },
  ];
  const arrival = travel(from, bearing(from, to), distance(from, to));
  expect(distance(arrival, to)).toBeLessThan(0.01);
  expect(signedAngle(arrival.track + 180 - bearing(to, from))).toBeCloseTo(0, 6);
});

describe.each(REGIONS)("traffic in %s", (region) => {
  const scenario = { ...DEMO, region, seed: 5, aircraft: 150, duration: 3 * HOUR, step: 20 * SECOND };
  const snapshots = [...simulateFlights(scenario)];
  const rows = snapshots.flatMap(named);
  const fresh = rows.filter((row) => row.timePosition === row.time);
  const previous = new Map();
  const pairs = fresh.flatMap((row) => {
    const before = previous.get(row.icao24);
    previous.set(row.icao24, row);
    return before?.time === row.time - 20 ? [[before, row]] : [];
  });

  test("has one snapshot a step, each with every aircraft once", () => {
    expect(snapshots.map(({ time }) => time * SECOND)).toEqual(
      Array.from({ length: 540 }, (_, step) => DEMO.start + step * 20_000),
    );
    expect(new Set(snapshots.map(({ states }) => new Set(states.map(([icao24]) => icao24)).size))).toEqual(
      new Set([150]),
    );
    expect(
      rows.filter(
        (row) =>
          !/^[0-9a-f]{6}$/.test(row.icao24) || !/^[0-7]{4}$/.test(row.squawk) || row.callsign.length !== 8,
      ),
    ).toEqual([]);
    expect(JSON.parse(JSON.stringify(snapshots[7]))).toEqual(snapshots[7]);
  });

  test("stays in the area, and is on the ground only at airports", () => {
    expect(fresh.filter((row) => !contains(AREAS[region], row))).toEqual([]);
    const grounded = fresh.filter((row) => row.onGround);
    expect(grounded.length / fresh.length).toBeGreaterThan(0.05);
    expect(grounded.length / fresh.length).toBeLessThan(0.25);
    expect(
      grounded.filter((row) => !AIRPORTS.some(({ runway }) => distance(runway, row) < runway.length)),
    ).toEqual([]);
  });

  test("moves as its speeds, tracks and vertical rates say", () => {
    expect(
      pairs.filter(([a, b]) => distance(a, b) > 20 * 1.15 * Math.max(a.velocity, b.velocity) + 120),
    ).toEqual([]);
    const airborne = pairs.filter(([a, b]) => !a.onGround && !b.onGround);
    const agreeing = airborne.filter(
      ([a, b]) =>
        Math.abs(distance(a, b) / 20 - (a.velocity + b.velocity) / 2) < 3 &&
        Math.abs(signedAngle(bearing(a, b) - a.track)) < 3 &&
        Math.abs((b.altitude - a.altitude) / 20 - a.verticalRate) < 1,
    );
    expect(agreeing.length / airborne.length).toBeGreaterThan(0.9);
  });

  test("takes off, lands and turns round", () => {
    expect(pairs.filter(([a, b]) => a.onGround && !b.onGround && b.verticalRate > 0).length).toBeGreaterThan(
      50,
    );
    expect(pairs.filter(([a, b]) => !a.onGround && b.onGround && a.verticalRate < 0).length).toBeGreaterThan(
      50,
    );
    const renamed = pairs.filter(([a, b]) => a.callsign !== b.callsign);
    expect(renamed.length).toBeGreaterThan(50);
    expect(renamed.filter(([, b]) => b.velocity > 0)).toEqual([]);
  });

  test.each([
    ["a low, fast jet", (row) => row.velocity > 200 && row.altitude < 2500 && row.verticalRate === 0],
    ["a steep dive", (row) => row.verticalRate < -40],
    ["a stale position", (row) => row.timePosition !== null && row.time - row.timePosition > 120],
    ["no position", (row) => row.latitude === null],
    ["an emergency", (row) => row.squawk === "7700"],
  ])("has a few rows with %s", (_, isOdd) => {
    const share = rows.filter(isOdd).length / rows.length;
    expect(share).toBeGreaterThan(0);
    expect(share).toBeLessThan(0.02);
  });

  test("is the same when asked for in parts, or less often", () => {
    const later = { ...scenario, start: DEMO.start + 2 * HOUR, duration: 10 * MINUTE };
    expect([...simulateFlights(later)]).toEqual(snapshots.slice(360, 390));
    expect([...simulateFlights({ ...scenario, step: HOUR })]).toEqual([
      snapshots[0],
      snapshots[180],
      snapshots[360],
    ]);
    expect([...simulateFlights({ ...later, seed: 6 })][0]).not.toEqual(snapshots[360]);
  });
});

test("a world-sized snapshot has no address twice", { tags: ["slow"] }, () => {
  const [{ states }] = simulateFlights({ ...DEMO, region: "world", aircraft: 11_500, duration: 1000 * HOUR });
  expect(new Set(states.map(([icao24]) => icao24)).size).toBe(11_500);
});

test.each([
  [{ seed: 1.5 }, "seed must be a whole number"],
  [{ duration: 0 }, "duration must be more than 0"],
  [{ start: Number.NaN }, "between the years"],
  [{ duration: Number.POSITIVE_INFINITY }, "between the years"],
  [{ step: 500 }, "at least 1s"],
  [{ aircraft: 0 }, "from 1 to 100000, not 0"],
  [{ region: "mars" }, "Choose france or world"],
])("refuses %o before any output", (change, message) => {
  expect(() => simulateFlights({ ...DEMO, ...change })).toThrow(message);
});
