// The library's public types. They are a promise: later releases may add to them, and change nothing.
import type { Table } from "apache-arrow";

/** Opens a lake: a folder, or `s3://bucket/prefix`. One that is not there yet is made by the first write. */
export function openLake(options?: string | LakeOptions): Promise<Lake>;

export interface LakeOptions {
  /** By default the setting `lake`, which is `./lake`. */
  lake?: string;
  /** Where `skysafe.config.json` and `.env` are, and where the settings' paths start. By default the working folder. */
  folder?: string;
  /** Settings by name, such as `{ "risk.high_from": 55 }`. They win over the environment and the files. */
  settings?: Record<string, unknown>;
  /** Gets what the command line would print as a warning. */
  onWarning?: (message: string) => void;
}

/** Calls take turns, in the order in which they were made. A call that cannot be done rejects with a `LakeError`. */
export interface Lake {
  /** Stores files or folders in the raw layer. A file that cannot be read is `refused`, and the others go on. */
  ingest(
    dataset: Dataset,
    files: Source | readonly Source[],
    options?: IngestOptions,
  ): Promise<IngestedFile[]>;
  /** Does what `skysafe run` does. A source, table or sink that fails is in `errors`, and stops nothing else. */
  run(options?: RunOptions): Promise<RunResult>;
  /** Reads a whole result into memory. `$name` in the SQL stands for one of the `parameters`. */
  query<Row = Record<string, unknown>>(
    sql: string,
    options?: QueryOptions & { format?: "rows" },
  ): Promise<Row[]>;
  query(sql: string, options: QueryOptions & { format: "arrow" }): Promise<Table>;
  /** Every table and view. */
  tables(): Promise<TableInfo[]>;
  /** Waits for the calls under way, and frees the lake's memory and temporary files. */
  close(): Promise<void>;
}

export interface LakeError extends Error {
  /** The command line's exit code for it: 2 for bad input, 75 to try later, and 1 for other failures. */
  exitCode: number;
}

export type Dataset =
  | "flights"
  | "weather"
  | "metars"
  | "routes"
  | "sigmets"
  | "pireps"
  | "road"
  | "airports"
  | "airlines"
  | "runways"
  | "aircraft";

/** The path of a file or a folder, or a file in memory. */
export type Source = string | { name: string; content: Uint8Array | string };

/** The reading options of `skysafe ingest`. */
export interface IngestOptions {
  at?: Date;
  dateFormat?: string;
  timezone?: string;
  units?: "metric" | "aviation";
  encoding?: string;
  /** Which column holds a field, by the field's name. */
  map?: Record<string, string>;
  /** A value for each field that the file lacks, by the field's name. */
  set?: Record<string, string>;
  /** The sheet of a workbook, by name. */
  sheet?: string;
}

export type IngestedFile =
  | {
      name: string;
      outcome: "stored" | "corrected" | "duplicate";
      rawId: string;
      records: number;
      notes: string[];
    }
  | { name: string; outcome: "refused"; error: string };

export interface RunOptions {
  /** Do not fetch the live sources. */
  offline?: boolean;
}

export interface RunResult {
  sources: { source: string; outcome: "fetched" | "skipped" | "quota" | "failed"; message: string }[];
  /** The tables that had work to do. Only formatted ones have `duplicates`, `conflicts` and `rejected`. */
  steps: {
    table: string;
    read: number;
    written: number;
    duplicates?: number;
    conflicts?: number;
    rejected?: number;
  }[];
  errors: string[];
}

export interface QueryOptions {
  parameters?: Record<string, string | number | boolean | Date | null>;
  /** Read the lake as it was at this moment on the clock. */
  asOf?: Date;
}

export interface TableInfo {
  name: string;
  kind: "table" | "view";
  description: string;
  columns: { name: string; type: string; unit: string | null; description: string }[];
  /** Null for a view. */
  rows: number | null;
  /** The folder of the Delta table; null for a view. */
  location: string | null;
}
