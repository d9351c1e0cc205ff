import { describe, expect, test } from "vitest";
import { seededRandom } from "../../../src/models/random.ts";
import { type Aircraft, NOON, snapshot } from "../../support/feeds.ts";
import { testLake } from "../../support/lake.ts";
import { scoresCatalogue as catalogue } from "../../support/small-catalogue.ts";

const random = seededRandom(7);
const around = (count: number, velocity: number, altitude: number, rate: number): Aircraft[] =>
  Array.from({ length: count }, () => ({
    velocity: velocity + 20 * random(),
    altitude: altitude + 600 * random(),
    rate: rate + 2 * random() - 1,
  }));

const MIXED = [...around(30, 60, 300, 0), ...around(30, 170, 5000, 12), ...around(30, 235, 10_500, 0)];

const MINUTES = {
  mixed: MIXED,
  garbled: [...MIXED, { rate: 600 }, { onGround: true }, { rate: null }],
  cruising: around(40, 225, 10_000, 0),
  few: [
    { altitude: 299, velocity: 59 },
    { altitude: 300, velocity: 59 },
    { altitude: 299, velocity: 60 },
    { altitude: 3000 },
    { altitude: 3001, rate: -2.4 },
    { altitude: 3001, rate: -2.5 },
  ],
  nineteen: MIXED.filter((_, index) => index % 4 === 0).slice(0, 19),
  twenty: MIXED.filter((_, index) => index % 4 === 0).slice(0, 20),
  two: [{}, { altitude: 100, velocity: 50 }],
  identical: Array.from({ length: 50 }, () => ({ velocity: 230.1, altitude: 10_000.1, rate: 0.1 })),
  threeKinds: Array.from({ length: 60 }, (_, index) => MIXED[30 * (index % 3)]),
  empty: [],
} satisfies Record<string, Aircraft[]>;

describe("phases and anomalies, minute by minute", async () => {
  const { add, run, query } = await testLake({ catalogue });
  await add(
    "flights",
    Object.values(MINUTES).map((aircraft, index) => snapshot(NOON + 60 * index, aircraft)),
  );
  await run();
  const all = await query(
    "select minute(observation_time) as minute, * from enriched.flights_weather order by icao24",
  );
  const rowsOf = (name: keyof typeof MINUTES) =>
    all.filter((row) => row.minute === Object.keys(MINUTES).indexOf(name));
  const values = (name: keyof typeof MINUTES, column: string) => [
    ...new Set(rowsOf(name).map((row) => row[column])),
  ];

  test("clusters are named by rising altitude", () => {
    const names = ["Takeoff / Landing", "Climb / Descent", "Cruise"];
    expect(rowsOf("mixed").map((row) => [row.flight_phase_id, row.flight_phase, row.phase_method])).toEqual(
      MIXED.map((_, index) => [Math.floor(index / 30), names[Math.floor(index / 30)], "kmeans"]),
    );
  });

  test("the score is the distance to the cluster's mean, in sample deviations; the threshold is its mean + 2σ", () => {
    const mean = (numbers: number[]) => numbers.reduce((a, b) => a + b) / numbers.length;
    const deviation = (numbers: number[]) =>
      Math.sqrt((mean(numbers.map((x) => (x - mean(numbers)) ** 2)) * numbers.length) / (numbers.length - 1));
    const features = (["velocity", "altitude", "rate"] as const).map((name) =>
      MIXED.map((aircraft) => aircraft[name] as number),
    );
    const scores = MIXED.map((_, row) => {
      const first = row - (row % 30);
      return Math.hypot(
        ...features.map(
          (column) => (column[row] - mean(column.slice(first, first + 30))) / deviation(column),
        ),
      );
    });
    const threshold = mean(scores) + 2 * deviation(scores);
    expect(rowsOf("mixed")).toMatchObject(
      scores.map((score) => ({
        anomaly_score: expect.closeTo(score, 6),
        anomaly_threshold: expect.closeTo(threshold, 6),
        is_anomaly: score > threshold,
      })),
    );
  });

  test("a garbled row is scored, but moves nothing", () => {
    const scores = (name: "mixed" | "garbled") =>
      rowsOf(name)
        .slice(0, 90)
        .map((row) => row.anomaly_score);
    expect(scores("garbled")).toEqual(scores("mixed"));
    const unscored = { flight_phase_id: null, phase_method: null, anomaly_score: null, is_anomaly: null };
    expect(rowsOf("garbled").slice(90)).toMatchObject([
      { phase_method: "kmeans", is_anomaly: true },
      { flight_phase: "Ground", ...unscored },
      { flight_phase: null, ...unscored },
    ]);
  });

  test("all-cruise traffic falls back to rules, and is still scored", () => {
    expect([values("cruising", "phase_method"), values("cruising", "flight_phase")]).toEqual([
      ["rules"],
      ["Cruise"],
    ]);
    expect(values("cruising", "anomaly_score")).not.toContain(null);
  });

  test("the rules, at their boundaries", () => {
    expect(rowsOf("few").map((row) => row.flight_phase_id)).toEqual([0, 1, 1, 1, 2, 1]);
  });

  test("K-Means needs 20 aircraft", () => {
    expect([values("nineteen", "phase_method"), values("nineteen", "anomaly_score")]).toEqual([
      ["rules"],
      [null],
    ]);
    expect(values("twenty", "phase_method")).toEqual(["kmeans"]);
  });

  test("no rows, 2 rows and identical rows all work", () => {
    expect(rowsOf("empty")).toEqual([]);
    expect(values("two", "flight_phase")).toEqual(["Cruise", "Takeoff / Landing"]);
    expect(rowsOf("identical")).toMatchObject(
      Array(50).fill({ phase_method: "rules", anomaly_score: 0, is_anomaly: false }),
    );
    expect(rowsOf("threeKinds")).toMatchObject(
      Array(60).fill({ phase_method: "kmeans", anomaly_score: 0, is_anomaly: false }),
    );
  });
});

test("the dashboard has each aircraft's latest row of the newest 5 minutes", async () => {
  const { add, run, query } = await testLake({ catalogue });
  const seen = (seconds: number, ...addresses: string[]) =>
    snapshot(
      NOON + seconds,
      addresses.map((icao24) => ({ icao24 })),
    );
  await add("flights", [seen(0, "aaaaaa"), seen(1, "bbbbbb", "cccccc"), seen(300, "cccccc")]).then(() =>
    run(),
  );
  expect(await query("select icao24, observation_time from usage.dashboard order by 1")).toEqual([
    { icao24: "bbbbbb", observation_time: "2026-03-02T12:00:01Z" },
    { icao24: "cccccc", observation_time: "2026-03-02T12:05:00Z" },
  ]);
});
