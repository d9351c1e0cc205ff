import { InputError } from "../../../errors.ts";
import type { Input } from "../../../input/input.ts";
import { inBatches, type Row, type Table } from "../../../input/rows.ts";
import { readLoneTime } from "../../../input/times.ts";
import { HEADING, headingOf, timeInMonth, timeNear } from "./heading.ts";

/** NOAA puts a line like `2026/02/09 18:30` above each report, and Ogimet puts `202602091830` before it. */
const DATE = /^(\d{4})[-/]?(\d\d)[-/]?(\d\d)[ T]?(\d\d):?(\d\d)(?::\d\dZ?)?(?: +|$)/;
const DAYS_AROUND_TURN = 7;

/** Raw reports, one to a line or ended by `=`. An indented line carries on the report above it. */
export function textTable(input: Input, at: number | undefined): Table {
  const isAtTurn = spansTurnOfMonth(input.head);
  let stated: number | null | undefined;
  const rowsOf = (line: string): Row[] => {
    const [date = "", year, month, day, hour, minute] = DATE.exec(line) ?? [];
    if (date) stated = readLoneTime(`${year}-${month}-${day}T${hour}:${minute}Z`);
    const report = line.slice(date.length);
    if (report === "" || report.startsWith("#")) return [];
    const heading = headingOf(report.toUpperCase());
    if (!heading) return [{ problem: "not a METAR", original: report }];
    const anchor = stated ?? at;
    if (anchor === undefined) {
      throw new InputError(
        "its reports give their day, but no month. Name any day of that month, as in --at 2026-02-01.",
      );
    }
    const near = stated || isAtTurn ? timeNear(heading, anchor, 2 * DAYS_AROUND_TURN) : undefined;
    const time = near ?? timeInMonth(heading, anchor);
    return [time === undefined ? { problem: "no such day in the month", original: report } : [report, time]];
  };
  return {
    format: "METAR text",
    columns: ["raw_text", "observed_at"],
    async *rows() {
      stated = undefined;
      let rest = "";
      for await (const chunk of input.text()) {
        const text = rest + chunk;
        // The last report may go on in the next chunk.
        let end = text.lastIndexOf("\n", text.length - 2);
        while (end > 0 && /[ \t]/.test(text.charAt(end + 1))) end = text.lastIndexOf("\n", end - 1);
        rest = text.slice(end + 1);
        yield* inBatches(linesOf(text.slice(0, end + 1)).flatMap(rowsOf));
      }
      yield* inBatches(linesOf(rest).flatMap(rowsOf));
    },
  };
}

function linesOf(text: string): string[] {
  const lines: string[] = [];
  for (const part of text.split(/\n|(?<==)/)) {
    const line = part.replace(/[\s"]+/g, " ").trim();
    const last = lines.at(-1);
    const carriesOn =
      /^\s/.test(part) && last && HEADING.test(last) && !last.endsWith("=") && !HEADING.test(line);
    if (carriesOn) lines[lines.length - 1] = `${last} ${line}`.trim();
    else lines.push(line);
  }
  return lines.map((line) => line.replace(/ ?=$/, ""));
}

/** Reports of a month's last and first days, with none between, lie on both sides of its end. */
function spansTurnOfMonth(text: string): boolean {
  const days = [...text.matchAll(new RegExp(HEADING, "g"))].map((match) => Number(match.groups?.day));
  const [early, late] = [
    days.filter((day) => day <= DAYS_AROUND_TURN),
    days.filter((day) => day > 31 - DAYS_AROUND_TURN),
  ];
  return early.length > 0 && late.length > 0 && early.length + late.length === days.length;
}
