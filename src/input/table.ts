import { InputError } from "../errors.ts";
import { isSince } from "./edition.ts";
import { GapWords } from "./gaps.ts";
import type { Input } from "./input.ts";
import { JsonColumns, jsonTable } from "./json-table.ts";
import {
  chooseLayout,
  hintsFor,
  type Layout,
  type Match,
  matchColumns,
  matchLayouts,
  unusedColumns,
} from "./layout.ts";
import { LIMITS } from "./limits.ts";
import { missingColumns } from "./missing-columns.ts";
import { Unsettled } from "./missing-flags.ts";
import { excerpt, listOf } from "./quote.ts";
import { type RawRecord, type Reading, type ReadOptions, unreadable } from "./reader.ts";
import { RepeatedHour } from "./repeated-hour.ts";
import { rowReader, type Style, typeOf } from "./row-reader.ts";
import type { HeaderHints, Row, Table } from "./rows.ts";
import { isCompactClock } from "./split-time.ts";
import { timeStyleOf } from "./time-style.ts";
import { AmbiguousDate, dateOrderOf } from "./times.ts";
import { AmbiguousValue, decimalMarkOf } from "./values.ts";

export { type ColumnNames, type Field, type Headings, type Layout, since } from "./layout.ts";

export interface TableReading extends Reading {
  layout: Layout;
  /** The column of each field that was found. */
  columns: Match["names"];
  headings: Match["headings"];
}

/** Reads a CSV, JSON or Parquet table by the first of the layouts that its columns satisfy. */
export async function readTable(
  input: Input,
  layouts: readonly Layout[],
  options: ReadOptions,
): Promise<TableReading> {
  return readRows(input, await openTable(input, hintsFor(layouts, options), options), layouts, options);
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
  const plainest = layouts.find(({ fits }) => !fits);
  const match =
    isEmptyList && plainest ? matchColumns(plainest, []) : chooseLayout(layouts, table.columns, options);
  if (!isEmptyList && match.missing.length > 0) throw await missingColumns(match, table, options);
  const repeated = new RepeatedHour();
  const style = { ...(await timeStyleOf(options, repeated)), gaps: new GapWords() };
  for (const field in match.set) {
    if (match.positions.has(field)) input.note(`It has a column for ${field}, so --set fills only its gaps.`);
  }
  const { layout } = match;
  return {
    shape: layout.shape,
    provider: layout.provider,
    format: table.format,
    batches: records(input, table, layout, style, repeated, options),
    notes: input.notes,
    layout,
    columns: match.names,
    headings: match.headings,
  };
}

/** Makes a function that reads one parsed JSON record on its own, with nothing inferred from others. */
export function recordReader(
  layouts: Layout[],
  options: Pick<ReadOptions, "edition"> = {},
): (value: unknown) => RawRecord {
  const hints = hintsFor(layouts, options);
  const style = { gaps: new GapWords() };
  // By the keys of a record: its reader, or why it has none.
  const readers = new Map<string, ((row: Row) => RawRecord) | string>();
  return (value) => {
    try {
      const columns = new JsonColumns(hints);
      const row = columns.rowOf(value);
      if (!Array.isArray(row)) return unreadable(row.problem, row.original);
      const keys = JSON.stringify(columns.names);
      let read = readers.get(keys);
      if (!read) {
        const matches = matchLayouts(layouts, columns.names, options);
        const match = matches.find(({ missing }) => missing.length === 0);
        if (readers.size >= 100 || keys.length > LIMITS.original) readers.clear();
        read = match ? rowReader(match, columns.names, style) : `no ${matches[0]?.missing[0]}`;
        readers.set(keys, read);
      }
      if (typeof read === "string") return unreadable(read, value);
      style.gaps.clear();
      const record = read(row);
      return style.gaps.size > 0 ? read(row) : record;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return unreadable(
        error instanceof AmbiguousValue ? "ambiguous date or number" : "too many fields",
        value,
      );
    }
  };
}

async function openTable(input: Input, hints: HeaderHints, options: ReadOptions): Promise<Table> {
  if (input.kind === "json") return jsonTable(input, hints);
  if (input.kind === "csv") return (await import("./csv.ts")).csvTable(input, hints, options);
  return (await import("./parquet.ts")).parquetTable(input.path, hints);
}

async function* records(
  input: Input,
  table: Table,
  layout: Layout,
  style: Style,
  repeated: RepeatedHour,
  options: ReadOptions,
): AsyncIterable<RawRecord[]> {
  const currentMatch = (): Match => matchColumns(layout, table.columns, options);
  const { fields } = layout.shape;
  const mayRepeat = options.timezone !== undefined && isSince(options, 3);
  const localTimes = mayRepeat ? Object.keys(fields).filter((field) => fields[field] === "time") : [];
  let width = -1;
  let read = rowReader(currentMatch(), table.columns, style);
  let first: RawRecord | undefined;
  let anyReadable = false;
  for await (const rows of table.rows()) {
    if (!first) {
      const { decimalMark, hasCompactClock } = await survey([rows], currentMatch());
      Object.assign(style, { decimalMark, hasCompactClock });
    }
    if (width !== table.columns.length) read = rowReader(currentMatch(), table.columns, style);
    width = table.columns.length;
    const gapWords = style.gaps.size;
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
      batch = readOrAsk(rows, read);
    }
    // A word for a gap holds for the cells before the one that showed it, too.
    if (style.gaps.size > gapWords) batch = rows.map(read);
    for (const field of localTimes) repeated.resolve(batch, field, table.isLog === true);
    first ??= batch[0];
    anyReadable ||= batch.some((record) => record.problem === undefined);
    yield batch;
  }
  if (first && !anyReadable) throw nothingReadable(first, currentMatch());
  const twice = repeated.note(options.timezone ?? "");
  if (twice) input.note(twice);
  const { inferred } = style.gaps;
  if (inferred.length > 0)
    input.note(`Words in place of numbers were read as missing values: ${listOf(inferred)}.`);
  const unused = unusedColumns(currentMatch(), table.columns);
  if (unused.length > 0)
    input.note(`Columns not understood, and left out: ${listOf(unused)}. To use one, give --map.`);
}

function readOrAsk(rows: Row[], read: (row: Row) => RawRecord): RawRecord[] {
  try {
    return rows.map(read);
  } catch (error) {
    if (!(error instanceof AmbiguousDate)) throw error;
    throw new Unsettled(error.message, ["--date-format", error.likeliest], { dateFormat: error.likeliest });
  }
}

/** The decimal mark, the order of day and month, and the kind of clock that the rows prove. */
async function survey(batches: AsyncIterable<Row[]> | Row[][], match: Match): Promise<Omit<Style, "gaps">> {
  const positionsOf = (type: string): number[] =>
    [...match.positions].flatMap(([field, positions]) => (typeOf(match, field) === type ? positions : []));
  const [numbers, times] = [positionsOf("number"), positionsOf("time")];
  const votes = { ".": 0, ",": 0, dmy: 0, mdy: 0, ymd: 0, none: 0 };
  const clocks = [...match.parts.values()].flatMap((parts) => parts.slice(-1));
  let hasCompactClock = false;
  for await (const rows of batches) {
    for (const row of rows) {
      if (!Array.isArray(row)) continue;
      for (const position of clocks) hasCompactClock ||= isCompactClock(row[position]);
      for (const position of numbers) votes[decimalMarkOf(row[position]) ?? "none"]++;
      for (const position of times) votes[dateOrderOf(row[position]) ?? "none"]++;
    }
  }
  // A few garbled cells do not outvote a file, but a real mix settles nothing.
  const winner = <T extends keyof typeof votes>(a: T, b: T): T | undefined =>
    votes[a] > 20 * votes[b] ? a : votes[b] > 20 * votes[a] ? b : undefined;
  return { decimalMark: winner(".", ","), order: winner("dmy", "mdy"), hasCompactClock };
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
