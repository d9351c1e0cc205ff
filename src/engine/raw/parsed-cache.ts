import type { ColumnData } from "../../lake/duckdb/column-data.ts";
import { MOST_TEXT, textIn } from "../../lake/duckdb/column-data.ts";
import type { Lake } from "../../lake/lake.ts";
import type { RawFile } from "./raw-files.ts";

/** About 60 MB of positions, and room for a stream's full batch. */
export const MOST_PARSED = 250_000;

const caches = new WeakMap<Lake, Map<string, { records: number; columns: ColumnData[][] }>>();

/** Keeps the records of a file that was just ingested, for the `format` that follows in this process. */
export function keepParsed(lake: Lake, file: RawFile, columns: ColumnData[][]): void {
  const cache = caches.get(lake) ?? new Map();
  caches.set(
    lake,
    cache.set(keyOf(file), { records: Math.max(file.records, weightOfText(columns)), columns }),
  );
  let held = [...cache.values()].reduce((sum, { records }) => sum + records + 1, 0);
  for (const [key, oldest] of cache) {
    if (held <= MOST_PARSED) break;
    cache.delete(key);
    held -= oldest.records + 1;
  }
}

export function takeParsed(lake: Lake, file: RawFile): ColumnData[][] | undefined {
  const kept = caches.get(lake)?.get(keyOf(file));
  caches.get(lake)?.delete(keyOf(file));
  return kept?.columns;
}

function keyOf(file: RawFile): string {
  return `${file.dataset} ${file.raw_id} ${file.options}`;
}

/** The number of records that take up as much of the cache as these long texts. */
function weightOfText(batches: readonly ColumnData[][]): number {
  return Math.floor((MOST_PARSED * textIn(batches.flat())) / (2 * MOST_TEXT));
}
