import type { Snapshot } from "../lake/delta/snapshot.ts";
import { identifier } from "../lake/duckdb/sql-text.ts";
import type { Lake } from "../lake/lake.ts";
import { instant, type Range, widen } from "../lake/range.ts";
import { CLOCK_SKEW, DAY } from "../time.ts";

/**
 * The range that a table of the present covers: from some time before "now" to the newest row. "Now" is the newest
 * time that was not ahead of the clock at its ingest, so that one fast clock does not hide what all others report.
 */
export async function presentRange(lake: Lake, table: Snapshot, length: number): Promise<Range> {
  const { span, rows } = table.totals;
  const now = rows > 0 ? await newestTrueTime(lake, table) : span.to - 1;
  return { from: now + 1 - length, to: span.to };
}

/** The table must have rows, and `extracted_at`. Where every recent time was ahead, the newest counts all the same. */
export function newestTrueTime(lake: Lake, table: Snapshot): Promise<number> {
  const last = table.totals.span.to - 1;
  const time = `epoch_ms(${identifier(table.spec.time ?? "")})`;
  return lake.withWorkspace(async (workspace) => {
    for (const back of [0, 2 * DAY]) {
      await workspace.mount(table, widen(instant(last), back, 0), "recent");
      const [row] = await workspace.rows<{ newest: number | null }>(
        `select max(${time}) as newest from recent where ${time} <= epoch_ms(extracted_at) + ${CLOCK_SKEW}`,
      );
      if (row?.newest != null) return row.newest;
    }
    return last;
  });
}
