import type { TableView } from "../lake/delta/snapshot.ts";
import { rangeParameters } from "../lake/duckdb/sql-text.ts";
import type { Range } from "../lake/range.ts";
import { floorTo, MINUTE } from "../time.ts";
import { type Context, projectSql } from "./context.ts";
import { type DerivedTable, isView, type Job, type Lookup } from "./declare.ts";
import { defineViews, withSources } from "./views.ts";

/** The part of a table that a job may read. */
export interface Shown {
  input: TableView;
  reach: Range;
}

/** Runs `work` on a range, in a workspace of its own. */
export function withJob<T>(
  context: Context,
  range: Range,
  work: (job: Job) => Promise<T>,
  rows?: number,
): Promise<T> {
  const sql: Job["sql"] = (name, more) => projectSql(context, name, { ...rangeParameters(range), ...more });
  return context.lake.withWorkspace((workspace) => work({ context, workspace, range, sql }), rows);
}

/** Puts in place all that a table's SQL reads. */
export async function furnish(job: Job, table: DerivedTable, shown: readonly Shown[]): Promise<void> {
  for (const each of shown) await show(job, table, each);
  await defineViews(job.context, job.workspace, table.views ?? []);
  for (const lookup of table.lookups ?? []) await defineLookup(job, lookup, shown);
  await table.prepare?.(job);
}

function show(
  { context, workspace, range, sql }: Job,
  table: DerivedTable,
  { input, reach }: Shown,
): Promise<void> {
  const digest = table.digests?.[input.spec.name];
  if (!digest || !context.warm) return workspace.show(input, reach);
  return context.warm.digests.show(workspace, {
    id: `${table.name} ${digest}`,
    input,
    reach,
    before: table.present ? floorTo(range.to - 1, MINUTE) : range.from,
    thin: (past) => sql(`digests/${digest}`, rangeParameters(past)),
  });
}

async function defineLookup(
  { context, workspace, sql }: Job,
  { name, reads }: Lookup,
  shown: readonly Shown[],
): Promise<void> {
  const text = sql(`lookups/${name}`);
  const query = async (): Promise<string> => {
    await defineViews(context, workspace, reads.filter(isView));
    return text;
  };
  if (!context.warm) return workspace.table(name, await query());
  const sources = shown.filter(({ input }) => withSources(reads).includes(input.spec));
  const read = await Promise.all(sources.map(async ({ input, reach }) => [reach, await input.files(reach)]));
  return context.warm.table(workspace, name, JSON.stringify([text, read]), query);
}
