import type { Job } from "../../engine/catalogue/relations.ts";
import type { Context } from "../../engine/context.ts";
import { Workers } from "../../engine/workers.ts";
import { literal } from "../../lake/duckdb/sql-text.ts";
import { type Forest, scoreForest } from "../../models/isolation-forest.ts";
import { newestForest } from "./saved-forest.ts";

/** Worker threads pay for their start from about this many rows. */
const THREADED_FROM = 150_000;

const lastScored = new WeakMap<Forest, { features: Float64Array[]; scores: Float64Array }>();

/** Scores the rows of forest_input.sql into `forest_scores`. */
export async function scoreWithForest({ context, workspace, sql }: Job): Promise<void> {
  const { version, forest } = await newestForest(context.lake);
  await workspace.table("forest_input", sql("enriched/forest_input"));
  const features = await workspace.numbers("select * exclude (icao24, observation_time) from forest_input");
  await workspace.run("create or replace table forest_output (ml_anomaly_score double)");
  const parts = context.warm
    ? [await scoreNewRows(context, forest, features)]
    : await score(context, forest, features);
  await workspace.append(
    "forest_output",
    parts.map((scores) => [scores]),
  );
  await workspace.view(
    "forest_scores",
    `select icao24, observation_time, ml_anomaly_score,
       ${literal(forest.threshold)} as forest_threshold, ${version} as ml_model_version
     from forest_input positional join forest_output`,
  );
}

/** A stream brings the same minute again and again, each time with more rows at its end. */
async function scoreNewRows(
  context: Context,
  forest: Forest,
  features: Float64Array[],
): Promise<Float64Array> {
  const last = lastScored.get(forest) ?? { features: [], scores: new Float64Array() };
  const scores = new Float64Array(features[0]?.length ?? 0);
  const isSame = (row: number): boolean =>
    features.every((column, at) => column[row] === last.features[at]?.[row]);
  let done = 0;
  while (done < scores.length && isSame(done)) done++;
  scores.set(last.scores.subarray(0, done));
  for (const part of await score(
    context,
    forest,
    features.map((column) => column.subarray(done)),
  )) {
    scores.set(part, done);
    done += part.length;
  }
  lastScored.set(forest, { features, scores });
  return scores;
}

/** The scores, in consecutive parts. */
async function score(
  { settings }: Context,
  forest: Forest,
  features: Float64Array[],
): Promise<Float64Array[]> {
  const rows = features[0]?.length ?? 0;
  const workers = new Workers(settings);
  if (rows < THREADED_FROM || workers.threads < 2) return [scoreForest(forest, features)];
  const size = Math.ceil(rows / workers.threads);
  const part = (index: number): Float64Array[] =>
    features.map((column) => column.slice(index * size, (index + 1) * size));
  return Promise.all(
    Array.from({ length: workers.threads }, (_, index) => workers.run("score", forest, part(index))),
  ).finally(() => workers.close());
}
