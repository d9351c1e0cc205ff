import { localFiles, type TableView } from "../lake/delta/snapshot.ts";
import { rangeParameters, selectFiles, touches } from "../lake/duckdb/sql-text.ts";
import type { Workspace } from "../lake/duckdb/workspace.ts";
import type { Range } from "../lake/range.ts";
import { floorTo, MINUTE } from "../time.ts";
import type { DerivedTable, Job } from "./catalogue/relations.ts";
import type { Parts } from "./warm/digests.ts";

// How a table's SQL gets to see an input: row by row or summed up, and in a stream with a digest for its past.

/** The part of a table that a job may read. */
export interface Shown {
  input: TableView;
  reach: Range;
}

export async function showRows(job: Job, table: DerivedTable, shown: Shown): Promise<void> {
  const { context, workspace, range, sql } = job;
  const name = table.digests?.[shown.input.spec.name];
  if (!name || !context.warm) return workspace.show(shown.input, shown.reach);
  const parts = await context.warm.digests.partsOf(workspace, {
    ...shown,
    id: `${table.name} ${name}`,
    before: table.present ? floorTo(range.to - 1, MINUTE) : range.from,
    async digest(earlier, past) {
      await showParts(workspace, shown, earlier);
      return sql(`digests/${name}`, rangeParameters(past));
    },
  });
  await showParts(workspace, shown, parts);
}

export async function defineTotals(
  { context, workspace, sql }: Job,
  name: string,
  shown: Shown,
): Promise<void> {
  const totalsOf = async ({ digest, files }: Parts): Promise<string> => {
    await showParts(workspace, shown, { digest: undefined, files });
    const totals = sql(`totals/${name}`);
    return digest
      ? `with earlier as (from ${digest}), later as (${totals}) ${sql(`totals/${name}_added`)}`
      : totals;
  };
  const files = await shown.input.files(shown.reach);
  const end = Math.min(files.at(-1)?.to ?? shown.reach.to, shown.reach.to);
  const lookBack = { ...shown, id: name, before: floorTo(end - 1, MINUTE), digest: totalsOf };
  const parts = (await context.warm?.digests.partsOf(workspace, lookBack)) ?? { digest: undefined, files };
  await workspace.table(name, await totalsOf(parts));
}

async function showParts(
  workspace: Workspace,
  { input, reach }: Shown,
  { digest, files }: Parts,
): Promise<void> {
  const { spec } = input;
  const parts = [selectFiles(spec, await localFiles(input, files)), ...(digest ? [`from ${digest}`] : [])];
  await workspace.view(
    spec.name,
    `from (${parts.join(" union all by name ")}) where ${touches(spec, reach)}`,
  );
}
