import { CLOCK_SKEW, floorTo, HOUR } from "../time.ts";
import { type DataFile, rowsOf } from "./delta/actions.ts";
import type { DeltaTable } from "./delta/delta-table.ts";
import { isDeclared } from "./delta/metadata.ts";
import type { Snapshot } from "./delta/snapshot.ts";
import { byPartition, listsAllOf, type TableState } from "./delta/state.ts";
import { selectFiles } from "./duckdb/sql-text.ts";
import type { Workspace } from "./duckdb/workspace.ts";
import { hull } from "./range.ts";
import { FEWEST_PARTITIONS, isLong, sparseRuns } from "./sparse.ts";
import type { TableSpec } from "./table-spec.ts";
import { localFiles } from "./table-view.ts";
import { type Transaction, transact } from "./transaction.ts";

/**
 * Merges the files of closed hours into one for each partition or sparse run of them, and gives the number of rows
 * merged. Unless it `isThorough`, it looks only at the files in recent use.
 */
export function compact(
  table: DeltaTable,
  newest: number,
  settling = 0,
  isThorough = false,
): Promise<number> {
  return transact(table, async (transaction) => {
    const { base } = transaction;
    // Under any other declaration, the merged file could lose a column.
    if (!isDeclared(base.state.metaData, table.spec)) return 0;
    const state = isThorough ? await base.whole() : base.state;
    const merged = await mergeGroups(transaction, closedGroups(base, newest, settling, state));
    if (merged === 0) return 0;
    return (await transaction.commit({ operation: "OPTIMIZE" })) === "conflict" ? "conflict" : merged;
  });
}

/**
 * The files to merge, by the file that they become. An hour is closed once the table, or the lake (`newest`), holds
 * data from `settling` milliseconds after its end that is not dated ahead of the clock.
 */
function closedGroups(snapshot: Snapshot, newest: number, settling: number, state: TableState): DataFile[][] {
  const { spec, log } = snapshot;
  const believable = state.files.filter((file) => file.to <= file.written + CLOCK_SKEW);
  const present = Math.min(Math.max(newest, hull(believable).to - 1), log.storage.now());
  // Even an abridged state lists every partition that has more than one file.
  const closed = state.files.filter((file) => file.to <= floorTo(present - settling, HOUR));
  return groupsOf(spec, closed, state);
}

/** Merges the files that a transaction has written into one for each partition. */
export function compactOwn(transaction: Transaction): Promise<number> {
  return mergeGroups(transaction, groupsOf(transaction.spec, transaction.edits.add));
}

/** Partitions share a file only where `state` shows that no other lies among them. */
function groupsOf(spec: TableSpec, files: readonly DataFile[], state?: TableState): DataFile[][] {
  const partitions = byPartition(spec, files)
    .map((own) => ({ ...hull(own), rows: rowsOf(own), files: own.sort((a, b) => a.from - b.from) }))
    .sort((a, b) => a.from - b.from);
  return sparseRuns(partitions)
    .flatMap((run, index, runs) => {
      const groups = run.map((partition) => partition.files);
      // The last run is still growing, and is not written again for each hour that it gains.
      const isDue = index < runs.length - 1 || run.length >= FEWEST_PARTITIONS;
      const mayShare = state && isLong(spec, hull(run)) && listsAllOf(state, hull(run));
      return isDue && mayShare ? [groups.flat()] : groups;
    })
    .filter((group) => group.length > 1);
}

async function mergeGroups(transaction: Transaction, groups: readonly DataFile[][]): Promise<number> {
  const { spec, table } = transaction;
  if (groups.length === 0) return 0;
  const rows = rowsOf(groups.flat());
  const merge = async (workspace: Workspace): Promise<void> => {
    for (const group of groups) {
      await transaction.append(
        workspace,
        hull(group),
        selectFiles(spec, await localFiles(transaction, group)),
      );
      await transaction.apply({ add: [], remove: group });
    }
  };
  await table.storage.withWorkspace(merge, { rows });
  return rows;
}
