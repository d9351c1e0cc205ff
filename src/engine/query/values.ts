import {
  DuckDBArrayValue,
  DuckDBDecimalValue,
  DuckDBListValue,
  DuckDBMapValue,
  DuckDBStructValue,
  DuckDBTimestampMillisecondsValue,
  DuckDBTimestampNanosecondsValue,
  DuckDBTimestampSecondsValue,
  DuckDBTimestampTZValue,
  DuckDBTimestampValue,
  DuckDBUnionValue,
  type DuckDBValue,
} from "@duckdb/node-api";
import { MINUTE } from "../../time.ts";
import { offsetText, UTC, type Zone } from "../../zones.ts";

// How DuckDB's values are written as text. An instant is written in a zone, with its offset. A timestamp without a
// zone is a clock's reading, which may be any place's, so it gets none.

const LARGEST_DATE_MICROS = 8_639_999_000_000_000_000n;

export function timestampMicros(value: DuckDBValue): bigint | undefined {
  if (value instanceof DuckDBTimestampTZValue || value instanceof DuckDBTimestampValue) return value.micros;
  if (value instanceof DuckDBTimestampMillisecondsValue) return value.millis * 1000n;
  if (value instanceof DuckDBTimestampSecondsValue) return value.seconds * 1_000_000n;
  if (value instanceof DuckDBTimestampNanosecondsValue) return value.nanos / 1000n;
  return undefined;
}

export function isNumber(value: DuckDBValue): boolean {
  return typeof value === "number" || typeof value === "bigint" || value instanceof DuckDBDecimalValue;
}

export function toText(value: DuckDBValue, zone = UTC): string {
  if (typeof value !== "object" || value === null) return String(value);
  const micros = timestampMicros(value);
  if (micros !== undefined)
    return isoMicros(micros, value instanceof DuckDBTimestampTZValue ? zone : undefined);
  if (value instanceof DuckDBUnionValue) return toText(value.value, zone);
  return nestedJson(value, zone) ?? value.toString();
}

/** Numbers keep every digit, however large. NaN and the infinities, which JSON lacks, become null. */
export function toJson(value: DuckDBValue, zone = UTC): string {
  if (value instanceof DuckDBUnionValue) return toJson(value.value, zone);
  if (typeof value === "bigint" || value instanceof DuckDBDecimalValue) return value.toString();
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  return nestedJson(value, zone) ?? JSON.stringify(toText(value, zone));
}

function nestedJson(value: DuckDBValue, zone: Zone): string | undefined {
  const object = (entries: [string, DuckDBValue][]): string =>
    `{${entries.map(([key, item]) => `${JSON.stringify(key)}:${toJson(item, zone)}`).join(",")}}`;
  if (value instanceof DuckDBListValue || value instanceof DuckDBArrayValue)
    return `[${value.items.map((item) => toJson(item, zone)).join(",")}]`;
  if (value instanceof DuckDBStructValue) return object(Object.entries(value.entries));
  if (value instanceof DuckDBMapValue)
    return object(value.entries.map((entry) => [toText(entry.key, zone), entry.value]));
  return undefined;
}

/** An instant as ISO 8601, for messages. */
export function timeText(time: number, zone: Zone): string {
  return isoMicros(BigInt(time) * 1000n, zone);
}

function isoMicros(micros: bigint, zone: Zone | undefined): string {
  if (micros > LARGEST_DATE_MICROS) return "infinity";
  if (micros < -LARGEST_DATE_MICROS) return "-infinity";
  const fraction = ((micros % 1_000_000n) + 1_000_000n) % 1_000_000n;
  const time = Number((micros - fraction) / 1000n);
  // Before railways, offsets had seconds, which ISO 8601 cannot write.
  const offset = Math.round((zone?.offsetAt(time) ?? 0) / MINUTE) * MINUTE;
  const second = new Date(time + offset).toISOString().slice(0, -5);
  const digits = fraction === 0n ? "" : `.${String(fraction).padStart(6, "0").replace(/000$/, "")}`;
  return second + digits + (zone === undefined ? "" : zone === UTC ? "Z" : offsetText(offset));
}
