import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { kmeans } from "ml-kmeans";
import { expect, test } from "vitest";
import { cli } from "../support/cli.ts";
import { testLake } from "../support/lake.ts";
import { recording } from "../support/recordings.ts";

const FITTED = "not on_ground and velocity <= 450 and baro_altitude <= 20000 and abs(vertical_rate) <= 50";
const FIRST = readFileSync(recording("opensky/world-evening/2026-02-09T180020.json.gz"));

async function enriched(file: unknown) {
  const lake = await testLake();
  await lake.add("flights", [file]).then(() => lake.run());
  return lake.query;
}

test("world-evening: every record is accounted for, and weather that comes later scores every row", async () => {
  const { ok, sql } = cli();
  await ok(["ingest", "flights", recording("opensky/world-evening")]);
  await ok(["run", "--offline"]);
  expect(await sql("select count(*) as rows from formatted.flights")).toEqual([{ rows: 205_357 }]);
  expect(await sql("select reason, count(*) as rows from formatted.rejected group by all")).toEqual([
    { reason: "no position", rows: 1721 },
  ]);
  const unknown = async () =>
    (await sql("select avg((risk_category = 'UNKNOWN')::int) as share from enriched.flights_weather"))[0]
      .share;
  expect(await unknown()).toBe(1);
  const { stdout } = await ok(["simulate", "weather", "--region", "world", "--start", "2026-02-09T18:00Z"]);
  await ok(["ingest", "weather", "-"], { input: stdout });
  await ok(["run", "--offline"]);
  expect(await unknown()).toBe(0);
});

test("all of opensky/ and open-meteo/ load into one lake, which is whole", async () => {
  const { ok } = cli();
  await ok(["ingest", "flights", recording("opensky")]);
  await ok(["ingest", "weather", recording("open-meteo")]);
  await ok(["run", "--offline"]);
  const { whole, accounts } = JSON.parse((await ok(["verify", "--json"])).stdout);
  expect(whole).toBe(true);
  // The France files are cut from the world snapshots.
  expect(accounts[0].duplicates).toBeGreaterThan(10_000);
});

test("K-Means is within 1% of the best of 20 starts, and 3–7% of the fitted rows are anomalies", async () => {
  const rows = await (await enriched(FIRST))(`
    select anomaly_score, is_anomaly, [
      (velocity - avg(velocity) over ()) / stddev_samp(velocity) over (),
      (baro_altitude - avg(baro_altitude) over ()) / stddev_samp(baro_altitude) over (),
      (vertical_rate - avg(vertical_rate) over ()) / stddev_samp(vertical_rate) over ()
    ] as point from enriched.flights_weather where ${FITTED}`);
  const points: number[][] = rows.map((row) => row.point);
  const inertias = Array.from({ length: 20 }, (_, seed) => {
    const { centroids, clusters } = kmeans(points, 3, { seed: seed + 1 });
    return points.reduce(
      (sum, point, row) =>
        sum + Math.hypot(...point.map((x, axis) => x - centroids[clusters[row]][axis])) ** 2,
      0,
    );
  });
  const ratio = rows.reduce((sum, row) => sum + row.anomaly_score ** 2, 0) / Math.min(...inertias);
  expect(Math.abs(ratio - 1)).toBeLessThan(0.01);
  const share = rows.filter((row) => row.is_anomaly).length / rows.length;
  expect(share).toBeGreaterThan(0.03);
  expect(share).toBeLessThan(0.07);
});

test("level traffic above 9,000 m over France falls back to rules", async () => {
  const { time, states } = JSON.parse(gunzipSync(FIRST).toString());
  const cruising = states.filter(
    (s: number[]) =>
      s[6] > 41.3 &&
      s[6] < 51.1 &&
      s[5] > -5.1 &&
      s[5] < 9.6 &&
      s[7] > 9000 &&
      s[11] !== null &&
      Math.abs(s[11]) < 2.5,
  );
  const query = await enriched({ time, states: cruising });
  expect(
    await query(
      "select phase_method, flight_phase, count(anomaly_score) > 100 as many from enriched.flights_weather group by all",
    ),
  ).toEqual([{ phase_method: "rules", flight_phase: "Cruise", many: true }]);
});

test("vertical rates of hundreds of m/s take no cluster", async () => {
  const query = await enriched(readFileSync(recording("opensky/world-2021-10-17.json")));
  const sizes = await query(
    "select count(*) as rows from enriched.flights_weather where phase_method = 'kmeans' group by flight_phase_id",
  );
  expect(sizes.map(({ rows }) => rows > 200)).toEqual([true, true, true]);
  expect(
    await query(
      "select distinct is_anomaly from enriched.flights_weather where abs(vertical_rate) > 400 and not on_ground",
    ),
  ).toEqual([{ is_anomaly: true }]);
});
