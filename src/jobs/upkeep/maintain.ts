import { mapConcurrently } from "../../concurrency.ts";
import { isCustom, type Layer, layerOf } from "../../engine/catalogue/relations.ts";
import { withStoredTables } from "../../engine/custom/index.ts";
import { rawFiles } from "../../engine/raw/raw-files.ts";
import { UpdateError, update } from "../../engine/update.ts";
import { withLock } from "../../lake/lock.ts";
import type { StoredObject } from "../../lake/store/object-store.ts";
import type { TableSpec } from "../../lake/table-spec.ts";
import { deadFiles, oldLogEntries } from "../../lake/vacuum.ts";
import type { Context } from "../context.ts";
import { expireRaw, expireRows, mayExpire, shortestRetention } from "./retention.ts";

export interface MaintainOptions {
  grace: number;
  dryRun: boolean;
}

/** What was removed from a table, or would be. For `raw.files`, `expired` counts raw objects, not rows. */
export interface Upkeep {
  table: string;
  expired: number;
  deadFiles: number;
  logEntries: number;
  bytes: number;
}

export async function maintain(given: Context, options: MaintainOptions): Promise<Upkeep[]> {
  const keepAll = async (): Promise<Upkeep[]> => {
    const context = await withStoredTables(given);
    const done: Upkeep[] = [];
    for (const table of context.catalogue.tables) done.push(await keep(context, table, options));
    return done;
  };
  if (options.dryRun) return keepAll();
  const { lake } = given;
  return withLock(lake, async () => {
    try {
      // Nothing may expire that a later layer has yet to read.
      await update(given, { isBounded: true });
    } catch (error) {
      if (error instanceof UpdateError && [...error.failures.keys()].every((name) => isCustom({ name }))) {
        await keepAll();
        throw error;
      }
      // The cause may be a full disk, which this can cure.
      for (const table of given.catalogue.tables) {
        for (const { key } of await deadFiles(lake.table(table), options.grace).catch(() => []))
          await lake.store.delete(key);
      }
      throw error;
    }
    return keepAll();
  });
}

async function keep(context: Context, spec: TableSpec, { grace, dryRun }: MaintainOptions): Promise<Upkeep> {
  const { lake, settings } = context;
  const table = lake.table(spec);
  const retention = settings.retention[layerOf(spec) as Layer];
  let expiredRows = 0;
  let rawObjects: StoredObject[] = [];
  if (retention !== undefined && (await mayExpire(context, spec))) {
    const cutoff = context.now() - Math.max(retention, shortestRetention(context, spec));
    if (spec === rawFiles) rawObjects = await expireRaw(context, cutoff, dryRun);
    else expiredRows = await expireRows(context, spec, cutoff, dryRun);
  }

  const { version, state } = await table.snapshot();
  if (!dryRun && version > ((await table.log.lastCheckpoint()) ?? 0)) {
    await table.log.writeHead(state);
    await table.log.checkpoint(version);
  }
  const dead = await deadFiles(table, grace);
  const entries = await oldLogEntries(table, Math.max(grace, settings.maintain.keep_log));
  if (!dryRun) {
    await mapConcurrently([...rawObjects, ...dead], 16, ({ key }) => lake.store.delete(key));
    // Oldest first, so that the log has no gap even if this is cut short.
    for (const { key } of entries) await lake.store.delete(key);
  }
  return {
    table: spec.name,
    expired: expiredRows + rawObjects.length,
    deadFiles: dead.length,
    logEntries: entries.length,
    bytes: [...rawObjects, ...dead, ...entries].reduce((sum, { size }) => sum + size, 0),
  };
}
