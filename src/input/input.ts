import { InputError } from "../errors.ts";
import { signatureOf, ZIP } from "./bytes.ts";
import { isSince } from "./edition.ts";
import { addDocuments, isObject, type JsonDocument, parseJson } from "./json.ts";
import { JsonSplitter } from "./json-splitter.ts";
import { MB } from "./limits.ts";
import { excerpt } from "./quote.ts";
import type { ReadOptions } from "./reader.ts";
import { isStampedJson, withoutStamps } from "./stamps.ts";
import { textChunks } from "./text.ts";

/** A file up to this size is unpacked and parsed once, however often it is looked at. */
const SMALL_FILE = 4 * MB;
/** Also true of JSON Lines that begin with the tail of a cut line, or with a line of log. */
const LOOKS_LIKE_JSON = /^\s*(?:\{|\[\s*(?:[[{"\]]|null|$))|^(?:.*\n){1,3}(?:\{\s*"|\[\s*[[{])/;

/** A file whose packing, encoding and syntax are known. It holds nothing open and can be read many times. */
export interface Input {
  path: string;
  /** A workbook is read as the CSV of one sheet. */
  kind: "json" | "csv" | "parquet" | "kml";
  /** What to call its table, where the kind does not say. */
  format?: string;
  /** The start of the text; empty for Parquet. */
  head: string;
  /** The first sound JSON values, to choose a reader by. The items of a top-level array count one by one. */
  sample: unknown[];
  /** For `Reading.notes`. */
  notes: string[];
  /** Adds to `notes`, once. */
  note(text: string): void;
  text(): AsyncIterable<string> | Iterable<string>;
  /** Every JSON document in file order, in batches of bounded size. */
  documents(): AsyncIterable<JsonDocument[]> | Iterable<JsonDocument[]>;
}

/** The way in for every reader. It refuses what is no dataset at all: an empty file, a web page, an API error. */
export async function openInput(path: string, options: ReadOptions = {}): Promise<Input> {
  const input = await openAnyInput(path, options);
  if (input.kind === "kml")
    throw new InputError("it is a KML file. If it holds a track, ingest it as flights.");
  return input;
}

/** The same for a reader that takes KML too. */
export async function openAnyInput(path: string, options: ReadOptions): Promise<Input> {
  const notes: string[] = [];
  const note = (text: string): void => {
    if (!notes.includes(text)) notes.push(text);
  };
  const input: Input = {
    path,
    kind: "parquet",
    head: "",
    sample: [],
    notes,
    note,
    text: () => textChunks(path, options.encoding, note),
    documents: () => splitJson(input.text()),
  };
  const signature = await signatureOf(path);
  if (signature.startsWith("PAR1")) return input;
  if (signature.startsWith(ZIP)) {
    input.text = await (await import("./workbook.ts")).sheetAsCsv(path, options.sheet, note);
    input.format = "Excel workbook";
  } else if (options.sheet !== undefined) {
    note("It is not a workbook, so --sheet was not used.");
  }

  let text = "";
  for await (const chunk of input.text()) {
    text += chunk;
    if (text.length > SMALL_FILE) break;
  }
  const isWhole = text.length <= SMALL_FILE;
  if (isWhole) input.text = () => [text];
  input.head = text.slice(0, MB / 4);
  if (isWhole && !/\S/.test(text)) throw new InputError("it is empty. Check the step that wrote it.");
  input.kind = input.format ? "csv" : kindOf(input.head);
  const isStamped = input.kind === "csv" && !input.format && isSince(options, 3) && isStampedJson(input.head);
  if (isStamped) {
    const stamped = input.text;
    [input.kind, input.text] = ["json", () => withoutStamps(stamped())];
  }
  if (input.kind !== "json") return input;

  if (isWhole && !isStamped) {
    const value = parseJson(text);
    const splitter = new JsonSplitter();
    const all = value === undefined ? splitter.push(text).concat(splitter.push()) : addDocuments([], value);
    input.documents = () => [all];
  }
  input.sample = await sampleOf(input);
  return input;
}

function kindOf(head: string): Input["kind"] {
  if (!/^\s*<[!?a-z]/i.test(head)) return LOOKS_LIKE_JSON.test(head) ? "json" : "csv";
  const root =
    /<(?:[\w.-]+:)?([a-z][\w.-]*)/i.exec(head.replace(/<!--[\s\S]*?(?:-->|$)/g, ""))?.[1] ?? "html";
  if (root === "kml") return "kml";
  if (/^(?:html|head|body|title|meta|script|div|center|h1|p|pre|br)$/i.test(root)) {
    throw new InputError(
      "it is an HTML page, not data. It may be an error or login page: download the data again.",
    );
  }
  if (/^errors?$/i.test(root)) {
    const message = head.replace(/<[^<>]*>/g, " ").trim();
    throw errorReply(message);
  }
  const kind = root === "gpx" ? "a GPX file" : `XML that starts with ${excerpt(`<${root}>`, 40)}`;
  throw new InputError(
    `it is ${kind}, and the only XML that is read is KML. Save or download it as CSV or JSON.`,
  );
}

/** The refusal of a file that holds a service's error in place of its data. */
export function errorReply(message: string): InputError {
  return new InputError(`it is an error reply, not data: ${excerpt(message)}. Download the data again.`);
}

async function* splitJson(chunks: AsyncIterable<string> | Iterable<string>): AsyncIterable<JsonDocument[]> {
  const splitter = new JsonSplitter();
  for await (const chunk of chunks) yield splitter.push(chunk);
  yield splitter.push();
}

async function sampleOf(input: Input): Promise<unknown[]> {
  const sample: unknown[] = [];
  let broken: string | undefined;
  let apiError: string | undefined;
  for await (const batch of input.documents()) {
    for (const document of batch) {
      if ("broken" in document) broken ??= document.broken;
      else if (errorIn(document.value) !== undefined) apiError ??= errorIn(document.value);
      else if (sample.push(document.value) === 100) break;
    }
    if (sample.length > 0) return sample;
  }
  if (apiError !== undefined) throw errorReply(apiError);
  if (broken !== undefined) {
    throw new InputError(
      `its JSON is damaged or cut short, in the value that starts ${excerpt(broken)}. Copy or download it again.`,
    );
  }
  return sample;
}

/** The message of an API's error body, such as `{"error": true, "reason": "…"}`. */
function errorIn(value: unknown): string | undefined {
  if (!isObject(value) || !value.error || Object.keys(value).length > 6) return undefined;
  const message = [value.reason, value.message, value.error].find((part) => typeof part === "string");
  return message ?? JSON.stringify(value.error);
}
