import type { Context } from "../../engine/context.ts";
import { packagedSql } from "../../engine/sql-files.ts";
import { DAY } from "../../time.ts";
import { positionFaults } from "../catalogue.ts";

/** How many positions have each fault, in the day up to `newest`. */
export async function faultCounts({ lake }: Context, newest: number): Promise<Record<string, number>> {
  const snapshot = await lake.snapshot(positionFaults);
  const day = { from: newest - DAY, to: newest + 1 };
  if ((await snapshot.files(day)).length === 0) return {};
  return lake.withWorkspace(async (workspace) => {
    await workspace.mount(snapshot, day);
    const rows = await workspace.rows<{ fault: string; positions: number }>(
      packagedSql("status/faults").text,
    );
    return Object.fromEntries(rows.map(({ fault, positions }) => [fault, Number(positions)]));
  });
}
