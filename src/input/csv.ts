import Papa from "papaparse";
import { InputError } from "../errors.ts";
import { isSince } from "./edition.ts";
import type { Input } from "./input.ts";
import { checkColumns, LIMITS, MB } from "./limits.ts";
import type { ReadOptions } from "./reader.ts";
import { type HeaderHints, inBatches, type Row, type Table } from "./rows.ts";

export const SEPARATORS = [",", ";", "\t", "|"];
/** How many lines of title and comment may come before the header. */
const PREAMBLE_LINES = 50;
/** Text is split this much at a time: cells that die young cost the garbage collector least. */
const SLICE = MB / 8;

/** A row's cells, or a line whose quotes do not pair up. */
export type CsvRow = string[] | string;

interface Start {
  separator: string;
  columns: string[];
  /** How many lines come before the first row of data. */
  skip: number;
  /** The header, which may go on past its last name. */
  line?: string;
}

export function csvTable(input: Input, hints: HeaderHints, options: ReadOptions): Table {
  const { separator, columns, skip, line = "" } = findStart(input, hints);
  // A cell under a header cell without a name is no sign of a shifted row.
  const width = Math.max(columns.length, isSince(options, 3) ? (splitLine(line, separator)?.length ?? 0) : 0);
  checkColumns(columns.length);
  const fit = (row: CsvRow): Row => {
    if (typeof row === "string") return { problem: "unbalanced quotes", original: row };
    if (row.length >= columns.length && (row.length <= width || isBlank(row, columns.length))) return row;
    return { problem: `${row.length < columns.length ? "fewer" : "more"} cells than columns`, original: row };
  };
  // Files that were joined end to end repeat their header.
  const isHeader = (row: CsvRow): boolean => columns.every((name, index) => row[index]?.trim() === name);
  return {
    format: input.format ?? (separator === "\t" ? "TSV table" : "CSV table"),
    columns,
    async *rows() {
      for await (const rows of csvRows(input, separator, skip)) {
        yield* inBatches(rows.filter((row) => !isHeader(row)).map(fit));
      }
    },
  };
}

/** The separator and header are those of the early line that names most of the wanted columns. */
function findStart(input: Input, hints: HeaderHints): Start {
  const lines = input.head.split("\n", 20 * PREAMBLE_LINES);
  const stated = /^"?sep=(.)"?\s*$/i.exec(lines[0] ?? "")?.[1];
  const candidates = lines
    .map((line, index) => ({ line, index }))
    .filter(({ line, index }) => /[^\s,;|"]/.test(line) && !(stated && index === 0))
    .slice(0, PREAMBLE_LINES)
    .flatMap(({ line, index }) =>
      (stated ? [stated] : SEPARATORS).map((separator) => {
        const columns = (splitLine(line, separator) ?? [line]).map((cell) => cell.trim());
        while (columns.at(-1) === "") columns.pop();
        return { separator, columns, skip: index + 1, score: hints.score(columns), line };
      }),
    );
  const best = candidates.toSorted((a, b) => b.score - a.score)[0];
  if (!best) throw new InputError("it has no header and no rows. Check the step that wrote it.");
  if (best.score >= 2) return withRowNames(best, lines, input);

  for (const { line, separator, skip } of candidates) {
    const cells = splitLine(line, separator) ?? [];
    // pandas numbers the columns of a table that has no names, after an unnamed index column.
    const index = cells[0] === "" && cells[1] === "0" ? [""] : [];
    const isNumbered = cells.slice(index.length).every((cell, position) => cell === String(position));
    const width = cells.length - index.length;
    const names = hints.namesFor(isNumbered ? Array(width).fill(undefined) : cells);
    if (!names) continue;
    if (isNumbered) return { separator, columns: [...index, ...names], skip };
    return { separator, columns: [...names], skip: stated ? 1 : 0 };
  }
  return candidates.toSorted((a, b) => b.score - a.score || b.columns.length - a.columns.length)[0] ?? best;
}

/** R writes row numbers without a header cell above them. */
function withRowNames(start: Start, lines: string[], input: Input): Start {
  const above = lines
    .slice(0, start.skip - 1)
    .filter((line) => /[^\s,;|"]/.test(line) && !/^"?sep=/i.test(line));
  if (above.length > 0) input.note(`The header is on line ${start.skip}; the text above it was skipped.`);
  const rows = lines.slice(start.skip, start.skip + 2).map((line) => splitLine(line, start.separator) ?? []);
  const isNumbered = rows.every(
    (cells, at) => cells.length === start.columns.length + 1 && cells[0] === `${at + 1}`,
  );
  return isNumbered && rows.some((cells) => cells.at(-1) !== "")
    ? { ...start, columns: ["", ...start.columns] }
    : start;
}

/** Streams the rows that are not blank. A stray quote costs its own line, not the rest of the file. */
export async function* csvRows(input: Input, separator: string, skip = 0): AsyncIterable<CsvRow[]> {
  let rest = "";
  let toSkip = skip;
  const take = (text: string, isLast: boolean): CsvRow[] => {
    const lines = text.split("\n");
    if (lines.some((line) => line.length > LIMITS.csvLine)) {
      throw new InputError(
        `it has a line of more than ${LIMITS.csvLine / MB} MB, which is the limit for CSV. Check that it is the right file.`,
      );
    }
    const complete = isLast ? lines.length : lines.length - 1;
    const rows: CsvRow[] = [];
    let at = Math.min(toSkip, complete);
    toSkip -= at;
    for (; at < complete; at++) {
      const line = lines[at] as string;
      let cells = splitLine(line, separator);
      if (!cells) {
        if (!isLast && complete - at < LIMITS.cellLines && lengthOf(lines, at) <= 2 * LIMITS.csvLine) break;
        const more = linesOfQuotedCell(lines, at);
        cells = splitLine(lines.slice(at, at + more + 1).join("\n"), separator);
        if (cells) at += more;
      }
      if (!cells || !isBlank(cells, 0)) rows.push(cells ?? line);
    }
    rest = lines.slice(at).join("\n");
    return rows;
  };
  for await (const chunk of input.text()) {
    for (let at = 0; at < chunk.length; at += SLICE) yield take(rest + chunk.slice(at, at + SLICE), false);
  }
  yield take(rest, true);
}

function lengthOf(lines: string[], from: number): number {
  return lines.slice(from).reduce((sum, line) => sum + line.length, 0);
}

/** How many more lines it takes to close the quote that is open at the end of a line; 0 if none does. */
function linesOfQuotedCell(lines: string[], start: number): number {
  let quotes = 0;
  for (const [index, line] of lines.slice(start, start + LIMITS.cellLines).entries()) {
    quotes += line.split('"').length - 1;
    if (quotes % 2 === 0) return index;
  }
  return 0;
}

const parsers = new Map<string, Papa.Parser>();

/** The cells of one record; undefined if its quotes do not pair up. */
export function splitLine(line: string, separator: string): string[] | undefined {
  if (!line.includes('"')) return line.split(separator);
  const parser = parsers.get(separator) ?? new Papa.Parser({ delimiter: separator, newline: "\n" });
  parsers.set(separator, parser);
  const { data, errors } = parser.parse(withoutPadding(line, separator), 0, false);
  return errors.length === 0 && data.length === 1 ? data[0] : undefined;
}

/** Removes the spaces around quoted cells, as in `"a", "b"`. */
function withoutPadding(line: string, separator: string): string {
  if (!line.includes(`${separator} `) && !line.startsWith(" ") && !line.endsWith(" ")) return line;
  return line.replace(/"[^"]*"| +/g, (text, at: number) => {
    const around = `${line[at - 1] ?? separator}${line[at + text.length] ?? separator}`;
    return text[0] === " " && (around === `${separator}"` || around === `"${separator}`) ? "" : text;
  });
}

function isBlank(cells: string[], from: number): boolean {
  for (let index = from; index < cells.length; index++) {
    // Old Windows programs end a file with Ctrl-Z.
    if (cells[index]?.trim() !== "" && cells[index] !== "\x1a") return false;
  }
  return true;
}
