import type { DuckDBValue } from "@duckdb/node-api";
import type { QueryResult } from "../../engine/query/result.ts";
import { isNumber, toText } from "../../engine/query/values.ts";
import { count } from "../../log.ts";
import type { Zone } from "../../zones.ts";
import { printable, printableLines } from "../terminal.ts";
import { drawTable, narrowed, tableWidth, terminalWidth, widthOf } from "../text-table.ts";

/** A long result is a series of tables, so that it streams. */
const ROWS_PER_TABLE = 256;
const TABLE_ROWS_ON_SCREEN = 40;
const RECORDS_ON_SCREEN = 5;
/** Rows that are left out are counted this far, so that an endless result ends. */
const MOST_COUNTED = 1_000_000;
/** Text is cut no shorter than this to make room for more columns. Any time of the lake fits in it, in any zone. */
const LEAST_TEXT_WIDTH = 29;
const NAMES_LISTED = 12;

/** How a result is laid out for people. */
export interface View {
  /** 0 for all, which is the default for a file or a pipe. */
  maxRows: number | undefined;
  /** One record at a time, with a line for each column. */
  records: boolean;
  /** How the user asks for records, and for every row. */
  hints: { records: string; allRows: string };
}

type Row = DuckDBValue[];

/** Draws some of a result's rows, and says what it had no room for. */
type Draw = (rows: Row[]) => { text: string; notes: string[] };

export async function* asTable(
  result: QueryResult,
  view: View,
  { toFile = false } = {},
): AsyncIterable<string> {
  const { records, hints } = view;
  const width = toFile ? undefined : terminalWidth();
  if (width !== undefined && result.names.join() === "explain_key,explain_value")
    return yield* asPlan(result);
  const onScreen = records ? RECORDS_ON_SCREEN : TABLE_ROWS_ON_SCREEN;
  const most = (view.maxRows ?? (width === undefined ? 0 : onScreen)) || Number.POSITIVE_INFINITY;
  const draw = records ? recordsOf(result) : tablesOf(result, view, width);
  const waiting: Row[] = [];
  let total = 0;
  let isCounted = true;
  for await (const chunk of result.chunks) {
    if (total > Math.max(most, MOST_COUNTED)) {
      isCounted = false;
      break;
    }
    if (total < most) waiting.push(...chunk.getRows().slice(0, most - total));
    total += chunk.rowCount;
    while (waiting.length > ROWS_PER_TABLE) {
      const { text, notes } = draw(waiting.splice(0, ROWS_PER_TABLE));
      yield text + lines(notes, width);
    }
  }
  const { text, notes } = draw(waiting);
  const all = isCounted ? count(total, "row") : `more than ${count(Math.max(most, MOST_COUNTED), "row")}`;
  const summary = total > most ? `The first ${count(most)} of ${all}. ${hints.allRows} shows them all.` : all;
  yield text + lines([summary, ...notes], width);
}

/** The answer to EXPLAIN is a drawing already. */
async function* asPlan({ chunks }: QueryResult): AsyncIterable<string> {
  for await (const chunk of chunks)
    for (const plan of chunk.getColumnValues(1)) yield `${printableLines(toText(plan).trimEnd())}\n`;
}

function tablesOf({ names, zone }: QueryResult, { hints }: View, width: number | undefined): Draw {
  return (rows) => {
    const right = names.map((_, column) => rows.some((row) => isNumber(row[column] ?? null)));
    const texts = rows.map((row) => row.map((value) => cellText(value, zone)));
    if (width === undefined) return { text: `${drawTable(names, texts, { right })}\n`, notes: [] };

    const whole = names.map((name, column) => widthOf([name, ...texts.map((row) => row[column] ?? "")]));
    const widths = fitted(whole, right, width);
    const shown = <T>(cells: readonly T[]): T[] => cells.slice(0, widths.length);
    const [leftOut, cut] = [
      names.slice(widths.length),
      shown(names).filter((_, at) => widths[at] !== whole[at]),
    ];
    const notes = [
      ...(leftOut.length > 0
        ? [`No room for ${count(leftOut.length, "more column")}: ${listed(leftOut)}.`]
        : []),
      ...(cut.length > 0 ? [`Cut short: ${listed(cut)}.`] : []),
    ];
    return {
      text: `${drawTable(shown(names), texts.map(shown), { right: shown(right), widths })}\n`,
      notes: notes.length > 0 ? [[...notes, `${hints.records} shows every value whole.`].join(" ")] : [],
    };
  };
}

/** The widths of as many of the first columns as fit. Numbers are never cut to make room. */
function fitted(whole: number[], areNumbers: boolean[], room: number): number[] {
  const least = whole.map((width, column) =>
    areNumbers[column] ? width : Math.min(width, LEAST_TEXT_WIDTH),
  );
  const fitting = least.findLastIndex((_, last) => tableWidth(least.slice(0, last + 1)) <= room) + 1;
  return fitting > 0
    ? narrowed(whole.slice(0, fitting), least, room)
    : narrowed(whole.slice(0, 1), [1], room);
}

/** Values are whole: a terminal breaks a long one by itself, and it can then be copied in one piece. */
function recordsOf({ names, zone }: QueryResult): Draw {
  const widest = widthOf(names);
  const labels = names.map((name) => printable(name) + " ".repeat(Math.max(0, widest - widthOf([name]))));
  let drawn = 0;
  const record = (row: Row): string =>
    `── record ${count(++drawn)} ──\n${row.map((value, column) => `${labels[column]} │ ${printable(cellText(value, zone))}\n`).join("")}`;
  return (rows) => ({ text: rows.map(record).join(""), notes: [] });
}

function cellText(value: DuckDBValue, zone?: Zone): string {
  if (value === null) return "NULL";
  return typeof value === "number" && !Number.isInteger(value)
    ? String(Number(value.toPrecision(9)))
    : toText(value, zone);
}

function listed(names: string[]): string {
  const more = names.length - NAMES_LISTED;
  return printable(names.slice(0, NAMES_LISTED).join(", ")) + (more > 0 ? ` and ${count(more)} more` : "");
}

/** Each sentence on lines of its own, broken between words where there is a width. */
function lines(sentences: string[], width: number | undefined): string {
  const broken = (sentence: string): string[] =>
    width === undefined
      ? [sentence]
      : (sentence.match(new RegExp(`\\S.{0,${width - 1}}(?= |$)|\\S+`, "gu")) ?? []);
  return sentences
    .flatMap(broken)
    .map((line) => `${line}\n`)
    .join("");
}
