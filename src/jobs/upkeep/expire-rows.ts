import type { Span } from "../../engine/chunks.ts";
import { expiredPast, expiryMark } from "../../engine/expiry.ts";
import { rowsOf } from "../../lake/delta/actions.ts";
import { identifier, startsIn } from "../../lake/duckdb/sql-text.ts";
import type { Lake } from "../../lake/lake.ts";
import { ALL_TIME, hull, intersect, type Range } from "../../lake/range.ts";
import { isShared } from "../../lake/sparse.ts";
import { partitionAt, type TableSpec } from "../../lake/table-spec.ts";
import { type Transaction, transact } from "../../lake/transaction.ts";

/**
 * Removes the files whose rows all ended before the cutoff, and the old partitions of a sparse file that goes on.
 * It gives the number of rows. This is not reported as a change, so the tables computed from them keep theirs.
 */
export function expireRows(lake: Lake, table: TableSpec, cutoff: number, dryRun: boolean): Promise<number> {
  return transact(lake.table(table), async (transaction) => {
    const files = await transaction.files({ from: ALL_TIME.from, to: cutoff });
    const whole = files.filter((file) => file.until <= cutoff);
    if (!dryRun) await transaction.apply({ add: [], remove: whole });
    const old: Span[] = [...whole];
    const past = { from: ALL_TIME.from, to: partitionAt(table.partition, cutoff).from };
    for (const file of files)
      if (file.until > cutoff && file.from < past.to && isShared(table, file))
        old.push(...(await expirePart(transaction, intersect(file, past), cutoff, dryRun)));
    if (dryRun || old.length === 0) return rowsOf(old);
    const horizon = Math.max(expiredPast(transaction.base).to, hull(old).to);
    const outcome = await transaction.commit({ operation: "DELETE", marks: expiryMark(horizon) });
    return outcome === "conflict" ? outcome : rowsOf(old);
  });
}

function expirePart(transaction: Transaction, part: Range, cutoff: number, dryRun: boolean): Promise<Span[]> {
  const { spec } = transaction;
  const [time, until] = [identifier(spec.time ?? ""), identifier(spec.until ?? spec.time ?? "")];
  const isOld = `${startsIn(spec, part)} and epoch_ms(greatest(${time}, ${until})) < ${cutoff}`;
  return transaction.table.storage.withWorkspace(async (workspace) => {
    await workspace.mount(transaction, part);
    const old = await workspace.rows<Span>(`
      select min(epoch_ms(${time})) as "from", max(epoch_ms(${time})) + 1 as "to", count(*) as rows
      from ${spec.name} where ${isOld} having rows > 0`);
    if (old.length > 0 && !dryRun)
      await transaction.replace(workspace, part, `from ${spec.name} where not (${isOld})`);
    return old;
  });
}
