import type { Shape } from "../../input/reader.ts";
import type { Snapshot } from "../../lake/delta/snapshot.ts";
import type { SqlParameters } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import type { Range } from "../../lake/range.ts";
import type { Column, TableSpec } from "../../lake/table-spec.ts";
import type { Context } from "../context.ts";

// What it takes to declare a table. `<layer>.<name>` is computed by `sql/<layer>/<name>.sql`.

export const LAYERS = ["raw", "formatted", "enriched", "usage"] as const;
export type Layer = (typeof LAYERS)[number];

export function layerOf({ name }: { name: string }): string {
  return name.slice(0, name.indexOf("."));
}

/**
 * A table of typed records from raw files.
 *
 * Its SQL reads `staging.<shape>`: the shape's fields, `staged_id` and `extracted_at`. It gives one row for
 * each: the table's columns, `staged_id`, and a `reason` that is NULL unless the record is rejected.
 * It must not fail on any value. The runner drops duplicates and files the rejects.
 */
export interface FormattedTable extends TableSpec {
  shape: Shape;
  /** Rows that agree on these columns are duplicates. They include the table's time. */
  key: readonly string[];
  /** Sort terms that put the duplicate to keep first. The other columns break what ties remain. */
  prefer?: readonly string[];
}

/** A table that another is computed from, and how far in time the rules reach into it. */
export interface Input {
  table: TableSpec;
  /** A row can depend on input rows up to this much older. */
  lookBack?: number;
  /** A row can depend on input rows up to this much newer. */
  lookAhead?: number;
  /** Where this input has no rows in reach, the table has none either, and its SQL need not run. */
  required?: boolean;
}

/** One range of a table being computed. Its inputs and views are in place. */
export interface Job {
  context: Context;
  workspace: Workspace;
  range: Range;
  /** The text of a file under `sql/`, with the settings, `$range_start` and `$range_end` filled in. */
  sql(name: string, more?: SqlParameters): string;
}

/**
 * A table computed from other tables, one time range at a time.
 *
 * Its SQL sees each input under its own name, cut to the range and the input's reach. Rows that it gives
 * outside the range are dropped. A row must not depend on where the range begins or ends.
 */
export interface DerivedTable extends TableSpec {
  /**
   * The first input drives the table: every row has the time of one of its rows, rounded down to `grain`.
   * A change to an input without time, such as reference data, recomputes the whole table.
   */
  inputs: readonly [Input, ...Input[]];
  /** Ranges begin and end on multiples of this. One minute by default; it must divide an hour. */
  grain?: number;
  /**
   * For a column that counts from the start of the hour. The SQL then sees, under the table's own name, the
   * rows of that hour before the range; and a change recomputes the rest of its hour.
   */
  continuesHour?: boolean;
  /**
   * For a table of the present. Any change replaces it whole, from the range that this picks out of the
   * driving input. Such a table has `partition: "none"`.
   */
  present?: (driver: Snapshot, context: Context) => Range;
  /**
   * For an input or the table itself, by name: a file of `sql/digests/` that thins out its earlier rows. A stream
   * shows the SQL that result in place of rows before the range (for a table of the present, before its last minute).
   * A digest is given its own result again, with newer rows. So it may drop only columns that the SQL does not
   * read there, and rows that never matter or that later rows make needless.
   */
  digests?: Readonly<Record<string, string>>;
  /**
   * For SQL that reads its driving input only summed up: the table that `sql/totals/<name>.sql` makes of it.
   * A stream keeps the totals of closed minutes, and `<name>_added.sql` adds them to those of the rest.
   */
  totals?: string;
  /** Views that the SQL reads. The tables under them must be among the inputs. */
  views?: readonly View[];
  /** Tables that the SQL joins to, each after those that it reads. */
  lookups?: readonly Lookup[];
  /** Makes what the SQL joins to, such as a fitted model. In a stream, its last run's tables are still there. */
  prepare?: (job: Job) => Promise<void>;
  /** Runs after a commit, with the table and its inputs shown over the changed range, to warn the user. */
  review?: (job: Job) => Promise<void>;
}

/** A table made by `sql/lookups/<name>.sql` from inputs that seldom change. A stream keeps it until they do. */
export interface Lookup {
  name: string;
  /** All that it depends on, through other lookups too. The tables under the views must be among the inputs. */
  reads: readonly (TableSpec | View)[];
}

/** A named query that stores nothing. */
export interface View {
  name: string;
  description: string;
  columns: readonly Column[];
  /** The tables and views that it reads. */
  reads: readonly (TableSpec | View)[];
  /** Values for its SQL beyond the settings, such as the path of a bundled file. */
  parameters?: () => SqlParameters;
}

export function isView(relation: TableSpec | View): relation is View {
  return "reads" in relation;
}

/** The tables and views of one subject, each after those that it reads. */
export interface Subject {
  formatted: readonly FormattedTable[];
  derived: readonly DerivedTable[];
  views: readonly View[];
}
