import { contains, type Range } from "./range.ts";
import { partitionAt, type TableSpec } from "./table-spec.ts";

// A file costs some kilobytes and a request however few rows it has. So where a table has few rows over many
// partitions, those of one month share files.

/** A shared file is written again whole when any of it changes, so it holds no more than this. */
const MOST_ROWS = 20_000;
/** Fewer partitions than this are not worth joining. */
export const FEWEST_PARTITIONS = 12;

/** Whether a range is long enough for its partitions to share files. */
export function isLong({ time, partition }: TableSpec, range: Range): boolean {
  if (!time || partition === "none" || partition === "month") return false;
  const first = partitionAt(partition, range.from);
  return range.to - first.from > (FEWEST_PARTITIONS - 1) * (first.to - first.from);
}

export function isShared({ partition }: TableSpec, file: Range): boolean {
  return !contains(partitionAt(partition, file.from), file);
}

/** The partitions, in order, grouped into those that may share a file. */
export function sparseRuns<Part extends { from: number; rows: number }>(parts: readonly Part[]): Part[][] {
  const runs: Part[][] = [];
  let [rows, monthEnd] = [0, Number.NEGATIVE_INFINITY];
  for (const part of parts) {
    rows += part.rows;
    if (rows > MOST_ROWS || part.from >= monthEnd) {
      runs.push([]);
      [rows, monthEnd] = [part.rows, partitionAt("month", part.from).to];
    }
    runs.at(-1)?.push(part);
  }
  return runs;
}
