import { mapConcurrently } from "../../concurrency.ts";
import type { DataFile } from "../../lake/delta/actions.ts";
import type { DeltaTable } from "../../lake/delta/delta-table.ts";
import type { TableSpec } from "../../lake/table-spec.ts";
import { oldLogEntries, survey } from "../../lake/vacuum.ts";
import type { Context } from "../context.ts";
import { applyRetention, type RetentionOptions } from "./retention.ts";

export interface SweepOptions extends RetentionOptions {
  grace: number;
  /** The most dead files and log entries to remove. */
  most?: number;
  /** What has just been freed is not to be spent on a checkpoint that is not due. */
  isDiskFull?: boolean;
}

/** What was removed from a table, or would be. For `raw.files`, `expired` counts raw objects, not rows. */
export interface Upkeep {
  table: string;
  expired: number;
  deadFiles: number;
  logEntries: number;
  bytes: number;
  /** How many objects were looked at. */
  objects: number;
  /** Live files that are gone or cut short. */
  damaged: DataFile[];
}

/** Applies a table's retention, removes its dead files, and trims its log. The caller holds the lock. */
export async function sweep(context: Context, spec: TableSpec, options: SweepOptions): Promise<Upkeep> {
  const { lake, settings } = context;
  const { grace, dryRun, isThorough, most = Number.POSITIVE_INFINITY } = options;
  const table = lake.table(spec);
  const keep = Math.max(grace, settings.maintain.keep_log);
  // Dead files go first: on a full disk, nothing else can be done until they have.
  const found = await survey(table, grace);
  const dead = found.dead.slice(0, most);
  const remove = async (objects: readonly { key: string }[]): Promise<void> => {
    if (!dryRun) await mapConcurrently(objects, 16, ({ key }) => lake.store.delete(key));
  };
  await remove(dead);
  const expired = await applyRetention(context, spec, options);
  await remove(expired.objects);
  if (expired.rows > 0 && !dryRun) {
    const freed = (await survey(table, grace)).dead.slice(0, most - dead.length);
    await remove(freed);
    dead.push(...freed);
  }

  if (!dryRun) await mendLog(table, isThorough && !options.isDiskFull ? 0 : keep);
  const { entries: old, start } = await oldLogEntries(table, keep);
  const entries = old.slice(0, Math.max(0, most - dead.length));
  if (!dryRun && start !== undefined && entries.length > 0) await table.log.prepareTrim(start);
  // Oldest first, so that the log has no gap even if this is cut short.
  for (const entry of entries) await remove([entry]);
  return {
    table: spec.name,
    expired: expired.rows + expired.objects.length,
    deadFiles: dead.length,
    logEntries: entries.length,
    bytes: [...expired.objects, ...dead, ...entries].reduce((sum, { size }) => sum + size, 0),
    objects: found.objects,
    damaged: found.damaged,
  };
}

/**
 * Writes the head again; and a checkpoint, if the last one is damaged, holds a time from a wrong clock, or is followed
 * by a commit that is older than `age`.
 */
async function mendLog(table: DeltaTable, age: number): Promise<void> {
  const { log } = table;
  let snapshot = await table.snapshot();
  if (snapshot.version < 0) return;
  if (table.isInFuture(snapshot.state.committed)) {
    await table.commit(snapshot, { operation: "SET TBLPROPERTIES" });
    snapshot = await table.snapshot();
  }
  await table.rewriteHead();
  const { checkpoint, tombstones } = await snapshot.whole();
  const last = await log.lastCheckpoint();
  const isDamaged = checkpoint !== (last === undefined ? undefined : log.checkpointKey(last));
  const next = (last ?? 0) + 1;
  const isDue =
    next <= snapshot.version && (age === 0 || (await table.committedAt(next)) <= table.storage.now() - age);
  if (isDamaged || isDue || [...tombstones.values()].some((time) => table.isInFuture(time)))
    await log.checkpoint(snapshot.version);
}
