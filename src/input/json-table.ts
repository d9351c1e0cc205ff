import type { Input } from "./input.ts";
import { isObject, type JsonDocument, type JsonObject, parseJson } from "./json.ts";
import { checkColumns, checkJsonParts } from "./limits.ts";
import { type HeaderHints, inBatches, lazyFlatMap, type Row, type Table } from "./rows.ts";

/** Where Kafka's tools, Kafka Connect and Elasticsearch put a message among its metadata. */
const MESSAGE_KEYS = ["payload", "value", "_source"];

/** The message inside a dump's envelope, such as `kcat -J` writes; any other value as it is. */
export function withoutEnvelope(value: unknown): unknown {
  if (
    !isObject(value) ||
    !("topic" in value || "offset" in value || "schema" in value || "_index" in value)
  ) {
    return value;
  }
  const inner = MESSAGE_KEYS.map((key) => value[key]).find((part) => part != null);
  const message = typeof inner === "string" ? parseMessage(inner) : inner;
  return typeof message === "object" && message !== null ? withoutEnvelope(message) : value;
}

/** One message that is nested too deeply is left as text, and refused on its own. */
function parseMessage(text: string): unknown {
  try {
    return parseJson(text);
  } catch {
    return undefined;
  }
}

/** Turns JSON records into rows, giving each new key the next column. Nested keys are joined with dots. */
export class JsonColumns {
  readonly names: string[] = [];
  readonly #positions = new Map<string, number>();
  readonly #hints: HeaderHints;

  constructor(hints: HeaderHints) {
    this.#hints = hints;
  }

  rowOf(record: unknown): Row {
    const cells: unknown[] = [];
    const list = isObject(record) && "0" in record && "1" in record ? Object.values(record) : record;
    const names = Array.isArray(list) ? this.#hints.namesFor(list) : undefined;
    if (names && Array.isArray(list)) this.#add(cells, zip(names, list), "");
    else if (isObject(record)) this.#add(cells, record, "");
    else return { problem: "not a record with named fields", original: record };
    return cells;
  }

  #add(cells: unknown[], record: JsonObject, prefix: string): void {
    for (const key in record) {
      const value = record[key];
      const name = prefix === "" ? key : prefix + key;
      if (isObject(value)) {
        this.#add(cells, value, `${name}.`);
        continue;
      }
      let position = this.#positions.get(name);
      if (position === undefined) {
        position = this.names.push(name) - 1;
        this.#positions.set(name, position);
        checkColumns(this.names.length);
      }
      cells[position] = value;
    }
  }
}

export async function jsonTable(input: Input, hints: HeaderHints): Promise<Table> {
  const columns = new JsonColumns(hints);
  function* rowsOf(document: JsonDocument): Iterable<Row> {
    if ("broken" in document) yield { problem: "not JSON", original: document.broken };
    else for (const record of recordsIn(document.value, hints)) yield columns.rowOf(record);
  }
  async function* rows(): AsyncIterable<Row[]> {
    for await (const documents of input.documents()) {
      yield* inBatches(lazyFlatMap(documents, rowsOf));
    }
  }
  for await (const _ of rows()) if (columns.names.length > 0) break;
  return { format: "JSON table", columns: columns.names, rows };
}

/** The records of one JSON value: itself, a list that it wraps, or a data frame in one of pandas' layouts. */
function recordsIn(document: unknown, hints: HeaderHints): Iterable<unknown> {
  const value = withoutEnvelope(document);
  if (!isObject(value)) return Array.isArray(value) && isObject(value[0]) ? value : [value];
  const parts = Object.values(value);
  if (!parts.some((part) => typeof part === "object" && part !== null)) return [value];

  const { columns, data } = value;
  if (Array.isArray(columns) && Array.isArray(data)) {
    checkColumns(columns.length);
    const names = columns.map(String);
    return lazyFlatMap(data, (row) => [Array.isArray(row) ? zip(names, row) : row]);
  }
  const isWanted = (record: unknown): boolean => isObject(record) && hints.score(Object.keys(record)) >= 2;
  const isFrame = parts.every(isObject) || parts.every(Array.isArray);
  if (isFrame && isWanted(parts[0])) return parts;
  if (isFrame && (isWanted(value) || "0" in value || (isObject(parts[0]) && "0" in parts[0])))
    return transpose(value as Record<string, JsonObject>);
  if (isWanted(value)) return [value];
  const list = parts.find((part) => Array.isArray(part) && isWanted(part[0]));
  if (Array.isArray(list)) return list;
  return isObject(data) && isWanted(data) ? recordsIn(data, hints) : [value];
}

function transpose(frame: Record<string, JsonObject>): Iterable<JsonObject> {
  const columns = Object.entries(frame);
  checkColumns(columns.length);
  const labels = new Set<string>();
  for (const [, cells] of columns) for (const label in cells) labels.add(label);
  checkJsonParts(labels.size * columns.length);
  return lazyFlatMap(labels, (label) => [
    Object.fromEntries(columns.map(([name, cells]) => [name, cells[label]])),
  ]);
}

function zip(names: readonly string[], values: readonly unknown[]): JsonObject {
  return Object.fromEntries(names.map((name, index) => [name, values[index]]));
}
