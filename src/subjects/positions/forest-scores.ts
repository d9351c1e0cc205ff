import { setImmediate } from "node:timers/promises";
import type { Model } from "../../engine/catalogue/relations.ts";
import { literal } from "../../lake/duckdb/sql-text.ts";
import { scoreInBlocks } from "../../models/isolation-forest.ts";
import { loadForest, newestForestVersion } from "./saved-forest.ts";

const INPUT = "enriched/steps/forest_input";

/** Scores the rows of forest_input.sql into `forest_scores`, row for row. */
export const forestModel: Model = {
  sql: [INPUT],
  settings: [],
  newestVersion: newestForestVersion,
  ensureSaved: loadForest,

  async apply({ lake, workspace, sql, modelVersion = 0 }) {
    const forest = await loadForest(lake, modelVersion);
    const features = await workspace.numbers(
      `select * exclude (icao24, observation_time) from (${sql(INPUT)})`,
    );
    const scores = new Float64Array(features[0]?.length ?? 0);
    // The table beside this one needs this thread to start each of its statements.
    for (const _ of scoreInBlocks(forest, features, scores)) await setImmediate();
    await workspace.numberTable("forest_output", { ml_anomaly_score: scores });
    await workspace.view(
      "forest_scores",
      `select ml_anomaly_score, ${literal(forest.threshold)} as forest_threshold,
         if(ml_anomaly_score is null, null, ${modelVersion}) as ml_model_version
       from forest_output`,
    );
  },
};
