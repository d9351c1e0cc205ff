import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { InputError } from "../../src/errors.ts";
import { temporaryFolder } from "../support/temporary.ts";

/** Writes text, bytes, or any other value as JSON, to a file with no telling name. */
export function fileOf(content) {
  const path = join(temporaryFolder(), "file");
  const isRaw = typeof content === "string" || content instanceof Uint8Array;
  writeFileSync(path, isRaw ? content : JSON.stringify(content));
  return path;
}

export async function readPath(reader, path, options = {}) {
  const reading = await reader(path, options);
  const records = [];
  const sizes = [];
  for await (const batch of reading.batches) {
    sizes.push(batch.length);
    for (const record of batch) records.push(record);
  }
  return { ...reading, records, sizes };
}

export function read(reader, content, options) {
  return readPath(reader, fileOf(content), options);
}

export async function recordsOf(reader, content, options) {
  return (await read(reader, content, options)).records;
}

/** The message with which a file is refused. */
export async function refusal(reader, content, options) {
  try {
    await read(reader, content, options);
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
  throw new Error("The file was accepted.");
}

export function csvOf(rows, separator = ",") {
  const quoted = (cell) => (String(cell).includes(separator) ? `"${cell}"` : cell);
  return rows.map((cells) => `${cells.map((cell) => quoted(cell ?? "")).join(separator)}\n`).join("");
}

export function linesOf(values) {
  return values.map((value) => `${JSON.stringify(value)}\n`).join("");
}

export async function writeParquet(query, path = fileOf("")) {
  const instance = await DuckDBInstance.create(":memory:", { autoinstall_known_extensions: "false" });
  const connection = await instance.connect();
  await connection.run(`copy (${query}) to '${path}' (format parquet)`);
  connection.closeSync();
  instance.closeSync();
  return path;
}

/** A zstd frame of one stored block (RFC 8878); Node 20 has no compressor. */
export function zstdOf(text) {
  const bytes = Buffer.from(text);
  const block = Buffer.alloc(3);
  block.writeUIntLE((bytes.length << 3) | 1, 0, 3);
  return Buffer.concat([Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0, 0x38]), block, bytes]);
}
