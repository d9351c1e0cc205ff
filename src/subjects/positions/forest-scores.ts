import type { Model } from "../../engine/catalogue/relations.ts";
import { Workers } from "../../engine/workers.ts";
import { literal } from "../../lake/duckdb/sql-text.ts";
import { type Forest, scoreForest } from "../../models/isolation-forest.ts";
import { loadForest, newestForestVersion } from "./saved-forest.ts";

/** Worker threads pay for their start from about this many rows. */
const THREADED_FROM = 150_000;

const INPUT = "enriched/steps/forest_input";

/** Scores the rows of forest_input.sql into `forest_scores`. */
export const forestModel: Model = {
  sql: [INPUT],
  settings: [],
  newestVersion: newestForestVersion,
  ensureSaved: loadForest,

  async apply({ lake, settings, workspace, sql, modelVersion = 0 }) {
    const forest = await loadForest(lake, modelVersion);
    await workspace.table("forest_input", sql(INPUT));
    const features = await workspace.numbers("select * exclude (icao24, observation_time) from forest_input");
    await workspace.run("create or replace table forest_output (ml_anomaly_score double)");
    const parts = await score(new Workers(settings), forest, features);
    await workspace.append(
      "forest_output",
      parts.map((scores) => [scores]),
    );
    await workspace.view(
      "forest_scores",
      `select icao24, observation_time, ml_anomaly_score,
         ${literal(forest.threshold)} as forest_threshold, ${modelVersion} as ml_model_version
       from forest_input positional join forest_output`,
    );
  },
};

/** The scores, in consecutive parts. */
async function score(
  workers: Workers<{ scoreForest: typeof scoreForest }>,
  forest: Forest,
  features: Float64Array[],
): Promise<Float64Array[]> {
  const rows = features[0]?.length ?? 0;
  if (rows < THREADED_FROM || workers.threads < 2) return [scoreForest(forest, features)];
  const size = Math.ceil(rows / workers.threads);
  const part = (index: number): Float64Array[] =>
    features.map((column) => column.slice(index * size, (index + 1) * size));
  return Promise.all(
    Array.from({ length: workers.threads }, (_, index) => workers.run("scoreForest", forest, part(index))),
  ).finally(() => workers.close());
}
