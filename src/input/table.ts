import { InputError } from "../errors.ts";
import { excerpt, type Input } from "./input.ts";
import { JsonColumns, jsonTable } from "./json-table.ts";
import {
  chooseLayout,
  hintsFor,
  type Layout,
  listOf,
  type Match,
  matchColumns,
  unusedColumns,
} from "./layout.ts";
import { type RawRecord, type Reading, type ReadOptions, unreadable } from "./reader.ts";
import { rowReader, type Style, typeOf } from "./row-reader.ts";
import type { HeaderHints, Row, Table } from "./rows.ts";
import { timeStyleOf } from "./time-style.ts";
import { dateOrderOf } from "./times.ts";
import { AmbiguousValue, decimalMarkOf } from "./values.ts";

export type { ColumnNames, Field, Layout } from "./layout.ts";

export interface TableReading extends Reading {
  layout: Layout;
  /** The column of each field that was found. */
  columns: Match["names"];
}

/** Reads a CSV, JSON or Parquet table by the first of the layouts that its columns satisfy. */
export async function readTable(
  input: Input,
  layouts: readonly Layout[],
  options: ReadOptions,
): Promise<TableReading> {
  return readRows(input, await openTable(input, hintsFor(layouts, options.map)), layouts, options);
}

/** The same for rows that the caller has already found in the file. */
export async function readRows(
  input: Input,
  table: Table,
  layouts: readonly Layout[],
  options: ReadOptions,
): Promise<TableReading> {
  // `[]` names no columns, and is a table of any kind with no rows.
  const isEmptyList = input.kind === "json" && input.sample.length === 0;
  const match =
    isEmptyList && layouts[0]
      ? matchColumns(layouts[0], [])
      : chooseLayout(layouts, table.columns, options.map);
  const style = await timeStyleOf(options, input.note);
  const { layout } = match;
  return {
    shape: layout.shape,
    provider: layout.provider,
    format: table.format,
    batches: records(input, table, layout, style, options),
    notes: input.notes,
    layout,
    columns: match.names,
  };
}

/** Makes a function that reads one parsed JSON record on its own, with nothing inferred from others. */
export function recordReader(layout: Layout): (value: unknown) => RawRecord {
  const hints = hintsFor([layout]);
  let keys: string | undefined;
  let read: (row: Row) => RawRecord;
  return (value) => {
    try {
      const columns = new JsonColumns(hints);
      const row = columns.rowOf(value);
      if (!Array.isArray(row)) return unreadable(row.problem, row.original);
      if (keys !== JSON.stringify(columns.names)) {
        const match = matchColumns(layout, columns.names);
        if (match.missing.length > 0) return unreadable(`no ${match.missing[0]}`, value);
        keys = JSON.stringify(columns.names);
        read = rowReader(match, columns.names, {});
      }
      return read(row);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return unreadable(
        error instanceof AmbiguousValue ? "ambiguous date or number" : "too many fields",
        value,
      );
    }
  };
}

async function openTable(input: Input, hints: HeaderHints): Promise<Table> {
  if (input.kind === "json") return jsonTable(input, hints);
  if (input.kind === "csv") return (await import("./csv.ts")).csvTable(input, hints);
  return (await import("./parquet.ts")).parquetTable(input.path);
}

async function* records(
  input: Input,
  table: Table,
  layout: Layout,
  style: Style,
  options: ReadOptions,
): AsyncIterable<RawRecord[]> {
  const currentMatch = (): Match => matchColumns(layout, table.columns, options.map);
  let width = -1;
  let read = rowReader(currentMatch(), table.columns, style);
  let first: RawRecord | undefined;
  let anyReadable = false;
  for await (const rows of table.rows()) {
    if (!first) style.decimalMark = (await survey([rows], currentMatch())).decimalMark;
    if (width !== table.columns.length) read = rowReader(currentMatch(), table.columns, style);
    width = table.columns.length;
    let batch: RawRecord[];
    try {
      batch = rows.map(read);
    } catch (error) {
      if (!(error instanceof AmbiguousValue)) throw error;
      const proven = await survey(table.rows(), currentMatch());
      if (!style.order && proven.order) {
        input.note(
          `Its dates were read as ${proven.order}, going by days above 12. If that is wrong, give --date-format.`,
        );
      }
      style.order ??= proven.order;
      style.decimalMark ??= proven.decimalMark;
      batch = rows.map(read);
    }
    first ??= batch[0];
    anyReadable ||= batch.some((record) => record.problem === undefined);
    yield batch;
  }
  if (first && !anyReadable) throw nothingReadable(first, currentMatch());
  const unused = unusedColumns(currentMatch(), table.columns);
  if (unused.length > 0)
    input.note(`Columns not understood, and left out: ${listOf(unused)}. To use one, give --map.`);
}

/** The decimal mark and the order of day and month that the rows prove. */
async function survey(batches: AsyncIterable<Row[]> | Row[][], match: Match): Promise<Style> {
  const positionsOf = (type: string): number[] =>
    [...match.positions].flatMap(([field, positions]) => (typeOf(match, field) === type ? positions : []));
  const [numbers, times] = [positionsOf("number"), positionsOf("time")];
  const votes = { ".": 0, ",": 0, dmy: 0, mdy: 0, ymd: 0, none: 0 };
  for await (const rows of batches) {
    for (const row of rows) {
      if (!Array.isArray(row)) continue;
      for (const position of numbers) votes[decimalMarkOf(row[position]) ?? "none"]++;
      for (const position of times) votes[dateOrderOf(row[position]) ?? "none"]++;
    }
  }
  // A few garbled cells do not outvote a file, but a real mix settles nothing.
  const winner = <T extends keyof typeof votes>(a: T, b: T): T | undefined =>
    votes[a] > 20 * votes[b] ? a : votes[b] > 20 * votes[a] ? b : undefined;
  return { decimalMark: winner(".", ","), order: winner("dmy", "mdy") };
}

function nothingReadable({ problem = "", original = "" }: RawRecord, match: Match): InputError {
  const field = problem.replace("unreadable ", "");
  const remedy = !match.positions.has(field)
    ? "Check that it is whole and is the right file."
    : typeOf(match, field) === "time"
      ? `Give the format of its times with --date-format (excel for day numbers), or another column with --map ${field}=<column>.`
      : `Correct the column, or name another with --map ${field}=<column>.`;
  return new InputError(
    `none of its rows can be read. The first (${problem}) is ${excerpt(original, 240)}. ${remedy}`,
  );
}
