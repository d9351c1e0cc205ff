import { open } from "node:fs/promises";
import { serialize } from "node:v8";
import { crc32 } from "node:zlib";
import { InputError, NeedsFlags } from "../../errors.ts";
import type { DatasetReader, Reading, ReadOptions } from "../../input/reader.ts";
import { isLakeTime, toColumns } from "./to-columns.ts";

// The one route from a file's bytes to the lake: a reader's records go, as columns, into a local file that `format` loads.

/** Each batch of that file has its length, its checksum and its number of rows before it. */
export const FRAME_BYTES = 12;

/** What one pass over a file finds. It is plain data, as it may come from a worker thread. */
export interface Parsed extends Pick<Reading, "shape" | "provider" | "format" | "asOf" | "notes"> {
  records: number;
  isUnwanted?: boolean | undefined;
  /** The first and last time of its records, if any has one. */
  times?: { first: number; last: number } | undefined;
  /** The size of the file of its columns. */
  bytes: number;
}

/** Where the columns go. Once they take more than `room` bytes, the records that follow are only counted. */
export interface Target {
  path: string;
  room: number;
}

export type ParseTask = [dataset: string, local: string, options: ReadOptions, target: Target | undefined];

export async function parseFile(
  read: DatasetReader,
  [dataset, local, options, target]: ParseTask,
): Promise<Parsed> {
  const reading = await read(dataset, local, options);
  // Only a file that the lake has accepted before comes with an edition.
  const { question } = reading;
  if (question && !options.edition) throw typeof question === "string" ? new InputError(question) : question;
  return parse(reading, target);
}

export async function parse({ batches, isUnwanted, ...reading }: Reading, target?: Target): Promise<Parsed> {
  const { shape, provider, format, asOf, notes } = reading;
  const file = target && (await open(target.path, "w"));
  let [records, bytes, first, last] = [0, 0, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  try {
    for await (const batch of batches) {
      records += batch.length;
      for (const record of batch) {
        const time = shape.time === undefined || record.problem ? undefined : record[shape.time];
        if (typeof time !== "number" || !isLakeTime(time)) continue;
        if (time < first) first = time;
        if (time > last) last = time;
      }
      if (!file || bytes > target.room) continue;
      const columns = serialize(toColumns(shape, batch));
      await file.appendFile(
        new Uint8Array(Uint32Array.of(columns.length, crc32(columns), batch.length).buffer),
      );
      await file.appendFile(columns);
      bytes += FRAME_BYTES + columns.length;
    }
  } finally {
    await file?.close();
  }
  const times = first <= last ? { first: Math.round(first), last: Math.round(last) } : undefined;
  return { shape, provider, format, asOf, notes, records, times, bytes, isUnwanted: isUnwanted?.() };
}

/** An error loses its class between threads, so a refusal travels as data. */
export type Outcome = Parsed | { refusal: string; flags: string[] | undefined };

/** What a worker thread does. */
export function parseInThread(read: DatasetReader, task: ParseTask): Promise<Outcome> {
  return parseFile(read, task).catch((error) => {
    if (!(error instanceof InputError)) throw error;
    return { refusal: error.message, flags: error instanceof NeedsFlags ? error.flags : undefined };
  });
}
