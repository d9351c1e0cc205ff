import { ALL_TIME, contains, type Range } from "../range.ts";
import { COLUMN_TYPES, type Column, type TableSpec } from "../table-spec.ts";

type Typed = readonly Pick<Column, "name" | "type">[];

export type SqlValue = string | number | boolean | Date | null | undefined;
export type SqlParameters = Readonly<Record<string, SqlValue>>;

export function identifier(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function literal(value: SqlValue): string {
  if (value === null || value === undefined) return "null";
  if (value instanceof Date) return `timestamptz '${value.toISOString()}'`;
  // A NUL would end the statement.
  if (typeof value === "string") return `'${value.replaceAll("'", "''").replaceAll("\0", "\uFFFD")}'`;
  if (typeof value === "boolean") return String(value);
  return Number.isSafeInteger(value) ? `(${value})` : `('${value}'::double)`;
}

/** A pattern that matches this one path, whatever characters it holds. */
export function globEscape(path: string): string {
  return path.replace(/[[*?]/g, "[$&]");
}

export function pathList(paths: readonly string[]): string {
  return `[${paths.map(globEscape).map(literal).join(", ")}]`;
}

/** `paths` may be an expression for their list. */
export function parquetScan(paths: readonly string[] | string, ...options: string[]): string {
  const list = typeof paths === "string" ? paths : pathList(paths);
  return `read_parquet(${[list, "hive_partitioning = false", ...options].join(", ")})`;
}

/** The columns in their declared order and types. */
export function typedColumns(columns: Typed): string {
  return columns
    .map(({ name, type }) => `${identifier(name)}::${COLUMN_TYPES[type].duckdb} as ${identifier(name)}`)
    .join(", ");
}

/** A query for a few rows held in memory, with times as dates or milliseconds; for none, an empty relation of the right types. */
export function selectValues(columns: Typed, rows: readonly object[]): string {
  const cell = (value: SqlValue, type: string): string =>
    literal(type === "timestamp" && typeof value === "number" ? new Date(value) : value);
  const tuple = (row: object): string =>
    `(${columns.map(({ name, type }) => cell((row as SqlParameters)[name], type)).join(", ")})`;
  const names = columns.map(({ name }) => identifier(name)).join(", ");
  const tuples = (rows.length > 0 ? rows : [{}]).map(tuple).join(", ");
  return `select ${typedColumns(columns)} from (values ${tuples}) as given(${names}) where ${rows.length > 0}`;
}

/** The rows of some of a table's files. A column that was added after a file was written is NULL there. */
export function selectFiles({ columns }: TableSpec, paths: readonly string[] | string): string {
  if (paths.length === 0) return selectValues(columns, []);
  const schema = columns.map(
    ({ name, type }) =>
      `${literal(name)}: {name: ${literal(name)}, type: '${COLUMN_TYPES[type].duckdb}', default_value: null}`,
  );
  return `select * from ${parquetScan(paths, `schema = map {${schema.join(", ")}}`)}`;
}

/** True for the rows whose time is in the range. */
export function startsIn({ time }: TableSpec, range: Range): string {
  if (!time || contains(range, ALL_TIME)) return "true";
  return `${identifier(time)} >= ${literal(new Date(range.from))} and ${identifier(time)} < ${literal(new Date(range.to))}`;
}

/** True for the rows that are in the range, or last into it. */
export function touches(spec: TableSpec, range: Range): string {
  if (!spec.time || !spec.until) return startsIn(spec, range);
  const [time, until] = [identifier(spec.time), identifier(spec.until)];
  return `${time} < ${literal(new Date(range.to))} and greatest(${time}, ${until}) >= ${literal(new Date(range.from))}`;
}

export function rangeParameters(range: Range): SqlParameters {
  return { range_start: new Date(range.from), range_end: new Date(range.to) };
}
