import { printable } from "../terminal.ts";
import { textTable } from "../text-table.ts";
import { figuresOf, headingOf, type Report, shown, stepsOf, UNKNOWN } from "./report.ts";

const MOST_ROWS = 31;
const MOST_EVENTS = 10;
/** What a terminal has room for, of an hour or a day. */
const STEP_COLUMNS = [
  "hour",
  "day",
  "observed_minutes",
  "takeoffs",
  "landings",
  "flight_category",
  "wind_kt",
];

/** The summary for a terminal. */
export function reportText(report: Report): string {
  const { airport, period } = headingOf(report);
  const tables = [
    shown(report, "runways", MOST_ROWS),
    shown(report, "changes", MOST_EVENTS),
    shown(report, "events", MOST_EVENTS, ["time", "end_time", "kind", "callsign", "runway"]),
    shown(report, stepsOf(report), MOST_ROWS, STEP_COLUMNS),
  ].filter(({ cells }) => cells.length > 0);
  return [
    `${printable(airport)}\n${period}`,
    figuresOf(report)
      .map(([label, value]) => label.padEnd(22) + value.padStart(8))
      .join("\n"),
    ...tables.map(({ title, head, cells, right, more }) =>
      `${title}\n${textTable(head, cells, right)}\n${more}`.trimEnd(),
    ),
    [...report.notes.map(({ note }) => note), `${UNKNOWN} means unknown.`].join("\n"),
  ].join("\n\n");
}
