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

// How DuckDB's values are written as text. Timestamps without a zone are UTC, as everything is here.

const LARGEST_DATE_MICROS = 8_640_000_000_000_000_000n;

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

export function toText(value: DuckDBValue): string {
  if (typeof value !== "object" || value === null) return String(value);
  const micros = timestampMicros(value);
  if (micros !== undefined) return isoMicros(micros);
  if (value instanceof DuckDBUnionValue) return toText(value.value);
  return nestedJson(value) ?? value.toString();
}

/** Numbers keep every digit, however large. NaN and the infinities, which JSON lacks, become null. */
export function toJson(value: DuckDBValue): string {
  if (value instanceof DuckDBUnionValue) return toJson(value.value);
  if (typeof value === "bigint" || value instanceof DuckDBDecimalValue) return value.toString();
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  return nestedJson(value) ?? JSON.stringify(toText(value));
}

function nestedJson(value: DuckDBValue): string | undefined {
  const object = (entries: [string, DuckDBValue][]): string =>
    `{${entries.map(([key, item]) => `${JSON.stringify(key)}:${toJson(item)}`).join(",")}}`;
  if (value instanceof DuckDBListValue || value instanceof DuckDBArrayValue)
    return `[${value.items.map(toJson).join(",")}]`;
  if (value instanceof DuckDBStructValue) return object(Object.entries(value.entries));
  if (value instanceof DuckDBMapValue)
    return object(value.entries.map((entry) => [toText(entry.key), entry.value]));
  return undefined;
}

function isoMicros(micros: bigint): string {
  if (micros > LARGEST_DATE_MICROS) return "infinity";
  if (micros < -LARGEST_DATE_MICROS) return "-infinity";
  const fraction = ((micros % 1_000_000n) + 1_000_000n) % 1_000_000n;
  const second = new Date(Number((micros - fraction) / 1000n)).toISOString().slice(0, -5);
  const digits = String(fraction).padStart(6, "0").replace(/000$/, "");
  return fraction === 0n ? `${second}Z` : `${second}.${digits}Z`;
}
