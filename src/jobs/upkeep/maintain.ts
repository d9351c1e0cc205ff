import { mapConcurrently } from "../../concurrency.ts";
import { withStoredTables } from "../../engine/custom/index.ts";
import { update } from "../../engine/update.ts";
import { compact } from "../../lake/compact.ts";
import { withLock } from "../../lake/lock.ts";
import { DAY } from "../../time.ts";
import type { Context } from "../context.ts";
import { noteSweeps } from "./schedule.ts";
import type { Upkeep } from "./sweep.ts";
import { sweep } from "./sweep.ts";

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
  const work = async (): Promise<Upkeep[]> => {
    // The cause of a failure may be a full disk, which the sweep can cure.
    if (!dryRun) await update(given, { isBounded: true }).catch(fail);
    const context = await withStoredTables(given);
    const options = { grace, dryRun, now: context.now(), isThorough: true, most: Number.POSITIVE_INFINITY };
    const swept = await mapConcurrently(context.catalogue.tables, 1, (table) =>
      sweep(context, table, options).catch(fail),
    );
    // A run merges only recent files. Sparse ones that are a day older than the table's newest are merged here.
    for (const table of dryRun || failures.length > 0 ? [] : context.catalogue.tables)
      await compact(context.lake.table(table), 0, DAY, true).catch(fail);
    if (!dryRun) await noteSweeps(context, swept.flat()).catch(fail);
    if (failures.length > 0) throw failures[0];
    return swept.flat();
  };
  return dryRun ? work() : withLock(given.lake, work);
}
