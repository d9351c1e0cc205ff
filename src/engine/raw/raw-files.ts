import type { ReadOptions } from "../../input/reader.ts";
import type { Lake } from "../../lake/lake.ts";
import { ALL_TIME, type Range } from "../../lake/range.ts";
import { columns, type TableSpec } from "../../lake/table-spec.ts";
import type { TableView } from "../../lake/table-view.ts";

/** Where files without any time are listed. */
export const UNDATED = 0;

export const rawFiles: TableSpec = {
  name: "raw.files",
  path: "raw/sky_safe/files",
  description: "A file in the raw layer",
  time: "data_from",
  until: "data_until",
  partition: "day",
  columns: columns({
    raw_id: ["text", "SHA-256 of the file's bytes"],
    dataset: ["text", "The dataset that it was ingested as"],
    shape: ["text", "The kind of record in it; names the formatted table"],
    format: ["text", "What the file was recognised as"],
    path: ["text", "The stored object, relative to the lake"],
    origin: ["text", "The name of the file or feed that it came from"],
    size_bytes: ["bigint", "Its size as stored", "bytes"],
    records: ["bigint", "Records in it, good or bad"],
    options: ["text", "JSON of the choices made at ingest, which every later reading repeats"],
    data_from: ["timestamp", "Time of its first record; 1970-01-01 for a file without any"],
    data_until: ["timestamp", "Time of its last record"],
    extracted_at: ["timestamp", "When it was ingested"],
    is_expired: ["boolean", "Retention has removed the object; its rows stay in the later layers"],
    quarantine_reason: ["text", "Why it was set aside unread; NULL unless it was"],
    as_of: ["timestamp", "For a file that replaces older ones, as standing data does: its date"],
    edition: [
      "integer",
      "The format version whose readers accepted it, and read it ever after; NULL before 3",
    ],
  }),
};

/** A row of `raw.files`, with times in milliseconds. */
export interface RawFile {
  raw_id: string;
  dataset: string;
  shape: string;
  format: string;
  path: string;
  origin: string;
  size_bytes: number;
  records: number;
  options: string;
  data_from: number;
  data_until: number;
  extracted_at: number;
  is_expired: boolean;
  quarantine_reason?: string | null;
  as_of?: number | null;
  edition?: number | null;
}

/** The detail of a change to `raw.files`. Its topic is the files' shape. */
export interface RawChange {
  listed: RawFile[];
  /** Earlier entries of files that are now listed with other options. */
  withdrawn: RawFile[];
}

/** The mark of the newest `data_from`: how far the lake's data has come. */
export const NEWEST_DATA = "skysafe.newest_data";

const TIMES = ["data_from", "data_until", "extracted_at", "as_of"] as const;

export function spanOf(file: RawFile): Range {
  return { from: file.data_from, to: file.data_until + 1 };
}

/** Tells entries apart: a feed can give the same bytes at two times. */
export function entryKey(file: Pick<RawFile, "raw_id" | "data_from">): string {
  return `${file.raw_id} ${file.data_from}`;
}

export function optionsOf(file: RawFile): ReadOptions {
  return JSON.parse(file.options);
}

/**
 * The editions of the readers that may have accepted a file, the likeliest first. Formats 1 and 2 did not record
 * theirs, and a lake of format 2 may hold files from format 1.
 */
export function editionsOf({ earlierFormat }: Lake, { edition }: RawFile): number[] {
  return edition ? [edition] : earlierFormat === 1 ? [1] : [2, 1];
}

export function toRow(file: RawFile): object {
  return {
    ...file,
    ...Object.fromEntries(TIMES.map((name) => [name, file[name] == null ? null : new Date(file[name])])),
  };
}

/** The listed files that touch a range and meet an SQL condition, oldest data first. */
export async function findRawFiles(
  lake: Lake,
  view: TableView,
  range = ALL_TIME,
  where = "true",
  most = Number.MAX_SAFE_INTEGER,
): Promise<RawFile[]> {
  if ((await view.files(range)).length === 0) return [];
  return lake.withWorkspace(async (workspace) => {
    await workspace.mount(view, range);
    const times = TIMES.map((name) => `epoch_ms(${name}) as ${name}`).join(", ");
    return workspace.rows<RawFile>(
      `select * replace (${times}) from raw.files where ${where} order by data_from, raw_id limit ${Math.min(most, 2 ** 40)}`,
    );
  });
}
