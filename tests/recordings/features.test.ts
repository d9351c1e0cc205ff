import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { ARRIVALS } from "../support/arrivals.ts";
import { testLake } from "../support/lake.ts";
import { expectedFeatures, expectFeatures } from "../support/plain-features.ts";
import { recording } from "../support/recordings.ts";
import { scoresCatalogue } from "../support/small-catalogue.ts";

async function lakeOf(batches: unknown[][]) {
  const lake = await testLake({ catalogue: scoresCatalogue });
  for (const batch of batches) {
    await lake.add("flights", batch);
    await lake.run({ layers: ["formatted", "enriched"] });
  }
  return lake;
}

const filesOf = (pattern: RegExp) =>
  readdirSync(recording("opensky"), { recursive: true, encoding: "utf8" })
    .filter((name) => pattern.test(name))
    .sort()
    .map((name) => readFileSync(recording(`opensky/${name}`)));

describe("the features of world-evening equal the plain implementation's", () => {
  let expected: unknown[] | undefined;
  test.each(["together", "shuffled"])("when the files come %s", async (way) => {
    const lake = await lakeOf(ARRIVALS[way](filesOf(/^world-evening.*json/)));
    expected ??= await expectedFeatures(lake);
    expect(expected.length).toBeGreaterThan(150_000);
    await expectFeatures(lake, expected);
    await lake.close();
  });
});

test("the default model flags 0.3 to 3 percent of the airborne rows of each world snapshot", async () => {
  const lake = await lakeOf([filesOf(/^world-.*json/)]);
  const snapshots = await lake.query(`
    select count_if(ml_is_anomaly) / count(*) as share
    from enriched.flight_features where not on_ground group by observation_time order by share`);
  console.info("flagged:", snapshots.length, "snapshots,", snapshots[0], "to", snapshots.at(-1));
  expect(snapshots.length).toBeGreaterThanOrEqual(24);
  expect(snapshots[0].share).toBeGreaterThanOrEqual(0.003);
  expect(snapshots.at(-1)?.share).toBeLessThanOrEqual(0.03);
});

test("the default model flags the steep parts of a zero-gravity flight, and says why", async () => {
  const lake = await lakeOf([[readFileSync(recording("trajectories/zero-gravity-parabolas.json.gz"))]]);
  const [found] = await lake.query(`
    select
      count_if(abs(vertical_rate) > 30) as steep_rows,
      avg((ml_anomaly_reason like '%extreme_climb_descent%')::int) filter (abs(vertical_rate) > 30) as steep,
      avg(ml_is_anomaly::int) filter (abs(vertical_rate) < 2.5) as level
    from enriched.flight_features`);
  console.info("zero gravity:", found);
  expect(found.steep_rows).toBeGreaterThan(500);
  expect(found.steep).toBeGreaterThan(0.9);
  expect(found.level).toBeLessThan(0.03);
});

/** The share of a flight's common airborne instants at which all three samplings give one phase. */
async function agreementOf(name: string): Promise<number> {
  const lake = await lakeOf([[readFileSync(recording(`trajectories/${name}`))]]);
  // Each sampling flies as an aircraft of its own, over every phase of the minute in turn.
  const samplings = await lake.query(`
    select * exclude (icao24, extracted_at, position_source_label, step, start), printf('%03d%03d', step, start) as icao24
    from formatted.flights, (select step, unnest(range(0, step, 15)) as start from (values (1), (15), (60)) as steps(step))
    where epoch(observation_time) % step = start`);
  const resampled = await lakeOf([[samplings]]);
  const [found] = await resampled.query(`
    select count(*) as instants, avg((phases = 1)::int) as agreement
    from (
      select count(distinct trajectory_phase) as phases
      from enriched.flight_features where is_airborne(on_ground)
      group by observation_time having count(*) = 3
    )`);
  console.info(name, found);
  expect(found.instants).toBeGreaterThanOrEqual(15);
  return found.agreement;
}

test.each([
  "lelystad-go-arounds-historical.csv.gz",
  "toulouse-historical.parquet",
  "lisbon-normal-landing.csv",
  "zurich-historical.parquet",
  "noisy-takeoff.json.gz",
])("%s keeps 85 percent of its trajectory phases when sampled every 1, 15 and 60 s", async (name) => {
  expect(await agreementOf(name)).toBeGreaterThanOrEqual(0.85);
});

// A sample a minute cannot follow an altitude that turns round, or jumps, within the minute.
test.each(["lisbon-go-around.csv", "noisy-landing.json.gz", "zero-gravity-parabolas.json.gz"])(
  "%s falls short of that, but keeps 75 percent",
  async (name) => {
    expect(await agreementOf(name)).toBeGreaterThanOrEqual(0.75);
  },
);
