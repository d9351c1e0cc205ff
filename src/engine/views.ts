import type { Workspace } from "../lake/duckdb/workspace.ts";
import type { TableSpec } from "../lake/table-spec.ts";
import { isView, type View } from "./catalogue/relations.ts";
import { type Context, projectSql } from "./context.ts";

/** The relations with all that their views read, each once and after what it reads. */
export function withSources(relations: readonly (TableSpec | View)[]): (TableSpec | View)[] {
  return [
    ...new Set(relations.flatMap((each) => (isView(each) ? [...withSources(each.reads), each] : each))),
  ];
}

/** Defines views, and the views under them. The tables under them must be shown already. */
export async function defineViews(
  context: Context,
  workspace: Workspace,
  views: readonly View[],
): Promise<void> {
  for (const view of withSources(views).filter(isView)) {
    await workspace.view(view.name, projectSql(context, view.name, view.parameters?.()));
  }
}
