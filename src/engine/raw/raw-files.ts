import type { ReadOptions } from "../../input/reader.ts";
import type { Lake } from "../../lake/lake.ts";
import { ALL_TIME, type Range } from "../../lake/range.ts";
import type { TableView } from "../../lake/table-view.ts";
import { declareStored } from "../catalogue/built-in.ts";
import { packagedSql } from "../sql-files.ts";

/** Where files without any time are listed. */
export const UNDATED = 0;

export const rawFiles = declareStored("raw.files");
export const rejected = declareStored("formatted.rejected");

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
    const query = `${packagedSql(rawFiles.name).text} where ${where} order by data_from, raw_id`;
    return workspace.rows<RawFile>(`${query} limit ${Math.min(most, 2 ** 40)}`);
  });
}
