import { expect, test } from "vitest";
import { type Aircraft, NOON, snapshot } from "../../support/feeds.ts";
import { testLake } from "../../support/lake.ts";
import { scoresCatalogue as catalogue } from "../../support/small-catalogue.ts";

/** Snapshots at the given minutes after noon. Each named track has a position, or null, for each of them. */
function snapshots(minutes: number[], tracks: Record<string, (Aircraft | null)[]>) {
  return minutes.map((minute, step) =>
    snapshot(
      NOON + minute * 60,
      Object.entries(tracks).flatMap(([callsign, track], index) =>
        track[step] ? { callsign, icao24: `abc00${index}`, ...track[step] } : [],
      ),
    ),
  );
}

async function lakeOf(...batches: unknown[][]) {
  const lake = await testLake({ catalogue });
  for (const batch of batches) {
    await lake.add("flights", batch);
    await lake.run();
  }
  return lake;
}

const byCallsign = (rows) => Object.fromEntries(rows.map(Object.values));

test("a window sums up the fresh positions from its start up to its end", async () => {
  const track = [
    { altitude: 9000, velocity: 200, rate: 0, longitude: 1 },
    { altitude: 9000, velocity: 999, timePosition: NOON },
    { altitude: 9300, velocity: 210, rate: 90 },
    { altitude: 9600, velocity: 250, rate: null, latitude: 49, longitude: 3, callsign: null },
    {},
  ];
  const lake = await lakeOf(snapshots([0, 1, 5, 9, 10], { A: track }));
  const [first, second] = await lake.query("from usage.flight_windows order by window_start");
  expect(first).toEqual({
    window_start: "2026-03-02T12:00:00Z",
    window_end: "2026-03-02T12:10:00Z",
    icao24: "abc000",
    callsign: "A",
    origin_country: "France",
    flight_events: 3,
    avg_velocity: 220,
    max_velocity: 250,
    min_velocity: 200,
    velocity_variance: expect.closeTo(700),
    velocity_range: 50,
    avg_altitude: 9300,
    max_altitude: 9600,
    min_altitude: 9000,
    altitude_variance: expect.closeTo(90_000),
    altitude_change: 600,
    avg_vertical_rate: 45,
    anomaly_count: 1,
    anomaly_rate: 50,
    start_latitude: 48,
    start_longitude: 1,
    end_latitude: 49,
    end_longitude: 3,
    flight_behavior: "maneuvering",
    trend_summary: null,
  });
  expect(second).toMatchObject({
    window_start: "2026-03-02T12:10:00Z",
    flight_events: 1,
    velocity_variance: null,
  });
});

test("flight_behavior takes the first rule that matches", async () => {
  const ground = { onGround: true, altitude: null };
  const at = (...altitudes: (number | null)[]) => altitudes.map((altitude) => ({ altitude }));
  const lake = await lakeOf(
    snapshots([0, 3, 6], {
      PARKED: [ground, ground, ground],
      OFF: [ground, {}, {}],
      DOWN: [{}, {}, ground],
      CIRCUIT: [ground, {}, ground],
      BLIND: at(null, 9000, null),
      LEVEL: at(9000, 9099, 9198),
      LIMIT: at(9000, 9100, 9200),
    }),
  );
  expect(byCallsign(await lake.query("select callsign, flight_behavior from usage.flight_windows"))).toEqual({
    PARKED: "stationary",
    OFF: "takeoff",
    DOWN: "landing",
    CIRCUIT: "landing",
    BLIND: null,
    LEVEL: "stable_cruise",
    LIMIT: "maneuvering",
  });
});

test("trend_summary compares with the window just before, across the hour, even when that comes late", {
  tags: ["slow"],
}, async () => {
  const [older, before, after] = snapshots([45, 55, 65], {
    SAME: [null, {}, { velocity: 240, altitude: 10_500 }],
    UP: [null, {}, { velocity: 241, altitude: 10_501 }],
    DOWN: [null, {}, { velocity: 219, altitude: 9499 }],
    GAP: [{}, null, { velocity: 100 }],
  });
  const lake = await lakeOf([older, after], [before]);
  const rows = await lake.query(
    "select callsign, trend_summary from usage.flight_windows where window_start = '2026-03-02 13:00:00Z'",
  );
  expect(byCallsign(rows)).toEqual({
    SAME: "stable",
    UP: "accelerating,climbing",
    DOWN: "decelerating,descending",
    GAP: null,
  });
});
