import Table from "cli-table3";
import { printable } from "./terminal.ts";

export type Cell = string | number | null | undefined;

/** A table for the terminal. Columns that `right` marks, by default those of numbers, are aligned right. */
export function textTable(
  head: readonly string[],
  rows: readonly Cell[][],
  right?: readonly boolean[],
): string {
  const isNumeric = (column: number): boolean =>
    rows.every((row) => /^(-?[\d,.]+( \w+)?)?$/.test(String(row[column] ?? "")));
  const table = new Table({
    head: head.map(printable),
    colAligns: head.map((_, column) => ((right?.[column] ?? isNumeric(column)) ? "right" : "left")),
    style: { head: [], border: [], compact: true },
  });
  for (const row of rows) table.push(row.map((cell) => printable(String(cell ?? ""))));
  return table.toString();
}

export function formatBytes(bytes: number): string {
  const power = Math.min(4, Math.max(0, Math.floor(Math.log10(bytes) / 3)));
  return `${(bytes / 1000 ** power).toFixed(power === 0 ? 0 : 1)} ${["B", "kB", "MB", "GB", "TB"][power]}`;
}
