import { identifier, parquetScan, typedColumns } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { ALL_TIME, type Range } from "../../lake/range.ts";
import { DAY, floorTo, HOUR, MINUTE } from "../../time.ts";
import type { FormattedTable } from "../catalogue/relations.ts";
import type { Span } from "../chunks.ts";
import { type Context, projectSql } from "../context.ts";
import { isReadable } from "../raw/life-cycle.ts";
import type { RawFile } from "../raw/raw-files.ts";
import { readRaw } from "../raw/read-raw.ts";
import { filledIn } from "./lookup.ts";
import { RecordQueue } from "./record-queue.ts";
import { rejected } from "./rejected.ts";
import { type Source, stage, stageFiles } from "./stage.ts";

// What is the same for every formatted table, and so cannot stand in its SQL file.

/** A mistaken time zone can put an observation this far after its ingest, and nothing can put it further. */
const MOST_AHEAD = DAY;

/** What a file counts for besides its records, which keeps a batch of tiny files from growing without bound. */
const FILE_WEIGHT = 200;

/**
 * Files, sorted by time, in batches of about `budget` records. A larger file is a batch of its own.
 * Batches end where an hour ends if they can, so that the hour is written as one file. Files that cover the same
 * times stay together however many they are, as each further batch would write those times again.
 */
export function inBatches(files: readonly RawFile[], budget: number): RawFile[][] {
  const hourOf = (file: RawFile): number => floorTo(file.data_from, HOUR);
  const hours = new Map<number, number>();
  for (const file of files) hours.set(hourOf(file), (hours.get(hourOf(file)) ?? 0) + file.records);
  const batches: RawFile[][] = [];
  let [room, reach] = [0, Number.NEGATIVE_INFINITY];
  for (const file of files) {
    // An hour's first file asks for room for all of it.
    if ((hours.get(hourOf(file)) ?? file.records) >= room && file.data_from + MINUTE > reach) {
      batches.push([]);
      room = budget;
    }
    hours.delete(hourOf(file));
    batches.at(-1)?.push(file);
    room -= file.records + FILE_WEIGHT;
    reach = Math.max(reach, file.data_until);
  }
  return batches;
}

/** Of a table's files, those whose records belong in it. */
export function filesInForce(table: FormattedTable, files: RawFile[]): RawFile[] {
  if (!table.newestFileOnly || !files.some(isReadable)) return files;
  return files
    .filter(isReadable)
    .sort((a, b) => (a.as_of ?? 0) - (b.as_of ?? 0) || a.extracted_at - b.extracted_at)
    .slice(-1);
}

export function listedSource(context: Context, table: FormattedTable, files: readonly RawFile[]): Source {
  return { files, batches: readRaw(context, table.shape, files) };
}

export interface Loaded {
  records: number;
  /** A query for the refused records, as rows of `formatted.rejected`. */
  refused: string;
}

/**
 * Stages raw files, and defines two views: `candidates` is the table's SQL over them, and `accepted` those of its rows
 * that have no reason to be rejected, as they are stored. More records than fit one chunk go
 * through a part at a time, and wait in Parquet files: no file is too large for memory.
 */
export async function loadCandidates(
  context: Context,
  workspace: Workspace,
  table: FormattedTable,
  { files, batches }: Source,
): Promise<Loaded> {
  const candidates = `select ${typedColumns(table.columns)}, staged_id, ${reasonOf(table)} as reason from (${projectSql(context, table.name)})`;
  const refused = projectSql(context, rejected.name, { table_name: table.name });
  const parts = new RecordQueue(batches);
  const [good, bad]: [string[], string[]] = [[], []];
  let records = 0;
  try {
    await stageFiles(workspace, files);
    while (!parts.isDone) {
      records += await stage(workspace, table.shape, parts.take(context.settings.engine.chunk_rows));
      await workspace.view("candidates", candidates);
      await workspace.view(
        "accepted",
        await filledIn(context, workspace, table, "from candidates where reason is null"),
      );
      if (parts.isDone && good.length === 0) return { records, refused };
      good.push(await workspace.spill("from accepted"));
      bad.push(await workspace.spill(refused));
    }
  } finally {
    await parts.close();
  }
  await workspace.run("drop table staged");
  for (const view of ["candidates", "accepted"]) await workspace.view(view, `from ${parquetScan(good)}`);
  return { records, refused: `from ${parquetScan(bad)}` };
}

/** A record is rejected by its table's own rules, or else for its time. */
function reasonOf({ time, isForecast }: FormattedTable): string {
  if (!time) return "reason";
  const isAhead = isForecast
    ? "false"
    : `epoch_ms(${identifier(time)}) > epoch_ms(extracted_at) + ${MOST_AHEAD}`;
  return `coalesce(reason, case when ${identifier(time)} is null then 'no time' when ${isAhead} then 'time in the future' end)`;
}

/** A minute that has rows. */
export interface Minute extends Span {
  /** The time of the earliest. */
  first: number;
  /** How long they last. */
  until: number;
  /** No two of them have the same key. Where this is false, they may still all differ. */
  areDistinct: boolean;
}

export async function minutesOf(
  workspace: Workspace,
  table: FormattedTable,
  query: string,
): Promise<Minute[]> {
  if (!table.time) {
    const rows = await workspace.number(`select count(*) from (${query})`);
    return rows > 0
      ? [{ ...ALL_TIME, first: ALL_TIME.from, until: ALL_TIME.to, rows, areDistinct: false }]
      : [];
  }
  const [time, until] = [identifier(table.time), identifier(table.until ?? table.time)];
  return workspace.rows(`
    select floor_to(epoch_ms(${time}), ${MINUTE}) as "from", "from" + ${MINUTE} as "to", count(*) as rows,
      min(epoch_ms(${time})) as first, greatest("to", max(epoch_ms(${until})) + 1) as until,
      count(distinct hash(${table.key.map(identifier).join(", ")})) = rows as areDistinct
    from (${query}) group by "from" order by "from"`);
}

export function lasting({ from, until }: { from: number; until: number }): Range {
  return { from, to: until };
}
