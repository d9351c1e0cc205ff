import { clipSpans, planChunks } from "../../engine/chunks.ts";
import { projectSql } from "../../engine/context.ts";
import { InputError } from "../../errors.ts";
import { rangeParameters } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { contains, intersect, type Range } from "../../lake/range.ts";
import { count } from "../../log.ts";
import { fitForest } from "../../models/isolation-forest.ts";
import { isoTime, MINUTE } from "../../time.ts";
import { flights } from "../formatted.ts";
import type { Context } from "../settings.ts";
import { saveForest } from "./saved-forest.ts";

interface Sample {
  rows: number;
  /** Its first and last observation. */
  first: Date;
  last: Date;
  /** How many of the 24 hours, and of the 7 days of the week, it has rows from. */
  hours: number;
  days: number;
}

export interface Training extends Sample {
  version: number;
  threshold: number;
}

/** Fits a forest on a sample of the formatted flights in a range, and saves it as the lake's newest. */
export async function train(context: Context, range: Range): Promise<Training> {
  const { lake, settings } = context;
  return lake.withWorkspace(async (workspace) => {
    const sample = await drawSample(context, workspace, range);
    // With fewer, the trees are stunted, or no row is above the threshold.
    const needed = Math.max(settings.forest.subsample, Math.ceil(1 / settings.forest.contamination));
    if (sample.rows < needed) {
      const remedy = await remedyForFewRows(context, range, sample.rows);
      throw new InputError(
        `Training needs at least ${count(needed)} airborne rows with a speed, an altitude and a vertical rate, and found ${count(sample.rows)}. ${remedy}`,
      );
    }
    const features = await workspace.numbers(
      "select * exclude (icao24, observation_time) from training_sample",
    );
    const forest = fitForest(features, settings.forest);
    return { ...sample, version: await saveForest(lake, forest), threshold: forest.threshold };
  });
}

/** Fills `training_sample` a chunk at a time, so that a lake of any size fits in memory and in the file cache. */
async function drawSample(context: Context, workspace: Workspace, range: Range): Promise<Sample> {
  const snapshot = await context.lake.snapshot(flights);
  const offer = async (part: Range): Promise<void> => {
    await workspace.mount(snapshot, part);
    await workspace.view(
      "forest_input",
      projectSql(context, "enriched/steps/forest_input", rangeParameters(part)),
    );
  };
  await offer({ from: range.from, to: range.from });
  await workspace.table("training_sample", "from forest_input");

  const chunks = await planChunks(clipSpans(await snapshot.files(range), range), {
    table: flights,
    grain: MINUTE,
    budget: context.settings.engine.chunk_rows,
  });
  for (const [index, chunk] of chunks.entries()) {
    await offer(intersect(chunk, range));
    await workspace.table("training_sample", projectSql(context, "enriched/steps/training_sample"));
    context.log.progress("sampling", index + 1, chunks.length);
  }
  const [sample] = await workspace.rows<Sample>(`
    select count(*) as rows, min(observation_time) as first, max(observation_time) as last,
      count(distinct hour) as hours, count(distinct day_of_week) as days
    from training_sample`);
  return sample as Sample;
}

async function remedyForFewRows({ lake, settings }: Context, range: Range, rows: number): Promise<string> {
  if (rows === settings.training.max_rows) return "Raise training.max_rows.";
  const { totals } = await lake.snapshot(flights);
  if (totals.rows === 0 || contains(range, totals.span)) {
    return 'Ingest more flights, and run "skysafe format" first.';
  }
  return `Widen --from and --to: the lake has flights from ${isoTime(totals.span.from)} to ${isoTime(totals.span.to - 1)}.`;
}
