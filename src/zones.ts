import { SECOND } from "./time.ts";

const formats = new Map<string, Intl.DateTimeFormat>();

function formatFor(timeZone: string): Intl.DateTimeFormat {
  const format =
    formats.get(timeZone) ?? new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" });
  formats.set(timeZone, format);
  return format;
}

/** Whether a text is UTC, or a zone's name such as Europe/Paris. Abbreviations are not: DuckDB reads some otherwise. */
export function isZone(name: string): boolean {
  try {
    return /^(UTC$|[a-z]+\/)/i.test(name) && formatFor(name) !== undefined;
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
