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

/** Fills in what the table's lookup knows of the workspace's `candidates`. */
export async function fillIn(context: Context, workspace: Workspace, table: FormattedTable): Promise<void> {
  const view = await lookupOf(context, table);
  if (!view || !table.lookup) return;
  await mountView(context, workspace, view);
  await workspace.table("candidates", projectSql(context, table.lookup.sql));
}
