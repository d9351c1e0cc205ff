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

/** Puts in place all that a table's SQL reads, and gives that SQL. */
export async function prepareQuery(
  context: Context,
  job: Job,
  table: DerivedTable,
  slices: readonly Slice[],
): Promise<string> {
  const { workspace } = job;
  for (const slice of slices) await workspace.mount(slice.table, slice.range);
  await defineViews(context, workspace, table.views);
  const { model } = table.code;
  const steps = (): Promise<void> => defineSteps(job, table, slices);
  if (model && !model.readsSteps)
    await workspace.together(steps, (beside) => model.apply({ ...job, workspace: beside }));
  else await steps().then(() => model?.apply(job));
  return job.sql(table.sql);
}

/** A workspace that is used again keeps each step whose SQL, and whose sources, are what they were. */
async function defineSteps(
  { workspace, sql }: Job,
  table: DerivedTable,
  slices: readonly Slice[],
): Promise<void> {
  if (table.steps.length === 0) return;
  const sources = new Map<string, unknown>();
  for (const { table: input, range } of slices)
    sources.set(input.spec.name, [range, (await input.files(range)).map(({ path }) => path)]);
  for (const view of table.views)
    sources.set(
      view.name,
      view.inputs.map((input) => sources.get(input.table.name)),
    );
  for (const step of table.steps) {
    const text = sql(step.sql);
    const madeOf = [text, ...[...namesIn(text)].flatMap((name) => sources.get(name) ?? [])];
    sources.set(step.name, madeOf);
    await (step.isView
      ? workspace.view(step.name, text)
      : workspace.keptTable(step.name, JSON.stringify(madeOf), text));
  }
}
