import { backlog } from "../../engine/backlog.ts";
import { computedTable, isOrphan } from "../../engine/catalogue/catalogue.ts";
import { isIncremental } from "../../engine/catalogue/declare.ts";
import { isCustom, isDerived } from "../../engine/catalogue/relations.ts";
import { cursorOn, EXPIRED_BEFORE, expiredPast, isBehind, rowChanges } from "../../engine/cursor.ts";
import { outdatedIn } from "../../engine/provenance/history.ts";
import { findRawFiles, rawFiles, spanOf, UNDATED } from "../../engine/raw/raw-files.ts";
import { rowsOf } from "../../lake/delta/actions.ts";
import { literal } from "../../lake/duckdb/sql-text.ts";
import { ALL_TIME, hull, instant } from "../../lake/range.ts";
import { untilCommitted } from "../../lake/retry.ts";
import type { StoredObject } from "../../lake/store/object-store.ts";
import type { TableSpec } from "../../lake/table-spec.ts";
import { Transaction } from "../../lake/transaction.ts";
import { HOUR } from "../../time.ts";
import type { Context } from "../context.ts";

/** The least that a table must keep for the tables that read it to take in new data. */
export function shortestRetention(context: Context, table: TableSpec): number {
  const readers = context.catalogue.derived
    .flatMap(({ inputs, grain }) => inputs.map((input) => ({ ...input, grain })))
    .filter((input) => input.table.name === table.name);
  return Math.max(
    0,
    ...readers.map(({ lookBack, lookAhead, grain }) => lookBack + lookAhead + 2 * Math.max(HOUR, grain)),
  );
}

/**
 * Removes the files whose rows all ended before the cutoff, and gives the number of rows. This is not
 * reported as a change, so the tables computed from them keep theirs.
 */
export function expireRows(
  { lake }: Context,
  table: TableSpec,
  cutoff: number,
  dryRun: boolean,
): Promise<number> {
  return untilCommitted(table.name, async () => {
    const transaction = await Transaction.begin(lake.table(table));
    const old = (await transaction.files({ from: ALL_TIME.from, to: cutoff })).filter(
      (file) => file.until <= cutoff,
    );
    if (dryRun || old.length === 0) return rowsOf(old);
    await transaction.apply({ add: [], remove: old });
    const horizon = Math.max(expiredPast(transaction.base).to, hull(old).to);
    const outcome = await transaction.commit({ operation: "DELETE", marks: { [EXPIRED_BEFORE]: horizon } });
    return outcome === "conflict" ? outcome : rowsOf(old);
  });
}

/**
 * Marks the raw files whose data ended before the cutoff as expired, and gives the objects that may then be
 * deleted. Files without a time, such as reference data, never expire.
 */
export async function expireRaw(context: Context, cutoff: number, dryRun: boolean): Promise<StoredObject[]> {
  const { lake } = context;
  const past = { from: ALL_TIME.from, to: cutoff };
  const paths = await untilCommitted(rawFiles.name, async () => {
    const transaction = await Transaction.begin(lake.table(rawFiles));
    // A file that has not been formatted yet is the only copy of its rows.
    const shapes = [""];
    for (const table of context.catalogue.formatted)
      if (dryRun || (await backlog(context, table)) === 0) shapes.push(table.shape.name);
    const isDue = `epoch_ms(data_until) < ${cutoff} and epoch_ms(data_from) != ${UNDATED}
      and shape in (${shapes.map(literal).join(", ")})`;
    const due = await findRawFiles(lake, transaction, past, isDue);
    const paths = new Set(due.map((file) => file.path));
    // A feed that repeats itself within an hour lists one object twice.
    const nextHour = { from: cutoff, to: cutoff + HOUR };
    for (const { path } of await findRawFiles(lake, transaction, nextHour, "not is_expired"))
      paths.delete(path);
    const newlyDue = due.filter((file) => !file.is_expired);
    if (dryRun || newlyDue.length === 0) return paths;
    const range = hull(newlyDue.map((file) => instant(file.data_from)));
    await lake.withWorkspace(async (workspace) => {
      await workspace.mount(transaction, range);
      await transaction.replace(
        workspace,
        range,
        `select * replace (is_expired or (${isDue}) as is_expired) from raw.files`,
      );
    });
    const marks = {
      [EXPIRED_BEFORE]: Math.max(expiredPast(transaction.base).to, hull(newlyDue.map(spanOf)).to),
    };
    return (await transaction.commit({
      operation: "WRITE",
      marks,
      changes: rowChanges(newlyDue.map(spanOf)),
    })) === "conflict"
      ? "conflict"
      : paths;
  });
  const objects: StoredObject[] = [];
  if (paths.size > 0)
    for await (const object of lake.store.list("raw/")) if (paths.has(object.key)) objects.push(object);
  return objects;
}

/** Whether retention applies to a table now. It waits while a reader is held back or being filled. */
export async function mayExpire(context: Context, table: TableSpec): Promise<boolean> {
  const { lake, catalogue, log } = context;
  if (!isIncremental(table) || isOrphan(catalogue, table)) return false;
  for (const reader of catalogue.tables.filter((each) => !isOrphan(catalogue, each))) {
    const snapshot = await lake.snapshot(reader);
    const cursor = await cursorOn(lake, snapshot, table);
    const computed = computedTable(catalogue, reader.name);
    const reads = computed
      ? isDerived(computed) && computed.inputs.some((input) => input.table.name === table.name)
      : cursor.read >= 0;
    if (!reads) continue;
    const isFilling =
      computed && (await outdatedIn(context, computed)).some(({ isAutomatic }) => isAutomatic);
    if (!isFilling && !(isCustom(reader) && isBehind(cursor))) continue;
    log.warn(`Retention of ${table.name} waits until ${reader.name} has read it.`);
    return false;
  }
  return true;
}
