import { literal } from "../../lake/duckdb/sql-text.ts";
import type { Job } from "../declare.ts";

/** Scores the rows of forest_input.sql into `forest_scores`. */
export async function scoreWithForest({ context, workspace, sql }: Job): Promise<void> {
  const [{ newestForest }, { scoreForest }] = await Promise.all([
    import("./saved-forest.ts"),
    import("../../models/isolation-forest.ts"),
  ]);
  const { version, forest } = await newestForest(context.lake);
  await workspace.table("forest_input", sql("enriched/forest_input"));
  const features = await workspace.numbers("select * exclude (icao24, observation_time) from forest_input");
  await workspace.run("create table forest_output (ml_anomaly_score double)");
  await workspace.append("forest_output", [[scoreForest(forest, features)]]);
  await workspace.table(
    "forest_scores",
    `select icao24, observation_time, ml_anomaly_score,
       ${literal(forest.threshold)} as forest_threshold, ${version} as ml_model_version
     from forest_input positional join forest_output`,
  );
}
