import { messageOf } from "../errors.ts";
import { MINUTE } from "../time.ts";
import { rowsOf } from "./delta/actions.ts";
import { identifier } from "./duckdb/sql-text.ts";
import type { Workspace } from "./duckdb/workspace.ts";
import { align, coalesce, intersect, type Range } from "./range.ts";
import type { Transaction } from "./transaction.ts";

/** Comparing reads both versions. Where this many rows come again, as for late weather, nearly all differ. */
const MOST_COMPARED = 200_000;
/** For a reader, each range is a query of its own, which costs more than a few minutes of rows. */
const LONGEST_BRIDGED = 5 * MINUTE;

/**
 * Narrows each range that a transaction has changed to the minutes whose rows differ. A table
 * with a look-ahead computes the recent past on every run, and nearly all of that comes out as it was.
 */
export async function differing(transaction: Transaction): Promise<Range[]> {
  const { spec, base, table, changed } = transaction;
  if (spec.partition === "none" || transaction.isTruncated) return changed;
  const row = `epoch_ms(${identifier(spec.time ?? "")}) as ms, hash(hash(*columns(*)))::hugeint`;
  const narrowed: Range[] = [];
  for (const range of coalesce(changed)) {
    const compare = async (workspace: Workspace): Promise<Range[]> => {
      await workspace.mount(base, range, "before");
      await workspace.mount(transaction, range, "after");
      return workspace.rows<Range>(`
        select min(ms) as "from", max(ms) + 1 as "to"
        from (select ms from (select ${row} as sign from before union all select ${row} * -1 from after) group by ms having sum(sign) != 0)
        group by floor(ms / ${MINUTE})`);
    };
    // Old rows that cannot be read any more count as changed. A mistake in the query must not pass for that.
    const unreadable = (error: unknown): Range[] => {
      if (/^(Binder|Parser|Catalog) Error/.test(messageOf(error))) throw error;
      return [range];
    };
    const rows = rowsOf(await base.files(range));
    const isWorthIt = rows > 0 && rows <= MOST_COMPARED;
    const found = isWorthIt
      ? await table.storage.withWorkspace(compare, { rows }).catch(unreadable)
      : [range];
    const minutes = found.map((part) => intersect(align(part, MINUTE), range));
    narrowed.push(...coalesce(minutes, LONGEST_BRIDGED));
  }
  return narrowed;
}
