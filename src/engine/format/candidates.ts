import { rm } from "node:fs/promises";
import type { Snapshot } from "../../lake/delta/snapshot.ts";
import { identifier, literal, parquetScan } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import type { Lake } from "../../lake/lake.ts";
import { ALL_TIME, type Range } from "../../lake/range.ts";
import { floorTo, HOUR, MINUTE } from "../../time.ts";
import type { FormattedTable } from "../catalogue/relations.ts";
import type { Span } from "../chunks.ts";
import type { Context } from "../context.ts";
import { isReadable } from "../raw/life-cycle.ts";
import { findRawFiles, type RawFile } from "../raw/raw-files.ts";
import { readRaw } from "../raw/read-raw.ts";
import { stage } from "./stage.ts";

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

/** The entries of a table's shape that touch a range, but for those that a newer one replaces. */
export async function filesInForce(
  lake: Lake,
  raw: Snapshot,
  table: FormattedTable,
  range: Range,
): Promise<RawFile[]> {
  const files = await findRawFiles(lake, raw, range, `shape = ${literal(table.shape.name)}`);
  if (!table.newestFileOnly || !files.some(isReadable)) return files;
  return files
    .filter(isReadable)
    .sort((a, b) => (a.as_of ?? 0) - (b.as_of ?? 0) || a.extracted_at - b.extracted_at)
    .slice(-1);
}

/**
 * Stages listed files, and gives their number of records. Files that hold more than a chunk go through a part at a
 * time, and their rows wait in fewer and smaller files.
 */
export async function loadCandidates(
  context: Context,
  workspace: Workspace,
  table: FormattedTable,
  files: readonly RawFile[],
): Promise<number> {
  const [accepted, refused]: [string[], string[]] = [[], []];
  let records = 0;
  for (let start = 0, end = 0; start === 0 || start < files.length; start = end) {
    for (let rows = 0; end < files.length && rows <= context.settings.engine.chunk_rows; end++)
      rows += (files[end] as RawFile).records + FILE_WEIGHT;
    const part = await readRaw(context, workspace, table.shape, files.slice(start, end));
    records += await stage(context, workspace, table, part);
    if (part.length === files.length) return records;
    accepted.push(await workspace.spill("from accepted"));
    refused.push(await workspace.spill("from refused"));
    for (const { parsed } of part) await rm(parsed);
  }
  for (const [view, paths] of Object.entries({ candidates: accepted, accepted, refused }))
    await workspace.view(view, `from ${parquetScan(paths)}`);
  return records;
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
