import type { DuckDBValue } from "@duckdb/node-api";
import type { QueryResult } from "../../engine/query/result.ts";
import { isNumber, toJson, toText } from "../../engine/query/values.ts";
import { printable, printableLines } from "../terminal.ts";

/** Spreadsheets run text that starts so, even after spaces. */
const FORMULA = /^(?:[\t\r]|\s*[=+\-@])/;

export interface CsvOptions {
  defuse: boolean;
  /** A file keeps control characters; a terminal must not get them. */
  toTerminal: boolean;
}

/** NULL is an empty cell, and empty text is `""`. */
export async function* asCsv(
  { names, chunks, zone }: QueryResult,
  { defuse, toTerminal }: CsvOptions,
): AsyncIterable<string> {
  const cell = (value: DuckDBValue): string => {
    if (value === null) return "";
    if (isNumber(value)) return String(value);
    let text = toText(value, zone);
    if (defuse && FORMULA.test(text)) text = `'${text}`;
    if (toTerminal) text = printable(text);
    return text === "" || /[",;\t\n\r]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  const line = (row: readonly DuckDBValue[]): string => `${row.map(cell).join(",")}\n`;
  yield line(names);
  for await (const chunk of chunks) yield chunk.getRows().map(line).join("");
}

export async function* asNdjson(result: QueryResult): AsyncIterable<string> {
  for await (const objects of jsonObjects(result)) yield `${objects.join("\n")}\n`;
}

export async function* asJson(result: QueryResult): AsyncIterable<string> {
  let isFirst = true;
  for await (const objects of jsonObjects(result)) {
    yield `${isFirst ? "[" : ","}\n${objects.join(",\n")}`;
    isFirst = false;
  }
  yield isFirst ? "[]\n" : "\n]\n";
}

async function* jsonObjects({ names, chunks, zone }: QueryResult): AsyncIterable<string[]> {
  const keys = names.map((name) => `${JSON.stringify(name)}:`);
  const object = (row: DuckDBValue[]): string =>
    `{${row.map((value, index) => keys[index] + toJson(value, zone)).join(",")}}`;
  for await (const chunk of chunks) yield chunk.getRows().map((row) => printableLines(object(row)));
}
