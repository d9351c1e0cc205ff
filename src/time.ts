import { InputError } from "./errors.ts";

// Instants and durations are milliseconds throughout; instants count from the Unix epoch.
export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** Clocks that are right can differ by this much. */
export const CLOCK_SKEW = 2 * MINUTE;

const UNITS: Record<string, number> = { ms: 1, s: SECOND, m: MINUTE, h: HOUR, d: DAY };
const ISO_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d)(:\d\d(?::\d\d(?:\.\d+)?)?)?)? ?(Z|[+-]\d\d(?::?\d\d)?)?$/i;

export function floorTo(time: number, step: number): number {
  return Math.floor(time / step) * step;
}

export function ceilTo(time: number, step: number): number {
  return Math.ceil(time / step) * step;
}

/** ISO 8601 in UTC, with milliseconds only where there are some. */
export function isoTime(time: number): string {
  return new Date(time).toISOString().replace(".000Z", "Z");
}

/** Reads an ISO 8601 date or time. Without an offset it is UTC, whatever the machine's zone. */
export function readIsoTime(text: string): number | undefined {
  const match = ISO_TIME.exec(text.trim());
  if (!match) return undefined;
  const [, date = "", hour = "00", rest = ":00", zone = "Z"] = match;
  const offset = zone.toUpperCase().replace(/^(.\d\d):?(\d\d)?$/, (_, h, m = "00") => `${h}:${m}`);
  const time = Date.parse(`${date}T${hour}${rest}${offset}`);
  // Date.parse turns 30 February into March.
  return Number.isNaN(time) || !isoTime(Date.parse(date)).startsWith(date) ? undefined : time;
}

/** Reads a time that the user typed: ISO 8601, epoch seconds or `now`. */
export function parseTime(text: string): number {
  if (text === "now") return Date.now();
  const time = /^\d{9,10}$/.test(text) ? Number(text) * SECOND : readIsoTime(text);
  if (time === undefined) {
    throw new InputError(`"${text}" is not a time. Write it like 2026-02-09T18:30:00Z or 2026-02-09 (UTC).`);
  }
  return time;
}

export function readDuration(text: string): number | undefined {
  const [, amount, unit = ""] = /^(\d+(?:\.\d+)?) ?(ms|s|m|h|d)$/.exec(text.trim()) ?? [];
  const size = UNITS[unit];
  return size === undefined ? undefined : Math.round(Number(amount) * size);
}

/** Reads a duration that the user typed, such as `90s`, `15m`, `2h` or `30d`. */
export function parseDuration(text: string): number {
  const duration = readDuration(text);
  if (duration === undefined) {
    throw new InputError(`"${text}" is not a duration. Write it like 90s, 15m, 2h or 30d.`);
  }
  return duration;
}

export function formatDuration(duration: number): string {
  if (duration < SECOND) return `${Math.round(duration)} ms`;
  if (duration < 10 * SECOND) return `${(duration / SECOND).toFixed(1)} s`;
  if (duration < 2 * MINUTE) return `${Math.round(duration / SECOND)} s`;
  if (duration < 2 * HOUR) return `${Math.round(duration / MINUTE)} min`;
  if (duration < 2 * DAY) return `${Math.round(duration / HOUR)} h`;
  return `${Math.round(duration / DAY)} days`;
}
