import { DAY, HOUR, MINUTE, SECOND } from "../time.ts";
import { excerpt } from "./quote.ts";
import { AmbiguousValue, readNumber, readText } from "./values.ts";

export type DateOrder = "dmy" | "mdy" | "ymd";

export class AmbiguousDate extends AmbiguousValue {
  /** Those who write AM and PM mostly put the month first. */
  readonly likeliest: DateOrder;

  constructor(text: string) {
    super(
      `nothing in it settles the order of day and month in ${excerpt(text)}. Give --date-format dmy, mdy or ymd.`,
    );
    this.likeliest = /[ap]m$/i.test(text) ? "mdy" : "dmy";
  }
}

/** How a file writes its times. With nothing set, times without a zone are UTC and 01/02/2026 is ambiguous. */
export interface TimeStyle {
  order?: DateOrder | undefined;
  /** Reads the user's own format; undefined for text that is not in it. */
  parse?: (text: string) => number | undefined;
  /** Turns a wall-clock time, counted as if it were UTC, into the instant. */
  fromLocal?: (wall: number) => number | undefined;
  /** Reads `12:00:00Z.250`, as Flightradar24 writes it. */
  allowsLateFraction?: boolean;
}

const MONTHS = "january february march april may june july august september october november december".split(
  " ",
);
const NUMERIC_DATE = /^(\d{1,4})([-/.])(\d\d?)\2(\d{1,4})(?!\d)/;
const COMPACT_DATE = /^((?:19|20)\d\d)(\d\d)(\d\d)(?=$|[T _]|\d{4}(?:\d\d)?Z?$)/;
const DAY_THEN_NAME =
  /^(?:[a-z]{3,9},? )?(\d\d?)(?:st|nd|rd|th)?[-. ]+([a-z]{3,9})[-., ]+(\d{4}|\d\d)(?!\d)/i;
const NAME_THEN_DAY = /^(?:[a-z]{3,9},? )?([a-z]{3,9})\.? (\d\d?)(?:st|nd|rd|th)?,? (\d{4})/i;
const CLOCK =
  /^(?:(?:[T_]|,?\s+(?:at |@ )?)?(\d\d?)(?:[:.]?(\d\d)(?:[:.]?(\d\d)(?:[.,](\d+))?)?)?\s*([ap]m)?)?\s*(Z|UTC|GMT)?(?:([+-])(\d\d?):?(\d\d)?)?(?: UTC)?$/i;
const EARLIEST = 1e8 * SECOND;
const LATEST = Date.UTC(2200, 0);

/** Reads an epoch in s, ms, µs or ns, or a written date. Null if it is missing, undefined if unreadable. */
export function readTime(cell: unknown, style: TimeStyle = {}): number | null | undefined {
  if (typeof cell === "number" && !style.parse && cell >= 1e8 && cell < 1e11) return fromEpoch(cell);
  const text = typeof cell === "number" && Number.isFinite(cell) ? String(cell) : readText(cell);
  if (typeof text !== "string") return text;
  const own = style.parse?.(text);
  if (own !== undefined) return own;
  if (/^\d{10}(?:\.\d+)?$/.test(text)) return fromEpoch(Number(text));
  const written = readWritten(text, style);
  if (written !== undefined) return written >= 0 && written < LATEST ? written : undefined;
  // A spreadsheet's 1.74759E+09 has lost the minutes and seconds.
  const epoch = /^\d[.,]\d{0,5}e/i.test(text) ? undefined : readNumber(text, ".");
  return typeof epoch === "number" ? fromEpoch(epoch) : epoch;
}

/** Reads a time that has no file around it to settle its day and month. */
export function readLoneTime(cell: unknown): number | null | undefined {
  try {
    return readTime(cell);
  } catch (error) {
    if (error instanceof AmbiguousValue) return undefined;
    throw error;
  }
}

/** Since 1973 the size of an epoch tells its unit. Providers write 0 for an unknown time. */
function fromEpoch(epoch: number): number | null | undefined {
  if (epoch === 0) return null;
  const time = Math.round(
    epoch < 1e11 ? epoch * SECOND : epoch < 1e14 ? epoch : epoch / (epoch < 1e17 ? 1e3 : 1e6),
  );
  return time >= EARLIEST && time < LATEST ? time : undefined;
}

/** The order of day and month that a cell proves, if it proves one. */
export function dateOrderOf(cell: unknown): DateOrder | undefined {
  const [, first = "", , second = ""] = (typeof cell === "string" && NUMERIC_DATE.exec(cell.trim())) || [];
  if (first.length > 2 || Number(first) > 31 || Number(second) > 31) return undefined;
  if (Number(first) > 12 === Number(second) > 12) return undefined;
  return Number(first) > 12 ? "dmy" : "mdy";
}

function readWritten(text: string, style: TimeStyle): number | undefined {
  const date = readDate(text, style.order);
  const rest = text.slice(date?.length);
  const clock = date && CLOCK.exec(style.allowsLateFraction ? rest.replace(/Z(\.\d+)$/, "$1Z") : rest);
  if (!date || !clock || date.midnight === undefined) return undefined;
  const [
    ,
    hour = "0",
    minute = "0",
    second = "0",
    fraction = "0",
    half,
    utc,
    sign,
    zoneHour,
    zoneMinute = "0",
  ] = clock;
  if (Number(hour) > (half ? 12 : 24) || Number(minute) > 59 || Number(second) > 60) return undefined;
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === "pm" ? 12 : 0) : Number(hour);
  const seconds = Math.round(Number(`${second}.${fraction}`) * SECOND);
  const wall = date.midnight + hours * HOUR + Number(minute) * MINUTE + seconds;
  if (sign) return wall - Number(`${sign}1`) * (Number(zoneHour) * HOUR + Number(zoneMinute) * MINUTE);
  return utc || !style.fromLocal ? wall : style.fromLocal(wall);
}

function readDate(
  text: string,
  order?: DateOrder,
): { midnight: number | undefined; length: number } | undefined {
  const numeric = NUMERIC_DATE.exec(text);
  if (numeric) {
    const [{ length }, a = "", , b = "", c = ""] = numeric;
    if (a.length === 4 || order === "ymd") return { midnight: midnightOf(a, Number(b), c), length };
    // 26-02-09 may start with its year, which no other value in the file can rule out.
    if (!order && (Number(a) !== Number(b) || c.length === 2)) {
      throw new AmbiguousDate(text);
    }
    return { midnight: order === "mdy" ? midnightOf(c, Number(a), b) : midnightOf(c, Number(b), a), length };
  }
  const compact = COMPACT_DATE.exec(text);
  if (compact) return { midnight: midnightOf(compact[1], Number(compact[2]), compact[3]), length: 8 };
  const dayFirst = DAY_THEN_NAME.exec(text);
  const named = dayFirst ?? NAME_THEN_DAY.exec(text);
  if (!named) return undefined;
  const [day, name = ""] = dayFirst ? [named[1], named[2]] : [named[2], named[1]];
  const month = MONTHS.findIndex((full) => full.startsWith(name.toLowerCase())) + 1;
  return { midnight: midnightOf(named[3], month, day), length: named[0].length };
}

function midnightOf(year = "", month: number, day = ""): number | undefined {
  if ((year.length !== 2 && year.length !== 4) || month < 1 || month > 12) return undefined;
  const fullYear = year.length === 4 ? Number(year) : Number(year) + (Number(year) < 70 ? 2000 : 1900);
  const midnight = Date.UTC(fullYear, month - 1, 1) + (Number(day) - 1) * DAY;
  return fullYear >= 1900 && Number(day) >= 1 && midnight < Date.UTC(fullYear, month, 1)
    ? midnight
    : undefined;
}
