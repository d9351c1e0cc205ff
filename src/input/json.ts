import { checkNesting } from "./limits.ts";

/** A JSON value, or a stretch of the file that is not one. */
export type JsonDocument = { value: unknown } | { broken: string };

export type JsonObject = Record<string, unknown>;

/** Strings are matched too, so that a word inside one is left alone. */
const STRING_OR_NOT_A_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"?|-?\b(?:nan|inf|infinity)\b/gi;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A list of objects or arrays, as opposed to a row of plain values. */
export function isList(value: unknown): value is unknown[] {
  return Array.isArray(value) && (value.length === 0 || (typeof value[0] === "object" && value[0] !== null));
}

/** Parses JSON, reading the bare `nan` and `Infinity` of Python and C as null. Undefined if it is not JSON. */
export function parseJson(text: string): unknown {
  const value = parseStrictly(text) ?? parseLeniently(text);
  checkDepth(value, 1);
  return value;
}

function parseStrictly(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function parseLeniently(text: string): unknown {
  if (!/\b(?:nan|inf|infinity)\b|^\s*null\s*$/i.test(text)) return undefined;
  try {
    return JSON.parse(text.replace(STRING_OR_NOT_A_NUMBER, (word) => (word[0] === '"' ? word : "null")));
  } catch {
    return undefined;
  }
}

function checkDepth(value: unknown, depth: number): void {
  if (typeof value !== "object" || value === null) return;
  checkNesting(depth);
  const items = Array.isArray(value) ? value : Object.values(value);
  for (let index = 0; index < items.length; index++) {
    const item = items[index];
    if (typeof item === "object" && item !== null) checkDepth(item, depth + 1);
  }
}

/** Adds a value to the documents. A list counts as its items. */
export function addDocuments(documents: JsonDocument[], value: unknown): JsonDocument[] {
  if (isList(value)) {
    for (const item of value) addDocuments(documents, item);
  } else {
    documents.push({ value });
  }
  return documents;
}

/** What a path such as `aircraft.model.code` leads to. */
export function pick(value: unknown, path: string): unknown {
  return path.split(".").reduce((part, key) => (isObject(part) ? part[key] : undefined), value);
}
