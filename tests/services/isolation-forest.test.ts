import { expect, test } from "vitest";
import { FOREST_OPTIONS } from "../../src/models/default-forest.ts";
import { fitForest, scoreForest } from "../../src/models/isolation-forest.ts";
import { airborneRows, columnsOf, recordedJson } from "../support/forest-rows.ts";
import { python } from "./support/python.ts";

const COMPARE = `
import json, sys
from scipy.stats import spearmanr
from sklearn.ensemble import IsolationForest

given = json.load(sys.stdin)
forest = IsolationForest(n_estimators=200, max_samples=256, contamination=0.01, random_state=42).fit(given["rows"])
scores = -forest.score_samples(given["rows"])
print(json.dumps({
    "correlation": spearmanr(scores, given["scores"]).statistic,
    "difference": abs(scores - given["scores"]).mean(),
    "threshold": -forest.offset_,
}))
`;

test.each([
  ["one snapshot, whose hour and day are constant", ["world-evening/2026-02-09T180020.json.gz"]],
  [
    "snapshots of three days",
    ["world-2021-10-17.json", "world-2025-05-18.json.gz", "world-morning/2026-02-10T112008.json"],
  ],
])("scores follow scikit-learn's on %s", async (_, names) => {
  const rows = names.flatMap((name) => airborneRows(recordedJson(`opensky/${name}`)));
  const forest = fitForest(columnsOf(rows), FOREST_OPTIONS);
  const scores = [...scoreForest(forest, columnsOf(rows))];
  const theirs = JSON.parse(await python(["-c", COMPARE], { input: JSON.stringify({ rows, scores }) }));
  expect(theirs.correlation).toBeGreaterThanOrEqual(0.95);
  expect(theirs.difference).toBeLessThan(0.02);
  expect(Math.abs(theirs.threshold - forest.threshold)).toBeLessThan(0.02);
});
