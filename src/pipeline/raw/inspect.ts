import { ALL_TIME } from "../../lake/range.ts";
import { type DatasetName, readDataset } from "../../sources/datasets.ts";
import type { RawRecord, Reading, ReadOptions } from "../../sources/reader.ts";

/** Smaller files keep their records, so that a run does not parse the same file twice. */
const KEPT_RECORDS = 50_000;

/** What one pass over a file finds. */
export interface Inspection extends Omit<Reading, "batches"> {
  records: number;
  /** The first and last time of its records, if any has one. */
  times?: { first: number; last: number } | undefined;
  /** The file's records: all of them, unless there are many. */
  head: RawRecord[];
}

export async function inspect(dataset: DatasetName, path: string, options: ReadOptions): Promise<Inspection> {
  const { batches, ...reading } = await readDataset(dataset, path, options);
  const field = reading.shape.time;
  const head: RawRecord[] = [];
  let [records, first, last] = [0, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for await (const batch of batches) {
    for (const record of batch) {
      if (records++ < KEPT_RECORDS) head.push(record);
      const time = field === undefined || record.problem ? undefined : record[field];
      if (typeof time !== "number" || !isLakeTime(time)) continue;
      if (time < first) first = time;
      if (time > last) last = time;
    }
  }
  const times = first <= last ? { first: Math.round(first), last: Math.round(last) } : undefined;
  return { ...reading, records, times, head };
}

export function isLakeTime(time: number): boolean {
  return time >= ALL_TIME.from && time <= ALL_TIME.to - 1;
}
