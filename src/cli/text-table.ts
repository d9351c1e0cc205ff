import Table from "cli-table3";
import { printable } from "./terminal.ts";

export type Cell = string | number | null | undefined;

/** What a column takes besides its text: a space on each side, and a line. One more line closes the table. */
const COLUMN_FRAME = 3;

export interface Layout {
  /** Which columns are aligned right. */
  right: readonly boolean[];
  /** The width of each column's text. Longer text is cut, or with `wrap` broken between words. */
  widths?: readonly number[];
  wrap?: boolean;
}

/**
 * A table for people. Columns that `right` marks, by default those of numbers, are aligned right. Where a
 * terminal is too narrow for it, sentences take several lines.
 */
export function textTable(
  head: readonly string[],
  rows: readonly Cell[][],
  right?: readonly boolean[],
): string {
  const texts = rows.map((row) => row.map((cell) => String(cell ?? "")));
  const isNumeric = (column: number): boolean =>
    texts.every((row) => /^(-?[\d,.]+( \w+)?)?$/.test(row[column] ?? ""));
  const layout = { right: head.map((_, column) => right?.[column] ?? isNumeric(column)) };
  const room = terminalWidth();
  if (room === undefined) return drawTable(head, texts, layout);
  const columns = head.map((name, column) => [name, ...texts.map((row) => row[column] ?? "")]);
  const longestWords = columns.map((cells) => widthOf(cells.flatMap((cell) => cell.split(" "))));
  return drawTable(head, texts, {
    ...layout,
    widths: narrowed(columns.map(widthOf), longestWords, room),
    wrap: true,
  });
}

export function drawTable(
  head: readonly string[],
  rows: readonly string[][],
  { right, widths = [], wrap = false }: Layout,
): string {
  const table = new Table({
    head: head.map(printable),
    colAligns: right.map((isRight) => (isRight ? "right" : "left")),
    colWidths: widths.map((width) => width + COLUMN_FRAME - 1),
    wordWrap: wrap,
    style: { head: [], border: [], compact: true },
  });
  for (const row of rows) table.push(row.map(printable));
  return table.toString();
}

/** The width of stdout, if it is a terminal. */
export function terminalWidth(): number | undefined {
  return process.stdout.isTTY ? process.stdout.columns || 80 : undefined;
}

/** The room that the widest of these takes on a screen, where some characters are two cells wide. */
export function widthOf(texts: readonly string[]): number {
  const measure = (text: string): number =>
    /^[ -~]*$/.test(text)
      ? text.length
      : drawTable([text], [], { right: [] }).indexOf("\n") - COLUMN_FRAME - 1;
  return texts.reduce((widest, text) => Math.max(widest, measure(text)), 1);
}

export function tableWidth(widths: readonly number[]): number {
  return widths.reduce((sum, width) => sum + width + COLUMN_FRAME, 1);
}

/** Takes from the widest columns until the table fits, or each is at its least. */
export function narrowed(widths: readonly number[], least: readonly number[], room: number): number[] {
  const capped = (cap: number): number[] =>
    widths.map((width, column) => Math.max(Math.min(width, cap), least[column] ?? 1));
  let cap = room;
  while (cap > 1 && tableWidth(capped(cap)) > room) cap--;
  return capped(cap);
}

export function formatBytes(bytes: number): string {
  const power = Math.min(4, Math.max(0, Math.floor(Math.log10(bytes) / 3)));
  return `${(bytes / 1000 ** power).toFixed(power === 0 ? 0 : 1)} ${["B", "kB", "MB", "GB", "TB"][power]}`;
}
