import { parquetScan, rangeParameters, typedColumns } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { type Range, widen } from "../../lake/range.ts";
import type { TableView } from "../../lake/table-view.ts";
import { reachOf } from "../catalogue/declare.ts";
import type { DerivedTable, Job } from "../catalogue/relations.ts";
import { type Context, ruleParameters } from "../context.ts";
import { afterSteps, namesIn, packagedSql, withParameters } from "../sql-files.ts";
import { defineViews } from "../views.ts";
import type { InputAt } from "./ranges.ts";

/** The part of a table that a job may read. */
export interface Slice {
  table: TableView;
  range: Range;
}

/** The parts of the inputs that the rows of a range can depend on, with so much more on either side. */
export function slicesOf(inputs: readonly InputAt[], range: Range, margin = 0): Slice[] {
  return inputs.map((each) => ({ table: each.input, range: widen(reachOf(each, range), margin, margin) }));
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
 * Puts in place all that a table's SQL reads, and gives a query for its columns. Its steps become its common table expressions, so
 * DuckDB carries only the columns that are read later. Only a step that a model reads too is stored first.
 */
export async function prepareQuery(
  context: Context,
  job: Job,
  { views, steps, columns, code: { model }, sql, timezone }: DerivedTable,
  slices: readonly Slice[],
): Promise<string> {
  const { workspace } = job;
  for (const slice of slices) await workspace.mount(slice.table, slice.range);
  await defineViews(context, workspace, views);
  const earlier: { name: string; text: string }[] = [];
  for (const step of steps) {
    if (model?.sql.some((name) => namesIn(packagedSql(name).text).has(step.name)))
      await workspace.table(step.name, afterSteps(earlier, job.sql(step.sql)));
    else earlier.push({ name: step.name, text: job.sql(step.sql) });
  }
  await model?.apply(job);
  const query = `select ${typedColumns(columns)} from (${afterSteps(earlier, job.sql(sql))})`;
  if (!timezone) return query;
  // A view means the same to every reader, so its rows are fixed while the zone is still UTC.
  for (const { name } of views) {
    const rows = await workspace.spill(`from ${name}`);
    await workspace.view(name, `from ${parquetScan([rows])}`);
  }
  await workspace.inZone(timezone, () => workspace.table("zoned", query));
  return "from zoned";
}
