import { expect, test } from "vitest";
import { DEMO, simulateFlights } from "../../../src/simulate/index.ts";
import { MINUTE } from "../../../src/time.ts";
import { ARRIVALS } from "../../support/arrivals.ts";
import { NOON, snapshot } from "../../support/feeds.ts";
import { testLake } from "../../support/lake.ts";
import { expectedFeatures, expectFeatures } from "../../support/plain-features.ts";
import { scoresCatalogue } from "../../support/small-catalogue.ts";

/** Ten past eleven on a Saturday night. */
const START = Date.UTC(2026, 1, 28, 23, 10);

/** From 23:10 to 00:20, with gaps of 15 and 16 minutes, steps under 15 s, and positions that go stale. */
function files() {
  const seconds = [0, 900, 1860, 2400, 2700, 2940, 2990, 2995, 3000, 3005, 3060, 3300, 3900, 4200];
  const snapshots = seconds.flatMap((second) => {
    const scenario = { ...DEMO, start: START + second * 1000, duration: MINUTE, step: MINUTE, aircraft: 120 };
    return [...simulateFlights(scenario)].map((each) => JSON.parse(JSON.stringify(each)));
  });
  for (const [index, { states }] of snapshots.entries()) {
    for (const state of states) {
      const luck = (Number.parseInt(state[0], 16) + (index >> 1)) % 9;
      const before = snapshots[index - 1]?.states.find(([icao24]) => icao24 === state[0]);
      if (luck === 0 && before) state[3] = before[3];
      if (luck === 1) state[[3, 7, 9, 10, 11][index % 5]] = null;
    }
  }
  // biome-ignore format: one oddity to a reason
  const odd = [{ velocity: 900, rate: 60 }, { velocity: 20, rate: -45 }, { altitude: 33_000, rate: 50 }, { altitude: 300, rate: -50 }];
  const climbing = [500, 900].map((altitude, minute) =>
    snapshot(START / 1000 + 61 * minute + 1, [{ icao24: "ddd001", altitude }]),
  );
  return [...snapshots, ...climbing, snapshot(START / 1000 + 3001, odd)];
}

test.each(["together", "shuffled"])(
  "the features equal the plain implementation's when the files come %s",
  { tags: ["slow"] },
  async (way) => {
    const lake = await testLake({ catalogue: scoresCatalogue });
    for (const batch of ARRIVALS[way](files())) {
      await lake.add("flights", batch);
      await lake.run({ layers: ["formatted", "enriched"] });
    }
    const expected = await expectedFeatures(lake);
    await expectFeatures(lake, expected);

    // The case is worth comparing only if it reaches every branch.
    const seen = (column: string) =>
      [...new Set(expected.flatMap((row) => String(row[column]).split(",")))].sort();
    expect(expected.length).toBeLessThan((await lake.query("from formatted.flights")).length - 50);
    expect(seen("day_of_week")).toEqual(["1", "7"]);
    expect(seen("trajectory_phase")).toHaveLength(6);
    expect(seen("kinematic_phase")).toHaveLength(6);
    expect(seen("is_stat_anomaly")).toEqual(["false", "null", "true"]);
    expect(seen("airport_icao").length).toBeGreaterThan(3);
    expect(seen("ml_anomaly_reason")).toEqual(
      expect.arrayContaining([
        "extreme_speed",
        "suspiciously_slow",
        "extreme_altitude",
        "dangerously_low",
        "normal",
      ]),
    );
  },
);

test("the two views give a fresh position under the names that models use", async () => {
  const lake = await testLake({ catalogue: scoresCatalogue });
  const climbing = (altitude: number, timePosition?: number) => [{ altitude, velocity: 100, timePosition }];
  await lake.add("flights", [
    snapshot(NOON, climbing(4000)),
    snapshot(NOON + 60, climbing(4600)),
    snapshot(NOON + 120, climbing(4600, NOON + 60)),
  ]);
  await lake.run();
  const silver = {
    event_timestamp: "2026-03-02T12:01:00Z",
    icao24: "abc001",
    callsign: "TST1",
    origin_country: "France",
    longitude: 2,
    latitude: 48,
    velocity_kmh: 360,
    altitude_meters: 4600,
    on_ground: false,
    category: null,
  };
  expect(await lake.query("from usage.flights_silver order by event_timestamp offset 1")).toEqual([silver]);
  expect(await lake.query("from usage.flights_ml order by event_timestamp offset 1")).toEqual([
    {
      ...silver,
      prev_altitude: 4000,
      prev_velocity: 100,
      altitude_change: 600,
      velocity_change: 0,
      observation_rank: 2,
      rolling_avg_altitude: 4300,
      rolling_std_altitude: expect.closeTo(300 * Math.SQRT2),
      rolling_avg_velocity: 100,
      airport_icao: null,
      airport_name: null,
      airport_country: null,
      flight_phase: "CLIMB",
    },
  ]);
});
