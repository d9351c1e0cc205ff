import { DAY, floorTo, HOUR, isoTime } from "../time.ts";
import { ALL_TIME, type Range } from "./range.ts";

/** The types that every Delta reader knows. Timestamps are UTC instants in whole milliseconds. */
export const COLUMN_TYPES = {
  text: { duckdb: "varchar", delta: "string" },
  boolean: { duckdb: "boolean", delta: "boolean" },
  integer: { duckdb: "integer", delta: "integer" },
  bigint: { duckdb: "bigint", delta: "long" },
  /** For DuckDB's UBIGINT, such as a hash. Delta has no unsigned types. */
  unsigned: { duckdb: "decimal(20,0)", delta: "decimal(20,0)" },
  double: { duckdb: "double", delta: "double" },
  date: { duckdb: "date", delta: "date" },
  timestamp: { duckdb: "timestamptz", delta: "timestamp" },
} as const;

export type ColumnType = keyof typeof COLUMN_TYPES;

/** DuckDB's name for a type. One that a table cannot store has no other name. */
export function duckdbType(type: string): string {
  return Object.hasOwn(COLUMN_TYPES, type) ? COLUMN_TYPES[type as ColumnType].duckdb : type;
}

export interface Column {
  name: string;
  type: ColumnType;
  description: string;
  unit?: string | undefined;
}

/** A column's meaning with its unit, as other tools show it. */
export function commentOn({ description, unit }: Pick<Column, "description" | "unit">): string {
  return unit ? `${description} (${unit})` : description;
}

/** How much time one folder of a table holds. */
export type Partitioning = "hour" | "day" | "month" | "none";

/** What storage needs to know of a table. */
export interface TableSpec {
  /** `<layer>.<table>`, as SQL names it. */
  name: string;
  path: string;
  /** What one row is. */
  description: string;
  columns: readonly Column[];
  /** The column, never NULL, that places a row in time. A table without one is only ever replaced whole. */
  time?: string;
  /** For rows that last: the column at which they end. They are read with every range that they touch. */
  until?: string;
  partition: Partitioning;
}

/** The named columns of another table, for a table that carries them on. */
export function columnsOf(table: TableSpec, ...names: string[]): Column[] {
  return names.map((name) => {
    const column = table.columns.find((candidate) => candidate.name === name);
    if (!column) throw new Error(`${table.name} has no column ${name}`);
    return column;
  });
}

/** The partition that holds an instant. */
export function partitionAt(partition: Partitioning, time: number): Range {
  if (partition === "none") return ALL_TIME;
  if (partition === "month") {
    const [year, month] = [new Date(time).getUTCFullYear(), new Date(time).getUTCMonth()];
    return { from: Date.UTC(year, month), to: Date.UTC(year, month + 1) };
  }
  const size = partition === "hour" ? HOUR : DAY;
  return { from: floorTo(time, size), to: floorTo(time, size) + size };
}

/** The folder of the partition that holds an instant, relative to its table and ending in `/`. */
export function partitionFolder(partition: Partitioning, time: number): string {
  const iso = isoTime(time);
  return {
    hour: `date=${iso.slice(0, 10)}/hour=${iso.slice(11, 13)}/`,
    day: `date=${iso.slice(0, 10)}/`,
    month: `month=${iso.slice(0, 7)}/`,
    none: "",
  }[partition];
}
