import { rangeParameters } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { ALL_TIME, type Range, widen } from "../../lake/range.ts";
import type { TableView } from "../../lake/table-view.ts";
import { isIncremental } from "../catalogue/declare.ts";
import type { DerivedTable, Input, Job } from "../catalogue/relations.ts";
import { type Context, ruleParameters } from "../context.ts";
import { namesIn, packagedSql, withParameters } from "../sql-files.ts";
import { defineViews } from "../views.ts";

/** The part of a table that a job may read. */
export interface Slice {
  table: TableView;
  range: Range;
}

/** The part of an input that the rows of a range can depend on. */
export function reachOf({ table, lookBack, lookAhead }: Input, range: Range): Range {
  return isIncremental(table) ? widen(range, lookBack, lookAhead) : ALL_TIME;
}

export function jobOn(
  context: Context,
  workspace: Workspace,
  table: DerivedTable,
  range: Range,
  modelVersion?: number,
): Job {
  const { lake, settings, log } = context;
  const parameters = {
    ...ruleParameters(context),
    ...table.parameters,
    ...rangeParameters(range),
    grain: table.grain,
    look_back: Math.max(0, ...table.inputs.map(({ lookBack }) => lookBack)),
  };
  const sql: Job["sql"] = (file) =>
    withParameters(typeof file === "string" ? packagedSql(file) : file, parameters);
  return { lake, settings, log, workspace, range, modelVersion, sql };
}

/**
 * Puts in place all that a table's SQL reads, and gives that SQL. Its steps become its common table expressions, so
 * DuckDB carries only the columns that are read later. Only a step that a model reads too is stored first.
 */
export async function prepareQuery(
  context: Context,
  job: Job,
  { views, steps, code: { model }, sql }: DerivedTable,
  slices: readonly Slice[],
): Promise<string> {
  const { workspace } = job;
  for (const slice of slices) await workspace.mount(slice.table, slice.range);
  await defineViews(context, workspace, views);
  const earlier: string[] = [];
  const afterSteps = (query: string): string =>
    earlier.length > 0 ? `with ${earlier.join(", ")} from (${query})` : query;
  for (const step of steps) {
    if (model?.sql.some((name) => namesIn(packagedSql(name).text).has(step.name)))
      await workspace.table(step.name, afterSteps(job.sql(step.sql)));
    else earlier.push(`${step.name} as (${job.sql(step.sql)})`);
  }
  await model?.apply(job);
  return afterSteps(job.sql(sql));
}
