import { isUtf8 } from "node:buffer";
import { readFile } from "node:fs/promises";
import { promisify } from "node:util";
import { gunzip, gzip } from "node:zlib";
import type { Message } from "../clients/kafka/records.ts";
import { InputError } from "../errors.ts";
import { isList, isObject, parseJson } from "../input/json.ts";
import { withoutEnvelope } from "../input/json-table.ts";
import { MB } from "../input/limits.ts";
import { type RawRecord, type Reading, unreadable } from "../input/reader.ts";
import { BATCH_ROWS, lazyFlatMap } from "../input/rows.ts";
import { eachFlightRecord } from "./positions/readers/index.ts";
import { FLIGHTS } from "./positions/shape.ts";
import { roadSensorRecord } from "./road/reader.ts";
import { ROAD_SENSORS } from "./road/shape.ts";

// A micro-batch as a raw file: gzipped JSON Lines, with a heading and then a line for each message.

export interface Heading {
  topic: string;
  topic_id: string;
  /** For each partition, the first offset that the file covers and the one after its last. */
  from_offsets: number[];
  to_offsets: number[];
  /** What the broker no longer had, in words. Each becomes a rejected record. */
  gaps: string[];
}

/** Text, if the bytes are UTF-8. */
type Bytes = string | { base64: string } | null;

interface Line extends Pick<Message, "partition" | "offset" | "timestamp"> {
  key: Bytes;
  value: Bytes;
  headers?: [Bytes, Bytes][] | undefined;
}

/** How the relay passes on a record that it could not read, so that the lake still accounts for it. */
export interface RelayedProblem {
  skysafe_problem: string;
  record: string;
}

const NEWLINE = 10;
const BATCH_BYTES = 8 * MB;

/** A batch's file, and what `readMessages` would find in it. */
export function packMessages(
  dataset: string,
  heading: Heading,
  messages: readonly Message[],
): { content: Promise<Buffer>; reading: Reading } {
  const lines = messages.map(
    ({ partition, offset, timestamp, key, value, headers }): Line => ({
      partition,
      offset,
      timestamp,
      key: bytesOf(key),
      value: bytesOf(value),
      headers: headers.length > 0 ? headers.map(([name, text]) => [bytesOf(name), bytesOf(text)]) : undefined,
    }),
  );
  const parts = [Buffer.from(`${JSON.stringify(heading)}\n`)];
  // Escapes can make a batch longer than a string may be.
  for (let at = 0; at < lines.length; at += 50) {
    const texts = lines.slice(at, at + 50).map((line) => JSON.stringify(line));
    parts.push(Buffer.from(`${texts.join("\n")}\n`));
  }
  return {
    reading: readingOf(dataset, heading, lines),
    content: promisify(gzip)(Buffer.concat(parts), { level: 1, chunkSize: 2 ** 20 }),
  };
}

function bytesOf(bytes: Buffer | null): Bytes {
  return bytes && (isUtf8(bytes) ? bytes.toString() : { base64: bytes.toString("base64") });
}

export async function readMessages(dataset: string, path: string, edition?: number): Promise<Reading> {
  const content = await promisify(gunzip)(await readFile(path), { chunkSize: 2 ** 20 });
  let end = content.indexOf(NEWLINE);
  function* lines(): Iterable<Line> {
    while (end + 1 < content.length) {
      const start = end + 1;
      end = content.indexOf(NEWLINE, start);
      yield JSON.parse(content.toString("utf8", start, end));
    }
  }
  return readingOf(dataset, JSON.parse(content.toString("utf8", 0, end)), lines(), edition);
}

/** Each message is read on its own, so its records do not depend on the batch. A bad one never fails the file. */
function readingOf(dataset: string, { gaps }: Heading, lines: Iterable<Line>, edition?: number): Reading {
  if (dataset !== "flights" && dataset !== "road") throw new InputError(`no stream carries ${dataset}.`);
  const [shape, decode] = dataset === "flights" ? [FLIGHTS, positionsIn] : [ROAD_SENSORS, sensorsIn];

  async function* batches(): AsyncIterable<RawRecord[]> {
    let records = gaps.map((gap) => unreadable("gap in the topic", gap));
    let bytes = 0;
    for (const line of lines) {
      bytes += typeof line.value === "string" ? line.value.length : 0;
      for (const record of recordsOf(line, decode, edition)) {
        if (records.push(record) < BATCH_ROWS && bytes < BATCH_BYTES) continue;
        yield records;
        [records, bytes] = [[], 0];
      }
    }
    if (records.length > 0) yield records;
  }
  return { shape, provider: "kafka", format: "Kafka messages", batches: batches(), notes: [] };
}

/** `sent` is the message's own timestamp. It dates only a record that holds no time at all. */
type Decoder = (value: unknown, sent: number | undefined, edition?: number) => Iterable<RawRecord>;

function recordsOf({ key, value, timestamp }: Line, decode: Decoder, edition?: number): Iterable<RawRecord> {
  if (value === null) return [unreadable("message has no value", { key })];
  if (typeof value !== "string") return [unreadable("not UTF-8", value)];
  try {
    const parsed = parseJson(value.startsWith("\uFEFF") ? value.slice(1) : value);
    if (parsed === undefined) return [unreadable("not JSON", value)];
    if (isObject(parsed) && typeof parsed.skysafe_problem === "string" && parsed.skysafe_problem !== "") {
      return [unreadable(parsed.skysafe_problem, parsed.record ?? value)];
    }
    return decode(parsed, timestamp >= 0 ? timestamp : undefined, edition);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return [unreadable("nested too deeply or too wide", value)];
  }
}

function* positionsIn(value: unknown, sent: number | undefined, edition?: number): Iterable<RawRecord> {
  for (const record of eachFlightRecord(value, undefined, edition)) {
    if (record.problem === undefined) record.observation_time ??= sent;
    yield record;
  }
}

const sensorsIn: Decoder = (value, sent, edition) =>
  lazyFlatMap(isList(value) ? value : [value], (message) => [
    roadSensorRecord(withoutEnvelope(message), sent, edition),
  ]);
