import { randomUUID } from "node:crypto";
import { rm } from "node:fs/promises";
import { mapConcurrently } from "../../concurrency.ts";
import { readIsoTime } from "../../time.ts";
import type { DataFile } from "../delta/actions.ts";
import { ALL_TIME, contains, type Range } from "../range.ts";
import { isLong, sparseRuns } from "../sparse.ts";
import type { Storage } from "../storage.ts";
import { type Partitioning, partitionAt, partitionFolder, type TableSpec } from "../table-spec.ts";
import { identifier, literal } from "./sql-text.ts";
import type { Workspace } from "./workspace.ts";

/** Each file that is being written holds a group in memory. Half the usual size costs 1% of disk. */
export const GROUP_ROWS = 61_440;

const PARQUET = [
  "format parquet",
  // Level 2 is the lowest that looks far enough back to find an earlier snapshot's values again.
  "compression zstd, compression_level 2",
  // A column with more values than that is smaller, and quicker to write, without a dictionary.
  "dictionary_size_limit 4096",
  // Nearly every value of a dictionary is in every file, so these would exclude nothing.
  "write_bloom_filter false",
  `row_group_size ${GROUP_ROWS}`,
  "return_stats",
].join(", ");

type Entries<T> = { key: string; value: T }[];

interface WrittenFile {
  filename: string;
  count: number;
  file_size_bytes: number;
  column_statistics: Entries<Entries<string>>;
}

/**
 * Stores a query's rows as new files of a table, one for each partition or sparse run of them, and commits nothing.
 * A new file also begins at each of the `cuts`. The rows must have the table's columns, and times within `span`.
 */
export async function writeParquet(
  storage: Storage,
  workspace: Workspace,
  spec: TableSpec,
  query: string,
  span: Range,
  cuts: readonly number[] = [],
): Promise<DataFile[]> {
  const time = identifier(spec.time ?? "");
  if (!isLong(spec, span)) {
    const isOneFile =
      !spec.time || (cuts.length === 0 && contains(partitionAt(spec.partition, span.from), span));
    const start = isOneFile ? undefined : fileStart(spec.partition, time, cuts);
    return copy(storage, workspace, spec, query, start);
  }
  await workspace.run(`create or replace temporary table unwritten as ${query}`);
  const partitions = await workspace.rows<{ from: number; rows: number }>(
    `select ${fileStart(spec.partition, time, [])} as "from", count(*) as rows from unwritten group by all order by all`,
  );
  const starts = [ALL_TIME.from, ...cuts, ...sparseRuns(partitions).flatMap(([first]) => first?.from ?? [])];
  const files = await copy(storage, workspace, spec, "from unwritten", fileStart("none", time, starts));
  await workspace.run("drop table unwritten");
  return files;
}

/** Rows go in one file, or in one for each value of an expression. */
async function copy(
  storage: Storage,
  workspace: Workspace,
  spec: TableSpec,
  query: string,
  start: string | undefined,
): Promise<DataFile[]> {
  const target = await storage.scratch.path();
  const statement = start
    ? `copy (select *, ${start} as _partition from (${query})) to ${literal(target)} (${PARQUET}, partition_by (_partition))`
    : `copy (${query}) to ${literal(target)} (${PARQUET})`;
  try {
    const written = (await workspace.rows<WrittenFile>(statement)).filter((file) => file.count > 0);
    return await mapConcurrently(written, 8, async (local) => {
      const file = describe(spec, local, storage.now());
      await storage.store.upload(`${spec.path}/${file.path}`, local.filename);
      return file;
    });
  } finally {
    await rm(target, { recursive: true, force: true });
  }
}

function fileStart(partition: Partitioning, time: string, cuts: readonly number[]): string {
  const starts = cuts.map((cut) => `if(epoch_ms(${time}) >= ${cut}, ${cut}, null)`);
  if (partition !== "none")
    starts.push(`epoch_ms(date_trunc('${partition}', make_timestamp(epoch_us(${time}))))`);
  return `greatest(${starts.join(", ")})`;
}

function describe(spec: TableSpec, local: WrittenFile, written: number): DataFile {
  const bound = (column: string | undefined, which: "min" | "max"): number | undefined => {
    const statistics = local.column_statistics.find(({ key }) => key === identifier(column ?? ""));
    const text = statistics?.value.find(({ key }) => key === which)?.value;
    return text ? readIsoTime(text) : undefined;
  };
  const from = bound(spec.time, "min") ?? ALL_TIME.from;
  const last = bound(spec.time, "max") ?? ALL_TIME.to - 1;
  return {
    path: `${partitionFolder(spec.partition, from)}${randomUUID()}.parquet`,
    size: local.file_size_bytes,
    rows: local.count,
    written,
    from,
    to: last + 1,
    until: Math.max(last, bound(spec.until, "max") ?? last) + 1,
  };
}
