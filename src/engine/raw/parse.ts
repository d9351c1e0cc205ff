import { createReadStream } from "node:fs";
import { appendFile, open } from "node:fs/promises";
import { crc32 } from "node:zlib";
import { InputError, NeedsFlags } from "../../errors.ts";
import type { DatasetReader, Reading, ReadOptions } from "../../input/reader.ts";
import { CHECKSUM_AT, isLakeTime, RecordsFile } from "./records-file.ts";

// The one route from a file's bytes to the lake: a reader's records go into a local Parquet file that `format` queries.

/** What one pass over a file finds. It is plain data, as it may come from a worker thread. */
export interface Parsed extends Pick<Reading, "shape" | "provider" | "format" | "asOf" | "notes"> {
  records: number;
  isUnwanted?: boolean | undefined;
  /** The first and last time of its records, if any has one. */
  times?: { first: number; last: number } | undefined;
  /** The size of the file of its records; infinite unless they are all there. */
  bytes: number;
}

/** Where the records go. With a `room` they are only a saving: what follows that many bytes, or a full disk, is left out. */
export interface Target {
  path: string;
  room?: number;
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
  const { path, room = Number.POSITIVE_INFINITY } = target ?? {};
  const file = new RecordsFile(shape);
  let [records, bytes, checksum, first, last] = [0, 0, 0, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  const giveUp = (error: unknown): void => {
    if (target?.room === undefined) throw error;
    bytes = Number.POSITIVE_INFINITY;
  };
  const write = async (to: string, piece: Uint8Array): Promise<void> => {
    if (piece.length === 0) return;
    const flag = bytes === 0 ? "w" : "a";
    [bytes, checksum] = [bytes + piece.length, crc32(piece, checksum)];
    await appendFile(to, piece, { flag }).catch(giveUp);
  };
  for await (const batch of batches) {
    records += batch.length;
    for (const record of batch) {
      const time = shape.time === undefined || record.problem ? undefined : record[shape.time];
      if (typeof time !== "number" || !isLakeTime(time)) continue;
      if (time < first) first = time;
      if (time > last) last = time;
    }
    if (bytes > room) bytes = Number.POSITIVE_INFINITY;
    else if (path) await write(path, file.add(batch));
  }
  if (path) await write(path, file.end()).then(() => seal(path, checksum).catch(giveUp));
  if (records === 0 && reading.statedTime && isLakeTime(reading.statedTime))
    first = last = reading.statedTime;
  const times = first <= last ? { first: Math.round(first), last: Math.round(last) } : undefined;
  return { shape, provider, format, asOf, notes, records, times, bytes, isUnwanted: isUnwanted?.() };
}

async function seal(path: string, checksum: number): Promise<void> {
  const file = await open(path, "r+");
  await file.write(Uint32Array.of(checksum), 0, 4, CHECKSUM_AT).finally(() => file.close());
}

/** Whether a file is as `parse` left it. One that a power cut has torn could still be read, and invent rows. */
export async function isSealed(path: string): Promise<boolean> {
  let [stated, checksum] = [undefined as number | undefined, 0];
  for await (const chunk of createReadStream(path, { highWaterMark: 2 ** 20 }) as AsyncIterable<Buffer>) {
    if (stated === undefined) {
      stated = chunk.readUInt32LE(CHECKSUM_AT);
      chunk.writeUInt32LE(0, CHECKSUM_AT);
    }
    checksum = crc32(chunk, checksum);
  }
  return stated === checksum;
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
