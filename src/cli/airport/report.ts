// The report's tables, and the words in which the terminal and the page show them.

import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { offsetText, type Zone } from "../../zones.ts";

export const TITLES = {
  summary: "Summary",
  notes: "Notes",
  runways: "Runways",
  changes: "Changes of direction",
  flows: "Terminal area",
  events: "Go-arounds and holds",
  hours: "Hours",
  days: "Days",
  runway_hours: "Runways by hour",
  arrivals: "Arrivals",
  movements: "Movements",
} as const;

export type TableName = keyof typeof TITLES;
export type Row = Record<string, string | number | Date | null>;
export type Report = Record<TableName, Row[]> & { zone: Zone };

/** A table for people. `more` says what it leaves out. */
export interface Shown {
  title: string;
  head: string[];
  cells: string[][];
  right: boolean[];
  more: string;
}

export const UNKNOWN = "–";
/** A longer period is shown by day. */
const MOST_HOURS = 72;
const UNITS: Record<string, string> = { minutes: "min", seconds: "s", kt: "kt", m: "m" };
const WORDS: Record<string, string> = {
  takeoff: "take-off",
  takeoffs: "take-offs",
  go_around: "go-around",
  go_arounds: "go-arounds",
  holding: "hold",
  icao24: "address",
  flight_category: "category",
  wind_direction: "wind from (°)",
};
const FIGURES = [
  ...["takeoffs", "landings", "go_arounds", "holds", "holding_minutes", "median_transit_minutes"],
  ...["mean_additional_minutes", "mean_level_seconds", "least_spacing_seconds", "median_spacing_seconds"],
];

export async function readReport(workspace: Workspace, zone: Zone): Promise<Report> {
  const report = { zone } as Report;
  for (const name of Object.keys(TITLES) as TableName[])
    report[name] = await workspace.rows(`from report.${name}`);
  return report;
}

export function stepsOf({ hours }: Report): "hours" | "days" {
  return hours.length > MOST_HOURS ? "days" : "hours";
}

/** Like 2026-06-09 18:30, on the zone's clocks. A time that they show twice gets its offset. */
export function clockOf(time: number, zone: Zone): string {
  const offset = zone.offsetAt(time);
  const clock = new Date(time + offset).toISOString().slice(0, 16).replace("T", " ");
  return zone.offsetsOf(time + offset).length > 1 ? clock + offsetText(offset) : clock;
}

export function headingOf({ summary: [row = {}], zone }: Report): { airport: string; period: string } {
  const codes = [row.airport_icao, row.iata].filter(Boolean).join(", ");
  return {
    airport: row.name ? `${row.name} (${codes})` : codes,
    period: `${textOf(row, "period_start", zone)} to ${textOf(row, "period_end", zone)} (${zone.name})`,
  };
}

export function figuresOf({ summary: [row = {}], zone }: Report): [label: string, value: string][] {
  return FIGURES.map((column) => [labelOf(column), textOf(row, column, zone)]);
}

/** The first rows of a table, without the columns that are unknown in all. */
export function shown(report: Report, name: TableName, most: number, among?: string[]): Shown {
  const rows = report[name];
  const columns = (among ?? Object.keys(rows[0] ?? {})).filter((column) =>
    rows.some((row) => (row[column] ?? null) !== null),
  );
  return {
    title: TITLES[name],
    head: columns.map(labelOf),
    cells: rows.slice(0, most).map((row) => columns.map((column) => textOf(row, column, report.zone))),
    right: columns.map((column) => rows.some((row) => typeof row[column] === "number")),
    more: rows.length > most ? `The first ${most} of ${rows.length}. The workbook has them all.` : "",
  };
}

function labelOf(column: string): string {
  const words = (WORDS[column] ?? column)
    .replace(/_([a-z]+)$/, (end, unit: string) => (UNITS[unit] ? ` (${UNITS[unit]})` : end))
    .replaceAll("_", " ");
  return words.charAt(0).toUpperCase() + words.slice(1);
}

function textOf(row: Row, column: string, zone: Zone): string {
  const value = row[column] ?? null;
  if (value === null) return UNKNOWN;
  if (value instanceof Date)
    return column === "day" ? value.toISOString().slice(0, 10) : clockOf(+value, zone);
  if (typeof value === "number") return value.toLocaleString("en");
  return column === "kind" ? (WORDS[value] ?? value) : value;
}
