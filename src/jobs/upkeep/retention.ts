import { backlog } from "../../engine/backlog.ts";
import { computedTable, isOrphan } from "../../engine/catalogue/catalogue.ts";
import { isIncremental } from "../../engine/catalogue/declare.ts";
import { builtWith, isCustom, isDerived } from "../../engine/catalogue/relations.ts";
import { cursorOn, isBehind, isDormant } from "../../engine/cursor.ts";
import { rootOf } from "../../engine/derive/ranges.ts";
import { expiryMark, rejectsExpiredBefore } from "../../engine/expiry.ts";
import { RejectsTransaction } from "../../engine/format/rejects-transaction.ts";
import { outdatedIn } from "../../engine/provenance/history.ts";
import { dueFiles, expire, needlessObjects } from "../../engine/raw/life-cycle.ts";
import { findRawFiles, rawFiles, rejected, spanOf } from "../../engine/raw/raw-files.ts";
import { hull } from "../../lake/range.ts";
import type { StoredObject } from "../../lake/store/object-store.ts";
import type { TableSpec } from "../../lake/table-spec.ts";
import { transact } from "../../lake/transaction.ts";
import { HOUR } from "../../time.ts";
import type { Context } from "../context.ts";
import { expireRows } from "./expire-rows.ts";

/** The least that a table must keep for the tables that read it to take in new data. */
function shortestRetention(context: Context, table: TableSpec): number {
  const readers = context.catalogue.derived
    .flatMap(({ inputs, grain }) => inputs.map((input) => ({ ...input, grain })))
    .filter((input) => input.table.name === table.name);
  return Math.max(
    0,
    ...readers.map(({ lookBack, lookAhead, grain }) => lookBack + lookAhead + 2 * Math.max(HOUR, grain)),
  );
}

export interface RetentionOptions {
  /** The time that periods are counted back from. */
  now: number;
  dryRun: boolean;
  /** Expire all that is due, and look for objects that an earlier attempt left. */
  isThorough: boolean;
}

export interface Expired {
  rows: number;
  /** The raw objects that may now be deleted. */
  objects: Pick<StoredObject, "key" | "size">[];
}

/** Applies the retention that the settings give a table, if any. */
export async function applyRetention(
  context: Context,
  table: TableSpec,
  options: RetentionOptions,
): Promise<Expired> {
  if (table === rawFiles) return { rows: 0, objects: await expireRaw(context, options) };
  const period = shortest(periodOf(context, builtWith(table)), datasetPeriod(context, table));
  if (period === undefined || !(await mayExpire(context, table, options.dryRun)))
    return { rows: 0, objects: [] };
  const cutoff = options.now - Math.max(period, shortestRetention(context, table));
  return { rows: await expireRows(context.lake, table, cutoff, options.dryRun), objects: [] };
}

function periodOf({ settings }: Context, name: string): number | undefined {
  return (settings.retention as Record<string, number | undefined>)[name];
}

function shortest(...periods: (number | undefined)[]): number | undefined {
  const given = periods.filter((period) => period !== undefined);
  return given.length > 0 ? Math.min(...given) : undefined;
}

/** The period of the dataset that a built-in table's rows come from. A shape is named after its dataset. */
function datasetPeriod(context: Context, table: TableSpec): number | undefined {
  const root = context.catalogue.formatted.find((each) => each === rootOf(table));
  return root && !isCustom(table) ? periodOf(context, root.shape.name.replace(/_.*/, "")) : undefined;
}

async function expireRaw(
  context: Context,
  { now, dryRun, isThorough }: RetentionOptions,
): Promise<Expired["objects"]> {
  const { lake, catalogue } = context;
  const cutoffs = new Map<string, number>();
  for (const table of catalogue.formatted) {
    const period = shortest(periodOf(context, "raw"), datasetPeriod(context, table));
    // A file that has not been formatted yet is the only copy of its rows.
    if (period !== undefined && (dryRun || (await backlog(context, table)) === 0))
      cutoffs.set(table.shape.name, now - period);
  }
  if (cutoffs.size === 0) return [];
  let expired = dryRun
    ? await dueFiles(lake, await lake.snapshot(rawFiles), cutoffs, Number.MAX_SAFE_INTEGER)
    : [];
  const shapes = catalogue.formatted.map(({ shape }) => shape.name);
  while (!dryRun) {
    await dropRejects(context, cutoffs);
    expired = await expire(lake, cutoffs, shapes);
    if (expired.length === 0 || !isThorough) break;
  }
  if (!isThorough) return [...(await needlessObjects(lake, expired))].map(([key, size]) => ({ key, size }));
  const earlier = await findRawFiles(lake, await lake.snapshot(rawFiles), undefined, "is_expired");
  const needless = await needlessObjects(lake, [...expired, ...earlier]);
  const objects: StoredObject[] = [];
  if (needless.size > 0)
    for await (const object of lake.store.list("raw/")) if (needless.has(object.key)) objects.push(object);
  return objects;
}

/** A reject holds its record, so it goes with its raw file where the whole dataset has a period. */
async function dropRejects(context: Context, cutoffs: ReadonlyMap<string, number>): Promise<void> {
  const { lake, catalogue } = context;
  const tables = catalogue.formatted.filter((table) => datasetPeriod(context, table) !== undefined);
  const due = tables.length > 0 ? await dueFiles(lake, await lake.snapshot(rawFiles), cutoffs) : [];
  for (const table of tables) {
    await transact(lake.table(rejected), async (transaction) => {
      const rejects = new RejectsTransaction(context, table, transaction);
      const shape = table.shape.name;
      const files = due.filter((file) => file.shape === shape);
      await rejects.remove(files);
      // The files stay listed until the next commit, which a kill may prevent.
      const horizon = Math.max(rejectsExpiredBefore(transaction.base, shape), hull(files.map(spanOf)).to);
      return rejects.commit(expiryMark(horizon, shape));
    });
  }
}

/** Whether retention applies to a table now. It waits while a reader is behind, held back or being filled. */
async function mayExpire(context: Context, table: TableSpec, dryRun: boolean): Promise<boolean> {
  const { lake, catalogue, log } = context;
  if (!isIncremental(table) || isOrphan(catalogue, table)) return false;
  // A real run brings the readers up to date first.
  if (dryRun) return true;
  for (const reader of catalogue.tables.filter((each) => !isOrphan(catalogue, each))) {
    const computed = computedTable(catalogue, reader.name);
    const reads =
      computed && isDerived(computed) && computed.inputs.some((input) => input.table.name === table.name);
    // A table of the present that rests needs no history.
    if (computed && (!reads || (computed.code.rests && !isIncremental(computed)))) continue;
    if (await isDormant(lake, reader)) continue;
    const cursor = await cursorOn(lake, await lake.snapshot(reader), table);
    // Of a table whose file has a mistake, only its cursors tell what it reads.
    if (!computed && cursor.read < 0) continue;
    const isFilling =
      computed && (await outdatedIn(context, computed)).some(({ isAutomatic }) => isAutomatic);
    if (!isFilling && !isBehind(cursor)) continue;
    log.warn(`Retention of ${table.name} waits until ${reader.name} has read it.`);
    return false;
  }
  return true;
}
