import { InputError } from "../../errors.ts";
import type { DatasetReader, Reading, ReadOptions } from "../../input/reader.ts";
import type { ColumnData } from "../../lake/duckdb/column-data.ts";
import { MOST_TEXT, textIn } from "../../lake/duckdb/column-data.ts";
import { isLakeTime, toColumns } from "./to-columns.ts";

/** What one pass over a file finds. It is plain data, as it may come from a worker thread. */
export interface Inspection extends Pick<Reading, "shape" | "provider" | "format" | "asOf" | "notes"> {
  records: number;
  isUnwanted?: boolean | undefined;
  /** The first and last time of its records, if any has one. */
  times?: { first: number; last: number } | undefined;
  /** Its first records, up to the number that was asked for, or fewer if they hold much text. */
  head: ColumnData[][];
}

export async function inspect(
  readDataset: DatasetReader,
  dataset: string,
  path: string,
  options: ReadOptions,
  headRecords = 0,
): Promise<Inspection> {
  const reading = await readDataset(dataset, path, options);
  // Only a file that the lake has accepted before comes with an edition.
  return inspectReading(options.edition ? { ...reading, question: undefined } : reading, headRecords);
}

export async function inspectReading(
  { shape, provider, format, asOf, batches, notes, question, isUnwanted }: Reading,
  headRecords: number,
): Promise<Inspection> {
  if (question) throw typeof question === "string" ? new InputError(question) : question;
  const field = shape.time;
  const head: ColumnData[][] = [];
  let [records, text, first, last] = [0, 0, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for await (const batch of batches) {
    if (records < headRecords && text < MOST_TEXT) {
      const columns = toColumns(shape, batch.slice(0, headRecords - records));
      head.push(columns);
      text += textIn(columns);
    }
    records += batch.length;
    for (const record of batch) {
      const time = field === undefined || record.problem ? undefined : record[field];
      if (typeof time !== "number" || !isLakeTime(time)) continue;
      if (time < first) first = time;
      if (time > last) last = time;
    }
  }
  const times = first <= last ? { first: Math.round(first), last: Math.round(last) } : undefined;
  return { shape, provider, format, asOf, notes, records, times, head, isUnwanted: isUnwanted?.() };
}
