import { expect, test } from "vitest";
import { distance, travel } from "../../src/geo.ts";
import { fitDefaultForest } from "../../src/models/default-forest.ts";
import { DEMO, simulateFlights, simulateSigmets, simulateWeather } from "../../src/simulate/index.ts";
import { MINUTE } from "../../src/time.ts";
import { airborneRows, flaggedShare } from "../support/forest-rows.ts";
import { inRing, named } from "./support.ts";

function riskOf(row, places) {
  const distances = places.map((place) => distance(place, row));
  const now = places[distances.indexOf(Math.min(...distances))].current;
  const tier = (high, highPoints, low = false, lowPoints = 0) => (high ? highPoints : low ? lowPoints : 0);
  return (
    tier(now.weather_code >= 95, 40) +
    tier(now.wind_gusts_10m > 80, 25, now.wind_gusts_10m > 50, 10) +
    tier(now.precipitation > 5, 20, now.precipitation > 0, 10) +
    tier(now.visibility < 1000, 20, now.visibility < 3000, 10) +
    tier(now.cloud_cover > 80, 10, now.cloud_cover > 50, 5) +
    tier(!row.onGround && row.altitude < 300, 15)
  );
}

function ending(scenario) {
  const snapshots = [...simulateFlights(scenario)];
  const last = named(snapshots.at(-1)).filter((row) => row.latitude !== null);
  const weather = [...simulateWeather(scenario)].at(-1);
  const [storm] = [...simulateSigmets(scenario)].at(-1);
  const scored = last.map((row) => ({ ...row, risk: riskOf(row, weather) }));
  const flying = last.filter((row) => !row.onGround && row.altitude < storm.top * 0.3048);
  return {
    snapshots,
    high: scored.filter(({ risk }) => risk >= 60),
    medium: scored.filter(({ risk }) => risk >= 30 && risk < 60),
    inside: flying.filter((row) => inRing(storm, row)),
    approaching: flying.filter(
      (row) => !inRing(storm, row) && inRing(storm, travel(row, row.track, 300 * row.velocity)),
    ),
    emergencies: snapshots.flatMap(named).filter((row) => row.squawk === "7700"),
  };
}

test("the demo ends with aircraft flying low in a storm, anomalies and one emergency", () => {
  const { snapshots, high, medium, inside, approaching, emergencies } = ending(DEMO);
  expect(high.length).toBeGreaterThanOrEqual(3);
  expect(high.length).toBeLessThan(medium.length);
  expect(high.some((row) => !row.onGround && row.altitude < 1500)).toBe(true);
  expect(inside.length).toBeGreaterThan(2);
  expect(approaching.length).toBeGreaterThan(1);
  const flagged = flaggedShare(fitDefaultForest(), airborneRows(snapshots.at(-1)));
  expect(flagged).toBeGreaterThan(0);
  expect(flagged).toBeLessThan(0.05);
  expect(new Set(emergencies.map((row) => row.icao24)).size).toBe(1);
  expect(emergencies.map((row) => row.timePosition)).toEqual(snapshots.slice(-5).map(({ time }) => time));
});

test("other seeds and hours usually show as much", { tags: ["slow"] }, () => {
  const endings = Array.from({ length: 10 }, (_, index) =>
    ending({ ...DEMO, seed: 100 + index, start: DEMO.start + index * 10_007 * MINUTE, step: 3 * MINUTE }),
  );
  for (const sight of ["high", "medium", "inside", "approaching", "emergencies"]) {
    expect(endings.filter((each) => each[sight].length > 0).length, sight).toBeGreaterThanOrEqual(8);
  }
});
