import type { Workspace } from "../../lake/duckdb/workspace.ts";
import type { FormattedTable, View } from "../catalogue/relations.ts";
import { type Context, projectSql } from "../context.ts";
import { mountView } from "../views.ts";

/** The view from which a formatted table fills in unknown values, if it has one and the lake has data for it. */
export async function lookupOf(
  { lake, catalogue }: Context,
  table: FormattedTable,
): Promise<View | undefined> {
  const view = catalogue.views.find(({ name }) => name === table.lookup?.view);
  for (const input of view?.inputs ?? []) if ((await lake.snapshot(input.table)).totals.rows > 0) return view;
  return undefined;
}

/** A query's rows, with what the table's lookup knows of them. */
export async function filledIn(
  context: Context,
  workspace: Workspace,
  table: FormattedTable,
  query: string,
): Promise<string> {
  const view = await lookupOf(context, table);
  if (!view || !table.lookup) return query;
  await mountView(context, workspace, view);
  return `with unfilled as not materialized (${query}) from (${projectSql(context, table.lookup.sql)})`;
}
