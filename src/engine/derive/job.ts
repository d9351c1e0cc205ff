import type { WorkspaceUse } from "../../lake/duckdb/database.ts";
import { rangeParameters } from "../../lake/duckdb/sql-text.ts";
import type { Range } from "../../lake/range.ts";
import { type DerivedTable, isView, type Job, type Lookup } from "../catalogue/relations.ts";
import { type Context, projectSql } from "../context.ts";
import { defineTotals, type Shown, showRows } from "../look-back.ts";
import { defineViews, withSources } from "../views.ts";

/** Runs `work` on a range, in a workspace of its own. */
export function withJob<T>(
  context: Context,
  range: Range,
  work: (job: Job) => Promise<T>,
  use?: WorkspaceUse,
): Promise<T> {
  const sql: Job["sql"] = (name, more) => projectSql(context, name, { ...rangeParameters(range), ...more });
  return context.lake.withWorkspace((workspace) => work({ context, workspace, range, sql }), use);
}

/** Puts in place all that a table's SQL reads. */
export async function furnish(job: Job, table: DerivedTable, shown: readonly Shown[]): Promise<void> {
  for (const [index, each] of shown.entries())
    await (index === 0 && table.totals ? defineTotals(job, table.totals, each) : showRows(job, table, each));
  await defineViews(job.context, job.workspace, table.views ?? []);
  for (const lookup of table.lookups ?? []) await defineLookup(job, lookup, shown);
  await table.prepare?.(job);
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
  const sources = shown.filter(({ input }) => withSources(reads).includes(input.spec));
  const read = await Promise.all(sources.map(async ({ input, reach }) => [reach, await input.files(reach)]));
  return workspace.keptTable(name, JSON.stringify([text, read]), query);
}
