import { InputError } from "./errors.ts";
import { excerpt } from "./input/quote.ts";
import { DAY, floorTo, HOUR, MINUTE, SECOND } from "./time.ts";

/** Every zone's offset is a multiple of this, and its clocks change on one. */
export const OFFSET_STEP = 15 * MINUTE;

/** A time zone. Offsets are milliseconds ahead of UTC, and a wall-clock time is counted as if it were UTC. */
export interface Zone {
  name: string;
  offsetAt(time: number): number;
  /** None for a wall-clock time that the clocks skip, and two for one that they repeat, the earlier instant's first. */
  offsetsOf(wall: number): number[];
}

export const UTC = fixedZone("UTC", 0);

const formats = new Map<string, Intl.DateTimeFormat>();

function formatFor(timeZone: string): Intl.DateTimeFormat {
  const format =
    formats.get(timeZone) ?? new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" });
  formats.set(timeZone, format);
  return format;
}

/** Whether a text is UTC, or a zone's name such as Europe/Paris. Abbreviations are not: DuckDB reads some otherwise. */
export function isZone(name: string): boolean {
  return /^(UTC$|[a-z]+\/)/i.test(name) && isKnown(name);
}

function isKnown(name: string): boolean {
  try {
    return formatFor(name) !== undefined;
  } catch {
    return false;
  }
}

/** How far a zone's clocks are ahead of UTC at an instant. */
export function offsetAt(time: number, zone: string): number {
  const [, sign = "+", hours = 0, minutes = 0, seconds = 0] =
    /GMT([+-])(\d+):(\d+)(?::(\d+))?/.exec(formatFor(zone).format(time)) ?? [];
  return Number(`${sign}1`) * (3600 * Number(hours) + 60 * Number(minutes) + Number(seconds)) * SECOND;
}

/** The zone that `--timezone` gives: by name, by abbreviation, or as an offset such as +02:00 or UTC+2. */
export function zoneNamed(name: string): Zone {
  const fixed = /^(?:UTC)?(?:([+-])(\d\d?)(?::?(\d\d))?)?$/i.exec(name);
  if (fixed && name) {
    const [, sign = "+", hours = 0, minutes = 0] = fixed;
    const offset = Number(`${sign}1`) * (Number(hours) * HOUR + Number(minutes) * MINUTE);
    return offset === 0 ? UTC : fixedZone(`UTC${offsetText(offset)}`, offset);
  }
  if (!isKnown(name))
    throw new InputError(
      `--timezone ${excerpt(name)} is not a time zone. Write it like Europe/Paris or +02:00.`,
    );
  const at = perStep((time) => offsetAt(time, name));
  const offsetsOf = perStep((wall) =>
    [...new Set([at(wall - DAY), at(wall + DAY)])].filter((offset) => at(wall - offset) === offset),
  );
  return { name, offsetAt: at, offsetsOf };
}

/** ISO 8601's way to write an offset, to the minute. */
export function offsetText(offset: number): string {
  return `${offset < 0 ? "-" : "+"}${new Date(Math.abs(offset)).toISOString().slice(11, 16)}`;
}

function fixedZone(name: string, offset: number): Zone {
  return { name, offsetAt: () => offset, offsetsOf: () => [offset] };
}

/** Asking for an offset is slow. */
function perStep<T>(compute: (time: number) => T): (time: number) => T {
  const known = new Map<number, T>();
  return (time) => {
    const step = floorTo(time, OFFSET_STEP);
    const value = known.get(step) ?? compute(step);
    known.set(step, value);
    return value;
  };
}
