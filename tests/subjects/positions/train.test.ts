import { expect, test } from "vitest";
import { ALL_TIME } from "../../../src/lake/range.ts";
import { train } from "../../../src/subjects/positions/train.ts";
import { cli } from "../../support/cli.ts";
import { NOON, snapshot } from "../../support/feeds.ts";
import { testLake } from "../../support/lake.ts";
import { scoresCatalogue as catalogue } from "../../support/small-catalogue.ts";

/** Traffic that the default model finds odd: all of it fast, low and climbing hard. */
function airShow(hour: number, aircraft = 600) {
  const spread = (index: number, step: number) => ((index + hour * 7) * step) % 1;
  return snapshot(
    NOON + hour * 3600,
    Array.from({ length: aircraft }, (_, index) => ({
      velocity: 280 + 40 * spread(index, 0.618),
      altitude: 300 + 600 * spread(index, 0.414),
      rate: 40 + 10 * spread(index, 0.732),
    })),
  );
}

const VERDICTS = `
  select ml_model_version as version, avg(ml_is_anomaly::int) as flagged
  from enriched.flight_features group by 1 order by 1`;

test("new rows use the trained model, and a rebuild scores the old ones with it", {
  tags: ["slow"],
}, async () => {
  const lake = await testLake({ catalogue });
  await lake.add("flights", [airShow(0)]);
  await lake.run();
  expect(await train(lake.context, ALL_TIME)).toMatchObject({ version: 1, rows: 600, hours: 1, days: 1 });
  await lake.add("flights", [airShow(1)]);
  await lake.run();
  expect(await lake.query(VERDICTS)).toEqual([
    { version: 0, flagged: 1 },
    { version: 1, flagged: expect.closeTo(0.01, 1) },
  ]);
  await lake.run({ redo: ALL_TIME });
  expect(await lake.query(VERDICTS)).toEqual([{ version: 1, flagged: expect.closeTo(0.01, 1) }]);
});

test("the sample is bounded, spread over the range, and the same however the lake was filled and is read", async () => {
  const [a, b, c] = [0, 1, 2].map((hour) => airShow(hour));
  const models = [];
  for (const [batches, chunk] of [
    [[[a, b, c]], 1_000_000],
    [[[c], [{ ...a, states: [...a.states].reverse() }], [b]], 1000],
  ] as const) {
    const lake = await testLake({
      catalogue,
      settings: { "training.max_rows": 1000, "engine.chunk_rows": chunk },
    });
    for (const batch of batches) {
      await lake.add("flights", [...batch]);
      await lake.run({ layers: ["formatted"] });
    }
    expect(await train(lake.context, ALL_TIME)).toMatchObject({ rows: 1000, hours: 3 });
    models.push(String(await lake.lake.store.get("models/isolation_forest/000001.json")));
  }
  expect(models[0]).toContain("skysafe-isolation-forest");
  expect(models[1]).toBe(models[0]);
});

test("the command keeps to its range, says what follows, and refuses too few rows", {
  tags: ["slow"],
}, async () => {
  const skysafe = cli();
  const input = [airShow(0, 100), airShow(1, 300)].map((each) => JSON.stringify(each)).join("\n");
  await skysafe.ok(["ingest", "flights", "-"], { input });
  await skysafe.ok(["format"]);

  const few = await skysafe.run(["train", "--to", "2026-03-02T13:00Z"]);
  expect(few.code).toBe(2);
  expect(few.stderr).toMatch(/at least 256 airborne rows.* found 100\. Widen --from and --to/);

  const { stdout, stderr } = await skysafe.ok(["train"]);
  expect(stdout).toMatch(/Saved model 1, fitted on 400 rows.*\n.*"skysafe rebuild enriched.flight_features"/);
  expect(stderr).toContain("2 of the 24 hours");

  expect(JSON.parse((await skysafe.ok(["train", "--json", "--from", "2026-03-02T13:00Z"])).stdout)).toEqual({
    model_version: 2,
    rows: 300,
    first_observation: "2026-03-02T13:00:00Z",
    last_observation: "2026-03-02T13:00:00Z",
    threshold: expect.any(Number),
  });
});
