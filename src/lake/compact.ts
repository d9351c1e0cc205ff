import { floorTo, HOUR } from "../time.ts";
import type { DeltaTable } from "./delta/delta-table.ts";
import { localFiles } from "./delta/snapshot.ts";
import { byPartition } from "./delta/state.ts";
import { Draft } from "./draft.ts";
import { selectFiles } from "./duckdb/sql-text.ts";
import { hull } from "./range.ts";
import { untilCommitted } from "./retry.ts";

/**
 * Merges the files of closed hours into one for each partition, and gives the number of files saved.
 * An hour is closed once the table, or the lake (`newest`), holds later data: the clock plays no part.
 */
export function compact(table: DeltaTable, newest: number): Promise<number> {
  return untilCommitted(table.spec.name, async () => {
    const draft = await Draft.on(table);
    const openFrom = floorTo(Math.max(newest, draft.base.totals.span.to - 1), HOUR);
    // Even an abridged state lists every partition that has more than one file.
    const closed = draft.base.state.files
      .filter((file) => file.to <= openFrom)
      .sort((a, b) => a.from - b.from);
    const crowded = byPartition(table.spec, closed).filter((files) => files.length > 1);
    if (crowded.length === 0) return 0;
    await table.storage.withWorkspace(async (workspace) => {
      for (const files of crowded) {
        await draft.append(workspace, hull(files), selectFiles(table.spec, await localFiles(draft, files)));
        await draft.apply({ add: [], remove: files });
      }
    });
    const saved = crowded.flat().length - crowded.length;
    return (await draft.commit({ operation: "OPTIMIZE" })) === "conflict" ? "conflict" : saved;
  });
}
