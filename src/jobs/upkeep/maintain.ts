import { mapConcurrently } from "../../concurrency.ts";
import { withStoredTables } from "../../engine/custom/index.ts";
import { update } from "../../engine/update.ts";
import { withLock } from "../../lake/lock.ts";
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
    if (!dryRun) await noteSweeps(context, swept.flat()).catch(fail);
    if (failures.length > 0) throw failures[0];
    return swept.flat();
  };
  return dryRun ? work() : withLock(given.lake, work);
}
