import { floorTo, HOUR } from "../time.ts";
import { type DataFile, rowsOf } from "./delta/actions.ts";
import type { DeltaTable } from "./delta/delta-table.ts";
import { isDeclared } from "./delta/metadata.ts";
import type { Snapshot } from "./delta/snapshot.ts";
import { byPartition } from "./delta/state.ts";
import { selectFiles } from "./duckdb/sql-text.ts";
import { hull } from "./range.ts";
import { untilCommitted } from "./retry.ts";
import type { TableSpec } from "./table-spec.ts";
import { localFiles } from "./table-view.ts";
import { Transaction } from "./transaction.ts";

/** Merges the files of closed hours into one for each partition, and gives the number of files saved. */
export function compact(table: DeltaTable, newest: number, settling = 0): Promise<number> {
  return untilCommitted(table.spec.name, async () => {
    const transaction = await Transaction.begin(table);
    // Under any other declaration, the merged file could lose a column.
    if (!isDeclared(transaction.base.state.metaData, table.spec)) return 0;
    const saved = await mergePartitions(
      transaction,
      closedPartitions(transaction.base, newest, settling).flat(),
    );
    if (saved === 0) return 0;
    return (await transaction.commit({ operation: "OPTIMIZE" })) === "conflict" ? "conflict" : saved;
  });
}

/**
 * The files to merge, by partition. An hour is closed once the table, or the lake (`newest`), holds data from
 * `settling` milliseconds after its end that is not dated ahead of the clock.
 */
export function closedPartitions(
  { spec, state, totals, log }: Snapshot,
  newest: number,
  settling: number,
): DataFile[][] {
  const present = Math.min(Math.max(newest, totals.span.to - 1), log.storage.now());
  // Even an abridged state lists every partition that has more than one file.
  return crowdedPartitions(
    spec,
    state.files.filter((file) => file.to <= floorTo(present - settling, HOUR)),
  );
}

function crowdedPartitions(spec: TableSpec, files: readonly DataFile[]): DataFile[][] {
  const inOrder = files.toSorted((a, b) => a.from - b.from);
  return byPartition(spec, inOrder).filter((siblings) => siblings.length > 1);
}

/** Merges those of the transaction's files into one for each partition, and gives the number of files saved. */
export async function mergePartitions(transaction: Transaction, files: readonly DataFile[]): Promise<number> {
  const { spec, table } = transaction;
  const crowded = crowdedPartitions(spec, files);
  if (crowded.length === 0) return 0;
  const rows = rowsOf(crowded.flat());
  await table.storage.withWorkspace(
    async (workspace) => {
      for (const siblings of crowded) {
        await transaction.append(
          workspace,
          hull(siblings),
          selectFiles(spec, await localFiles(transaction, siblings)),
        );
        await transaction.apply({ add: [], remove: siblings });
      }
    },
    { rows },
  );
  return crowded.flat().length - crowded.length;
}
