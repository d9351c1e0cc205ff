import { rowsOf } from "../../lake/delta/actions.ts";
import { identifier } from "../../lake/duckdb/sql-text.ts";
import { align, coalesce, intersect, type Range } from "../../lake/range.ts";
import { MINUTE } from "../../time.ts";
import { isIncremental } from "../catalogue/declare.ts";
import type { Computation } from "./computation.ts";

/** Comparing reads both versions. Where this many rows come again, as for late weather, nearly all differ. */
const MOST_COMPARED = 200_000;

/**
 * Narrows each range that was computed again to the times from its first row that differs to its last. A table with a
 * look-ahead computes the recent past on every run, and nearly all of that comes out as it was.
 */
export async function differing({ context, table, transaction, changed }: Computation): Promise<Range[]> {
  if (!isIncremental(table) || transaction.isTruncated) return changed;
  const row = `epoch_ms(${identifier(table.time ?? "")}) as ms, hash(hash(*columns(*)))::hugeint`;
  const narrowed: Range[] = [];
  for (const range of coalesce(changed)) {
    const rows = rowsOf(await transaction.base.files(range));
    const compare = (): Promise<Range[]> =>
      context.lake.withWorkspace(
        async (workspace) => {
          await workspace.mount(transaction.base, range, "before");
          await workspace.mount(transaction, range, "after");
          return workspace.rows<Range>(`
          select min(ms) as "from", max(ms) + 1 as "to"
          from (select ms from (select ${row} as sign from before union all select ${row} * -1 from after) group by ms having sum(sign) != 0)
          having count(*) > 0`);
        },
        { rows },
      );
    // Old rows that cannot be read any more count as changed.
    const found = rows > 0 && rows <= MOST_COMPARED ? await compare().catch(() => [range]) : [range];
    narrowed.push(...found.map((part) => intersect(align(part, MINUTE), range)));
  }
  return narrowed;
}
