import type { TableSpec } from "../lake/table-spec.ts";
import { computedTable } from "./catalogue/catalogue.ts";
import { isDerived } from "./catalogue/relations.ts";
import type { Context } from "./context.ts";
import { cursorOn, isBehind, isDormant, unreadChanges } from "./cursor.ts";
import { rawFiles } from "./raw/raw-files.ts";

/** The number of its inputs' commits that a table has yet to read. */
export async function backlog({ lake, catalogue }: Context, { name }: TableSpec): Promise<number> {
  const table = computedTable(catalogue, name);
  if (!table || (await isDormant(lake, table))) return 0;
  const inputs = isDerived(table) ? table.inputs : [{ table: rawFiles, topic: table.shape.name }];
  const own = await lake.snapshot(table);
  let commits = 0;
  for (const input of inputs) {
    const cursor = await cursorOn(lake, own, input.table, input.topic);
    if (isBehind(cursor)) commits += (await unreadChanges(cursor))?.length || 1;
  }
  return commits;
}
