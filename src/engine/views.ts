import type { Workspace } from "../lake/duckdb/workspace.ts";
import { ALL_TIME, type Range } from "../lake/range.ts";
import { reachOf } from "./catalogue/declare.ts";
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

/** Defines a view over the tables under it. If it has a time, only its rows in the range need be right. */
export async function mountView(
  context: Context,
  workspace: Workspace,
  view: View,
  range: Range = ALL_TIME,
): Promise<void> {
  for (const input of view.inputs)
    await workspace.mount(await context.lake.snapshot(input.table), reachOf(input, range));
  await defineViews(context, workspace, [view]);
}
