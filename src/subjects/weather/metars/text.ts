import { InputError } from "../../../errors.ts";
import type { Input } from "../../../input/input.ts";
import { LIMITS } from "../../../input/limits.ts";
import { inBatches, type Row, type Table } from "../../../input/rows.ts";
import { readLoneTime } from "../../../input/times.ts";
import { startsWithGroup } from "./decode.ts";
import { FORECAST, headingOf, isForecast, timeNear } from "./heading.ts";
import { NO_SUCH_DAY } from "./months.ts";

/** NOAA puts a line like `2026/02/09 18:30` above each report, and Ogimet puts `202602091830` before it. */
const DATE = /^(\d{4})[-/]?(\d\d)[-/]?(\d\d)[ T]?(\d\d):?(\d\d)(?::\d\dZ?)?(?: +|$)/;
const LINE_END = /[\n\v\f\x85\u2028\u2029]/;
/** A report ends with `=`, and a bulletin lies between control characters. */
const REPORT_END = /=|[^\P{Cc}\t]/u;
/** What surrounds a bulletin's reports: its start, number, heading, product name, type and end. */
const ENVELOPE =
  /^(?:ZCZC\b.*|[A-Z]{4}\d\d [A-Z]{4} \d{6}Z?(?: [A-Z]{3})?|MTR[A-Z\d]{3}|(?:METAR|SPECI)(?: \d{6}Z?)?|NNNN)$/;
const BULLETIN_NUMBER = /^\d{3,5}$/;
/** Also true of forecasts, and of reports with a damaged heading, whose weather must not join the report above. */
const START = /^(?:(?:METAR|SPECI|TAF)\b|(?:COR )?[A-Z][A-Z\d]{2,3} (?:COR )?(?:\d\w{3,6}Z|NIL$))/;
/** A report has one of these, so a second belongs to another. */
const TEMPERATURES_AND_PRESSURE = /\d\d\/M?\d\d [QA]\d{4}/;
const HALF_A_MONTH = 15.5;

/** Raw reports, one to a line, wrapped or in bulletins. One that follows no date is left for `--at` to date. */
export function textTable(input: Input, at: number | undefined): Table {
  return {
    format: "METAR text",
    columns: ["raw_text", "observed_at"],
    async *rows() {
      let latest: number | null | undefined;
      const rowsOf = (entry: string): Row[] => {
        const [date, report] = dateBefore(entry);
        if (report !== entry) latest = date;
        const text = report.toUpperCase();
        if (text === "" || text.startsWith("#") || ENVELOPE.test(text) || BULLETIN_NUMBER.test(text))
          return [];
        if (isForecast(text)) return [{ problem: FORECAST, original: report }];
        const heading = headingOf(text);
        if (!heading) return [{ problem: "not a METAR", original: report }];
        if (!latest && at === undefined) throw noMonth();
        if (!latest) return [[report, null]];
        const time = timeNear(heading, latest, HALF_A_MONTH);
        latest = time ?? latest;
        return [time === undefined ? { problem: NO_SUCH_DAY, original: report } : [report, time]];
      };
      for await (const entries of entriesOf(input)) yield* inBatches(entries.flatMap(rowsOf));
    },
  };
}

/** The date that a line starts with, if any, and the rest of the line. */
export function dateBefore(line: string): [date: number | null | undefined, rest: string] {
  const [date, year, month, day, hour, minute] = DATE.exec(line) ?? [];
  if (!date) return [undefined, line];
  return [readLoneTime(`${year}-${month}-${day}T${hour}:${minute}Z`), line.slice(date.length)];
}

export function noMonth(): InputError {
  return new InputError(
    "its reports give their day, but no month. Name the day of the last report, as in --at 2026-02-28.",
  );
}

/** The file's lines, with each wrapped report on one. Blank lines end nothing, as CR CR LF makes one of every line end. */
async function* entriesOf(input: Input): AsyncIterable<string[]> {
  let entry = "";
  let isOpen = false;
  for await (const lines of linesOf(input)) {
    const entries: string[] = [];
    for (const line of lines) {
      for (const [index, part] of line.split(REPORT_END).entries()) {
        if (index > 0) isOpen = false;
        const text = part.replace(/[\s"]+/g, " ").trim();
        if (text === "") continue;
        if (isOpen && entry.length < LIMITS.original && carriesOn(entry, text, /^\s/.test(part))) {
          entry += ` ${text}`;
        } else {
          entries.push(entry);
          entry = text;
          isOpen = START.test(dateBefore(text)[1].toUpperCase()) && !ENVELOPE.test(text.toUpperCase());
        }
      }
    }
    yield entries;
  }
  yield [entry];
}

function carriesOn(report: string, line: string, isIndented: boolean): boolean {
  const text = line.toUpperCase();
  if (DATE.test(text) || text.startsWith("#") || ENVELOPE.test(text)) return false;
  if (/^TAF(?: AMD| COR)?$/i.test(report)) return true;
  if (START.test(text) || [report, text].every((each) => TEMPERATURES_AND_PRESSURE.test(each))) return false;
  return isIndented || startsWithGroup(text) || (report.includes(" RMK") && line === text);
}

async function* linesOf(input: Input): AsyncIterable<string[]> {
  let rest = "";
  for await (const chunk of input.text()) {
    const lines = chunk.split(LINE_END);
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? "";
    yield lines;
  }
  yield [rest];
}
