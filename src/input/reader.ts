import type { InputError } from "../errors.ts";
import { LIMITS } from "./limits.ts";

/**
 * The contract between a provider's files and the pipeline.
 *
 * A reader recognises a file and settles its spelling: it hands over typed, named fields in the
 * file's own units. Unit conversion, the rules for rejection and de-duplication are SQL.
 */

/** `time` is epoch milliseconds. */
export type FieldType = "text" | "number" | "boolean" | "time";

/** One kind of record. Its SQL reads it as `staging.<name>`. */
export interface Shape {
  name: string;
  fields: Readonly<Record<string, FieldType>>;
  /** The field that dates a record; reference data has none. */
  time?: string;
  /** A lower limit than the usual one on the characters of a text, where later tables sort many such rows at once. */
  longestText?: number;
  /** Text fields that may be far longer than a name, such as an outline. */
  longText?: readonly string[];
}

/** A record's values by field name, each of its field's type. Absent and `null` both mean unknown. */
export interface RawRecord {
  [field: string]: string | number | boolean | null | undefined;
  /** Why the record could not be read. It is then rejected with this reason. */
  problem?: string | undefined;
  /** Goes with `problem`: the record as the file has it. */
  original?: string | undefined;
  /** The fields whose values were impossible and left out, with spaces between. */
  dropped?: string | undefined;
}

/** What the user said about a file. It is stored with the raw file, and every later reading repeats it. */
export interface ReadOptions {
  /** Dates records that have no time of their own; for a live reply, the time of the fetch. */
  at?: number;
  dateFormat?: string;
  timezone?: string;
  units?: string;
  /** The code page of a file that is not Unicode. */
  encoding?: string;
  /** Field name to the file's column name. A time may name several, as `Date+Hour`. */
  map?: Record<string, string>;
  /** Field name to the value of records that lack one, as the user wrote it. */
  set?: Record<string, string>;
  /** The sheet of a workbook. */
  sheet?: string;
  /** Set when the file is a batch of stream messages, not something a provider wrote. */
  envelope?: "messages";
  /** For a stored file, the edition of the readers that accepted it. Not the user's choice: see `edition.ts`. */
  edition?: number;
  /** A file with no position in this box is not wanted. That decides whether it is stored, and is not stored with it. */
  onlyArea?: { south: number; north: number; west: number; east: number };
}

/** A recognised file. All its records have one shape. */
export interface Reading {
  shape: Shape;
  /** Names the raw folder, as in `raw/<provider>/<shape>`: lower case and underscores. */
  provider: string;
  /** What the file is, for people: "OpenSky states", "CSV table". */
  format: string;
  /** For a file that takes the place of all older ones of its shape: how new it is. */
  asOf?: number | undefined;
  /** The time that a reply states. It dates one that has no records. */
  statedTime?: number | undefined;
  /**
   * Every record of the file, good or bad, in file order and in batches of bounded size. It can be
   * iterated once; ending the iteration, early or not, closes the file.
   */
  batches: AsyncIterable<RawRecord[]>;
  /** What the user should know, such as columns that were not understood. Complete once `batches` ends. */
  notes: string[];
  /**
   * What only the user can settle, such as units. A new file is refused with it. One that a lake already holds is
   * read by the likeliest answer, so that it can still be rebuilt.
   */
  question?: InputError | string | undefined;
  /** Once `batches` has ended: whether the options ask for a new file like this to be passed over. */
  isUnwanted?: () => boolean;
}

/**
 * Reads a local file. The outcome depends on the bytes and the options alone: never on the file's
 * name, the clock, the zone or the locale.
 *
 * A file that cannot be read as the dataset makes the call, or the iteration of its batches, throw an
 * `InputError` with the cause and the remedy. The caller adds the file's name.
 */
export type Reader = (path: string, options: ReadOptions) => Promise<Reading>;

/** A record that could not be read. */
export function unreadable(problem: string, original: unknown): RawRecord {
  return {
    problem,
    original: shortened(typeof original === "string" ? original : JSON.stringify(original ?? null)),
  };
}

/** Notes that a record's value was impossible, and is left out. */
export function drop(record: RawRecord, field: string): void {
  record[field] = null;
  record.dropped = record.dropped === undefined ? field : `${record.dropped} ${field}`;
}

export function shortened(text: string, length: number = LIMITS.original): string {
  if (text.length <= length) return text;
  // A copy, as a slice would keep all of the text in memory.
  return `${Buffer.from(text.slice(0, length)).toString()}… (cut from ${text.length} characters)`;
}

/** Reads a local file with the reader of the dataset that it was ingested as. */
export type DatasetReader = (dataset: string, path: string, options: ReadOptions) => Promise<Reading>;
