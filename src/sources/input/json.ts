import { readFile } from "node:fs/promises";
import { gunzipSync } from "node:zlib";
import { InputError, messageOf } from "../../errors.ts";

export type JsonDocument = { value: unknown } | { broken: string };

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The JSON documents of a plain or gzipped file: one for the whole file, or one on each line. */
export async function* jsonDocuments(path: string): AsyncIterable<JsonDocument> {
  let bytes = await readFile(path);
  try {
    if (bytes[0] === 0x1f && bytes[1] === 0x8b) bytes = gunzipSync(bytes);
  } catch (error) {
    throw new InputError(`the gzip data is damaged (${messageOf(error)}). Copy or download it again.`);
  }
  const text = new TextDecoder().decode(bytes);
  const whole = parse(text);
  if ("value" in whole) yield whole;
  else for (const line of text.split("\n")) if (line.trim() !== "") yield parse(line);
}

function parse(text: string): JsonDocument {
  try {
    return { value: JSON.parse(text) };
  } catch {
    return { broken: text };
  }
}
