import type { Lake } from "../../lake/lake.ts";
import type { RawRecord } from "../../sources/reader.ts";
import type { RawFile } from "./raw-files.ts";

const MOST_RECORDS = 120_000;

const caches = new WeakMap<Lake, Map<string, RawRecord[]>>();

/** Keeps the records of a file that was just ingested, for the `format` that follows in this process. */
export function keepParsed(lake: Lake, file: RawFile, records: RawRecord[]): void {
  const cache = caches.get(lake) ?? new Map<string, RawRecord[]>();
  caches.set(lake, cache.set(keyOf(file), records));
  let held = [...cache.values()].reduce((sum, each) => sum + each.length + 1, 0);
  for (const [key, oldest] of cache) {
    if (held <= MOST_RECORDS) break;
    cache.delete(key);
    held -= oldest.length + 1;
  }
}

export function takeParsed(lake: Lake, file: RawFile): RawRecord[] | undefined {
  const records = caches.get(lake)?.get(keyOf(file));
  caches.get(lake)?.delete(keyOf(file));
  return records;
}

function keyOf(file: RawFile): string {
  return `${file.dataset} ${file.raw_id} ${file.options}`;
}
