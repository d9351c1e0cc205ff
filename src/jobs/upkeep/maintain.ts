import { mapConcurrently } from "../../concurrency.ts";
import { withStoredTables } from "../../engine/custom/index.ts";
import { update } from "../../engine/update.ts";
import { hasCode } from "../../errors.ts";
import { compact } from "../../lake/compact.ts";
import { withLock } from "../../lake/lock.ts";
import type { StoredObject } from "../../lake/store/object-store.ts";
import { survey } from "../../lake/vacuum.ts";
import { DAY } from "../../time.ts";
import type { Context } from "../context.ts";
import { keepDuckdbFile } from "../publish/index.ts";
import { noteSweeps } from "./schedule.ts";
import { sweep, type Upkeep } from "./sweep.ts";

export interface MaintainOptions {
  grace: number;
  dryRun: boolean;
}

/** Brings the tables up to date, and sweeps every one. A table that fails is thrown when the rest are done. */
export async function maintain(given: Context, { grace, dryRun }: MaintainOptions): Promise<Upkeep[]> {
  const failures: unknown[] = [];
  const fail = (error: unknown): [] => {
    failures.push(error);
    return [];
  };
  const work = async (isDiskFull = false): Promise<Upkeep[]> => {
    // The cause of a failure may be a full disk, which the sweep can cure.
    if (!dryRun) await update(given, { isBounded: true }).catch(fail);
    const context = await withStoredTables(given);
    const options = { grace, dryRun, isDiskFull, now: context.now(), isThorough: true };
    const swept = await mapConcurrently(context.catalogue.tables, 1, (table) =>
      sweep(context, table, options).catch(fail),
    );
    // A run merges only recent files. Sparse ones that are a day older than the table's newest are merged here.
    for (const table of dryRun || isDiskFull || failures.length > 0 ? [] : context.catalogue.tables)
      await compact(context.lake.table(table), 0, DAY, true).catch(fail);
    if (!dryRun) await noteSweeps(context, swept.flat()).catch(fail);
    if (!dryRun) await keepDuckdbFile(context).catch(fail);
    if (failures.length > 0) throw failures[0];
    return swept.flat();
  };
  if (dryRun) return work();
  return withLock(given.lake, work).catch(async (error) => {
    if (!hasCode(error, "ENOSPC", "EDQUOT")) throw error;
    const freed = await removeDeadFiles(await withStoredTables(given), grace);
    if (freed.size === 0) throw error;
    failures.length = 0;
    return (await withLock(given.lake, () => work(true))).map((each) => {
      const dead = freed.get(each.table) ?? [];
      const bytes = dead.reduce((sum, { size }) => sum + size, each.bytes);
      return { ...each, deadFiles: each.deadFiles + dead.length, bytes };
    });
  });
}

/** A full disk has no room even for the lock. Deleting needs none, and no writer can bring a dead file back. */
async function removeDeadFiles(
  { lake, catalogue }: Context,
  grace: number,
): Promise<Map<string, StoredObject[]>> {
  const freed = new Map<string, StoredObject[]>();
  for (const table of catalogue.tables) {
    const { dead = [] } = (await survey(lake.table(table), grace).catch(() => undefined)) ?? {};
    await mapConcurrently(dead, 16, ({ key }) => lake.store.delete(key));
    if (dead.length > 0) freed.set(table.name, dead);
  }
  return freed;
}
