import { DAY, SECOND } from "../time.ts";
import { readText } from "./values.ts";

// A time that is spread over columns: a date, or a year, month and day; then a time of day, or its parts.

const DATE = /^(?:date|day|dateutc|utcdate|datum|tag|jour|fecha|data|dia|дата|日期|日付)$/;
const CLOCK = /^(?:time|timeutc|utctime|timeofday|uhrzeit|zeit|tijd|время|时间|時刻)$/;
const HOUR = /^(?:hour|hr|hourofday|stunde|heure|hora|ora|uur|час)$/;
const AT_MIDNIGHT = /[T ]0?0:00(?::00(?:\.0+)?)?(?: ?AM)?$/i;

/** The positions of the columns that make up a time, going by their plain names. */
export function findTimeParts(names: readonly string[]): number[] | undefined {
  const run = (...patterns: RegExp[]): number[] => {
    const found = patterns.map((pattern) => names.findIndex((name) => pattern.test(name)));
    return found.includes(-1) ? found.slice(0, found.indexOf(-1)) : found;
  };
  const calendar = run(/^year$/, /^month$/, /^day$/);
  // Beside a date, `day` is the day of the week.
  const date = [run(/^date$/), calendar.length === 3 ? calendar : [], run(DATE)].find(({ length }) => length);
  const clock = [run(CLOCK), run(HOUR, /^min(?:ute)?$/, /^sec(?:ond)?$/)].find(({ length }) => length);
  return date && clock && [...date, ...clock];
}

/** Whether a cell proves that its column counts 0, 15, 30, 45, 100: hours and minutes without a colon. */
export function isCompactClock(cell: unknown): boolean {
  return /^\d{3,4}$/.test(String(cell).trim());
}

/** The parts as one cell. A part that is a whole time by itself stands alone. */
export function joinTime(cells: readonly unknown[], hasCompactClock = false): unknown {
  const parts = cells.map((cell) => {
    const text = readText(cell);
    return text ? text.replace(/^(\d+)\.0$/, "$1") : "";
  });
  const dateParts = parts.length >= 3 && /^\d{4}$/.test(parts[0] ?? "") ? 3 : 1;
  const clock = parts.slice(dateParts);
  if (/^\d{9}|\d[-/.]\d\d?[-/.]\d+[T ,]|[a-z]{3}.*\d{4}/i.test(clock[0] ?? "")) return cells[dateParts];
  const date = dayIn(parts.slice(0, dateParts).join("-"));
  if (/\d:\d\d|^\d{9}/.test(date)) return cells[0];
  if (date === "" || clock.includes("")) return null;
  const time = clock.length === 1 ? clockIn(clock[0] ?? "", hasCompactClock) : clock.map(twoDigits).join(":");
  return `${date} ${time}`.trim();
}

/** Spreadsheets and data frames write a day as its midnight. */
function dayIn(text: string): string {
  if (!/^\d{10}(?:000)?$/.test(text)) return text.replace(AT_MIDNIGHT, "");
  const time = Number(text.padEnd(13, "0"));
  return time % DAY === 0 ? new Date(time).toISOString().slice(0, 10) : text;
}

function clockIn(text: string, isCompact: boolean): string {
  if (/^\d{1,4}$/.test(text) && (isCompact || text.length > 2)) return text.padStart(4, "0");
  // A spreadsheet's fraction of a day.
  if (/^0\.\d{3,}$/.test(text)) {
    return new Date(Math.round((Number(text) * DAY) / SECOND) * SECOND).toISOString().slice(11, 19);
  }
  // A period counts from its start: 07:00-08:00 and 7-8, but not the offset in 07:00-05:00.
  const [, start, from, to] = /^((\d\d?)(?::\d\d)?) ?[-–] ?(\d\d?)(?::\d\d)?$/.exec(text) ?? [];
  const isPeriod = start !== undefined && (Number(to) - Number(from) + 24) % 24 <= 1;
  return isPeriod ? start : text.replace(/^(\d\d?) ?h ?(\d\d)?$/i, (_, h, m = "00") => `${h}:${m}`);
}

function twoDigits(text: string): string {
  return text.replace(/^\d(?!\d)/, "0$&");
}
