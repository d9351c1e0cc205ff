import { InputError } from "../errors.ts";
import { ColumnSurvey, type ListType } from "./column-survey.ts";
import { csvTable, SEPARATORS, splitLine } from "./csv.ts";
import type { Input } from "./input.ts";
import { LIMITS } from "./limits.ts";
import { excerpt } from "./quote.ts";
import type { Row } from "./rows.ts";

// A user's own list, such as a fleet or a schedule. Nothing is known of its columns, so its rows must tell.

const LINES_SEEN = 50;
const COMMENT = /^\s*#(\s|#|$)/;
const TOTAL = /^\s*(grand )?(totals?|sum):?\s*$/i;

export interface List {
  headings: string[];
  /** None for a column without a value. */
  types: (ListType | undefined)[];
  /** Streams the rows, each value as text that DuckDB casts to its column's type. */
  rows(): AsyncIterable<(string | null)[][]>;
}

/** Reads a CSV file or a sheet once, for its types. Any row that does not fit refuses the whole: a list with a gap is wrong. */
export async function openList(input: Input): Promise<List> {
  const header = JSON.stringify(headerOf(input.head));
  const hints = {
    score: (cells: readonly string[]) => (JSON.stringify(cells) === header ? 2 : 0),
    namesFor: () => undefined,
    longest: () => LIMITS.longText,
  };
  const table = csvTable(input, hints, {});
  async function* batches(): AsyncIterable<unknown[][]> {
    for await (const rows of table.rows()) yield rows.filter((row) => !isComment(row)).map(cellsOf);
  }
  const surveys = table.columns.map((heading) => new ColumnSurvey(heading));
  let last: unknown[] = [];
  for await (const rows of batches()) {
    for (const row of rows) for (const [index, survey] of surveys.entries()) survey.see(row[index]);
    last = rows.at(-1) ?? last;
  }
  if (TOTAL.test(String(last.find(Boolean))))
    input.note(
      "Its last row looks like a total, and is kept as a row. Delete it, or sums count everything twice.",
    );

  // A margin, or a spacer between columns, has neither a heading nor a value.
  const readers = ColumnSurvey.readers(surveys, input.note)
    .map((reader, index) => ({ ...reader, index, heading: table.columns[index] ?? "" }))
    .filter(({ heading, type }) => heading || type);
  return {
    headings: readers.map(({ heading }) => heading),
    types: readers.map(({ type }) => type),
    async *rows() {
      for await (const rows of batches())
        yield rows.map((row) => readers.map(({ read, index }) => read(row[index])));
    },
  };
}

function isComment(row: Row): boolean {
  const cells = Array.isArray(row) ? row : row.original;
  return COMMENT.test(String(Array.isArray(cells) ? cells[0] : cells));
}

function cellsOf(row: Row): unknown[] {
  if (Array.isArray(row)) return row;
  throw new InputError(`the row ${excerpt(String(row.original))} has ${row.problem}. Correct it.`);
}

/** The separator is the one that gives most lines the same width, and the header the first line of over half that. */
function headerOf(head: string): string[] {
  const lines = head
    .split("\n", 20 * LINES_SEEN)
    .filter((line) => /[^\s,;|"]/.test(line) && !COMMENT.test(line) && !/^"?sep=/i.test(line))
    .slice(0, LINES_SEEN);
  const readings = SEPARATORS.map((separator) => {
    const rows = lines.map((line) => (splitLine(line, separator) ?? [line]).map((cell) => cell.trim()));
    const share = (width: number): number => rows.filter(({ length }) => length === width).length;
    const widths = rows.map(({ length }) => length).filter((width) => width > 1);
    const width = widths.toSorted((a, b) => share(b) - share(a))[0] ?? 1;
    const isSplit = width > 1 && (2 * share(width) >= rows.length || rows[0]?.length === width);
    return isSplit ? { rows, width, share: share(width) } : { rows, width: 1, share: 0 };
  });
  const { rows = [], width = 1 } =
    readings.toSorted((a, b) => b.share - a.share || b.width - a.width)[0] ?? {};
  const filled = rows.map((cells) => cells.slice(0, cells.findLastIndex(Boolean) + 1));
  const widest = Math.min(width, Math.max(...filled.map(({ length }) => length)));
  return filled.find(({ length }) => 2 * length > widest) ?? [];
}
