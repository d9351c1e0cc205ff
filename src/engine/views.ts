import type { Workspace } from "../lake/duckdb/workspace.ts";
import type { View } from "./catalogue/relations.ts";
import { type Context, ruleParameters } from "./context.ts";
import { withParameters } from "./sql-files.ts";

/** Defines views, and the views under them. The tables under them must be in place. */
export async function defineViews(
  context: Context,
  workspace: Workspace,
  views: readonly View[],
): Promise<void> {
  for (const view of new Set(views.flatMap((each) => [...each.views, each]))) {
    await workspace.view(view.name, viewSql(context, view));
  }
}

export function viewSql(context: Context, view: View): string {
  return withParameters(view.sql, { ...ruleParameters(context), ...view.parameters });
}

/** Defines a view over the whole of the tables under it. */
export async function mountView(context: Context, workspace: Workspace, view: View): Promise<void> {
  for (const { table } of view.inputs) await workspace.mount(await context.lake.snapshot(table));
  await defineViews(context, workspace, [view]);
}
