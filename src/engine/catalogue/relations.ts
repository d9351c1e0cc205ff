import type { Shape } from "../../input/reader.ts";
import type { Snapshot } from "../../lake/delta/snapshot.ts";
import type { SqlParameters } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import type { Lake } from "../../lake/lake.ts";
import type { Range } from "../../lake/range.ts";
import type { Column, TableSpec } from "../../lake/table-spec.ts";
import type { Log } from "../../log.ts";
import type { Grained } from "../grain.ts";
import type { Settings } from "../settings.ts";
import type { SqlFile } from "../sql-files.ts";

// The kinds of table and view that the engine keeps up.

export const LAYERS = ["raw", "formatted", "work", "enriched", "usage", "custom"] as const;
export type Layer = (typeof LAYERS)[number];

/** Where a short name is looked for. The user's own tables come last, so they never change what one means. */
export const SEARCH_PATH = ["usage", "enriched", "reference", "formatted", "raw", "custom"];

export function layerOf({ name }: { name: string }): string {
  return name.slice(0, name.indexOf("."));
}

/** A table that only other tables need. It is not listed, and a release may change it. */
export function isWork(relation: { name: string }): boolean {
  return layerOf(relation) === "work";
}

/** The layer whose command brings a table up to date. */
export function builtWith(table: TableSpec): Layer {
  const layer = layerOf(table) as Layer;
  return layer === "raw" ? "formatted" : layer === "work" ? "enriched" : layer;
}

export function isCustom(relation: { name: string }): boolean {
  return layerOf(relation) === "custom";
}

/**
 * A table of typed records from raw files, computed by `sql/formatted/<name>.sql`.
 *
 * Its SQL reads `staging.<shape>`: the shape's fields, `staged_id` and `extracted_at`. It gives one row for
 * each: the table's columns, `staged_id`, and a `reason` that is NULL unless the record is rejected.
 * It must not fail on any value. The engine drops duplicates and files the rejects.
 */
export interface FormattedTable extends TableSpec {
  shape: Shape;
  /** Rows that agree on these columns are duplicates. They include the table's time. */
  key: readonly string[];
  /** For records that their source revises: sort terms that put the revision to keep first. */
  prefer?: readonly string[];
  /** Sort terms that choose among records that conflict. The other columns break what ties remain. */
  tieBreak?: readonly string[];
  /** Columns that say where a record stood, so that records which differ only in them do not conflict. */
  bookkeeping?: readonly string[];
  /** Its times may lie ahead of the ingest, as those of a forecast or a warning do. */
  isForecast?: boolean;
  /** Each file is the whole of its data, so the table holds only the one with the latest `as_of`. It has no time. */
  newestFileOnly?: boolean;
  /**
   * A file under `sql/` that fills in unknown values of `unfilled` from a view of earlier formatted tables. Rows take
   * what the view says when they are formatted, and do not follow its changes.
   */
  lookup?: { view: string; sql: string };
}

/** A table that a query reads, directly or through views, and how far in time a row reaches into it. */
export interface Input {
  table: TableSpec;
  /** A row can depend on input rows up to this much older. */
  lookBack: number;
  /** A row can depend on input rows up to this much newer. */
  lookAhead: number;
  /** For `raw.files`: the shape whose files are followed. */
  topic?: string | undefined;
}

/** An intermediate result of a built-in table: the file `sql/<layer>/steps/<name>.sql`. */
export interface Step {
  name: string;
  sql: SqlFile;
}

/** What a derived table and a view share: one SQL file, and all that must be in place for it to run. */
export interface Query {
  sql: SqlFile;
  inputs: readonly Input[];
  /** The views that it reads, each after those that it reads itself. */
  views: readonly View[];
  /** Values for its SQL beyond the settings, such as the path of a bundled file. */
  parameters: SqlParameters;
}

/**
 * A table computed from other tables by one SQL file: a time range at a time if it is partitioned, else whole.
 *
 * Its SQL sees each input under its own name, cut to the range and the input's reach. Rows that it gives
 * outside the range are dropped. A row must not depend on where the range begins or ends.
 */
export interface DerivedTable extends TableSpec, Query, Grained {
  /** An input such that every row has the time of one of its rows, rounded down to the grain. */
  rowsFrom?: TableSpec | undefined;
  /** Where this input has no rows in reach, the table has none either, and its SQL need not run. */
  requires?: TableSpec | undefined;
  /** For a snapshot of the present: how much of the newest data of `rowsFrom` it covers, or the setting that says so. */
  newest?: number | string | undefined;
  /**
   * For a column that counts from the start of the hour. The SQL then sees, under the table's own name, the
   * rows of that hour before the range; and a change recomputes the rest of its hour.
   */
  readsOwnHour: boolean;
  /** Each after those that it reads. */
  steps: readonly Step[];
  /** Conditions that every row must meet. */
  checks: readonly { condition: string; line: number }[];
  /** Sets of columns in which no two rows may agree. */
  keys: readonly { columns: readonly string[]; line: number }[];
  /** Its checks and keys would cost a run too much, so only `verify` tests them. */
  isLeftToVerify: boolean;
  /** Each new row is posted to the webhook. With a stated grain it is one of a period, and waits for that to close. */
  alert?: { priority: Priority; isOfPeriod: boolean } | undefined;
  code: TableCode;
}

export const PRIORITIES = ["low", "normal", "high"] as const;
export type Priority = (typeof PRIORITIES)[number];

/** The lake's copy of a data file in `tables.folder`. */
export interface CopiedTable extends TableSpec {
  file: { path: string; hash: string };
  /** Reads the file, and gives a query for its rows. */
  read(workspace: Workspace): Promise<string>;
}

export function isCopied(relation: Relation): relation is CopiedTable {
  return "file" in relation;
}

/** A named query that stores nothing. */
export interface View extends Query {
  name: string;
  description: string;
  /** A built-in view's rows rest only on the inputs within its reach of this column, so a query need read no others. */
  time?: string | undefined;
  /** A view is not held to the types that a table can store: any other goes by DuckDB's name for it. */
  columns: readonly (Omit<Column, "type"> & { type: string })[];
}

/** A table that SQL computes. */
export type ComputedTable = FormattedTable | DerivedTable;

export function isDerived(table: TableSpec): table is DerivedTable {
  return "inputs" in table;
}

export type Relation = TableSpec | View;

export function isView(relation: Relation): relation is View {
  return !("path" in relation);
}

/** What a built-in table needs that SQL cannot do. */
export interface TableCode<AllSettings extends Settings = Settings> {
  model?: Model<AllSettings>;
  /** For a table that reads `raw.files`: the shape whose files matter to it. */
  rawShape?: string;
  /** Whether a run that follows a live feed leaves it, and its readers, to a later run. */
  rests?(
    context: { lake: Lake; settings: AllSettings; now(): number },
    table: DerivedTable,
  ): Promise<boolean>;
  /** For a snapshot of the present with a choice of sources: the input that stands in for `rowsFrom` in this lake. */
  rowsFrom?(settings: AllSettings, inputs: readonly Snapshot[]): TableSpec;
  /** Runs after a commit, with the table and its inputs mounted over the changed range, to warn the user. */
  review?(job: Job<AllSettings>): Promise<void>;
}

/** A statistical model, or a search, whose results a table's SQL joins to. */
export interface Model<AllSettings extends Settings = Settings> {
  /** The files under `sql/`, and the settings, that `apply` reads. They are part of the table's definition. */
  sql: readonly string[];
  settings: readonly string[];
  /** For a model that is saved in the lake: the version that new rows get. */
  newestVersion?(lake: Lake): Promise<number>;
  /** Stores that version if it is not in the lake yet, before other processes need it. */
  ensureSaved?(lake: Lake, version: number): Promise<unknown>;
  /** Defines, or redefines, the tables of its results. */
  apply(job: Job<AllSettings>): Promise<void>;
}

/** One range of a table being computed, with its inputs in place. */
export interface Job<AllSettings extends Settings = Settings> {
  lake: Lake;
  settings: AllSettings;
  log: Log;
  workspace: Workspace;
  range: Range;
  modelVersion: number | undefined;
  /** The text of a file, or of one under `sql/`, with the settings and the range filled in. */
  sql(file: SqlFile | string): string;
}
