import { InputError } from "../errors.ts";
import { addDocuments, type JsonDocument, parseJson } from "./json.ts";
import { checkJsonKeys, checkJsonParts, checkNesting, LIMITS, MB } from "./limits.ts";

/** Lines up to this long are parsed in one call; longer ones are taken apart by scanning. */
const LONG_LINE = 4 * MB;
const BETWEEN_VALUES = /[\s,]*/y;
const LIST_START = /\[\s*(?:[[{\]]|$)/y;
const PLAIN_VALUE = /(?:"[^"\n]*"|[\w.+-]+)(?=\s*[,\]])/y;
const CUT_LIST = "(the file ends before its JSON array does)";

const INCOMPLETE = -1;
const MALFORMED = -2;

/**
 * Cuts a stream of text into JSON documents: one to a line, pretty-printed one after another, or the
 * items of an array of any size. After a broken one it resumes at the next line that starts a value.
 */
export class JsonSplitter {
  #text = "";
  /** Nothing is tried until there is this much text, so that a large value is not scanned over and over. */
  #wanted = 0;
  #openLists = 0;
  /** The end of the last line that could not be parsed in one call. */
  #scanUntil = -1;

  /** Takes the next chunk, or none at the end of the file, and gives the documents that it completes. */
  push(chunk?: string): JsonDocument[] {
    const isLast = chunk === undefined;
    this.#text += chunk ?? "";
    const documents: JsonDocument[] = [];
    if (!isLast && this.#text.length < this.#wanted) return documents;
    let at = 0;
    for (;;) {
      const start = matchEnd(BETWEEN_VALUES, this.#text, at);
      const end = start < this.#text.length ? this.#take(start, isLast, documents) : INCOMPLETE;
      if (end === INCOMPLETE) {
        // The indentation before an unfinished value is kept: recovery goes by it.
        at = Math.max(at, start - 256);
        break;
      }
      at = end;
    }
    this.#text = this.#text.slice(at);
    this.#scanUntil -= at;
    if (this.#text.length > LIMITS.jsonValue) {
      throw new InputError(
        `it has a JSON value of more than ${LIMITS.jsonValue / MB} MB, which is the limit. Save it as JSON Lines or as an array of records.`,
      );
    }
    this.#wanted = Math.min(2 * this.#text.length, LIMITS.jsonValue + 1);
    if (isLast && this.#openLists > 0) documents.push({ broken: CUT_LIST });
    return documents;
  }

  /** Reads what begins at `start` and returns where it ends. */
  #take(start: number, isLast: boolean, documents: JsonDocument[]): number {
    const text = this.#text;
    if (start >= this.#scanUntil) {
      const newline = text.indexOf("\n", start);
      const lineEnd = newline === -1 ? text.length : newline;
      const isShort = lineEnd - start <= LONG_LINE;
      if (newline === -1 && isShort && !isLast) return INCOMPLETE;
      const value = isShort ? parseLine(text.slice(start, lineEnd)) : undefined;
      if (value !== undefined) {
        addDocuments(documents, value);
        return lineEnd;
      }
      this.#scanUntil = lineEnd;
    }
    if (text[start] === "]") {
      this.#openLists = Math.max(0, this.#openLists - 1);
      return start + 1;
    }
    const listStart = matchEnd(LIST_START, text, start);
    if (listStart === text.length && !isLast) return INCOMPLETE;
    if (listStart > start) {
      checkNesting(++this.#openLists);
      return start + 1;
    }
    const end = this.#valueEnd(start);
    if (end === INCOMPLETE && !isLast) return INCOMPLETE;
    // A value that is sound up to the end of the file was cut there, unless one whole line follows it.
    if (end === INCOMPLETE && text.slice(start).trimEnd().split("\n", 3).length > 2) {
      documents.push({ broken: text.slice(start).trimEnd() });
      this.#openLists = 0;
      return text.length;
    }
    if (end < 0) return this.#skipBroken(start, isLast, documents);
    const source = text.slice(start, end);
    const value = parseJson(source);
    if (value === undefined) documents.push({ broken: source });
    else addDocuments(documents, value);
    return end;
  }

  #valueEnd(start: number): number {
    const text = this.#text;
    if (text[start] === "{" || text[start] === "[") return closingBracket(text, start);
    const plainEnd = this.#openLists > 0 ? matchEnd(PLAIN_VALUE, text, start) : start;
    if (plainEnd > start) return plainEnd;
    const newline = text.indexOf("\n", start);
    return newline === -1 ? INCOMPLETE : newline;
  }

  #skipBroken(start: number, isLast: boolean, documents: JsonDocument[]): number {
    const text = this.#text;
    const indent = /\n([ \t]*)$/.exec(text.slice(Math.max(0, start - 256), start))?.[1]?.length ?? 0;
    const nextValue = new RegExp(`\\n[ \\t]{0,${indent}}[[{]`, "g");
    nextValue.lastIndex = start;
    const end = nextValue.exec(text)?.index ?? (isLast ? text.length : INCOMPLETE);
    if (end === INCOMPLETE) return end;
    documents.push({ broken: text.slice(start, end).trimEnd() });
    if (indent === 0 || end === text.length) this.#openLists = 0;
    return end;
  }
}

function matchEnd(sticky: RegExp, text: string, start: number): number {
  sticky.lastIndex = start;
  return sticky.test(text) ? sticky.lastIndex : start;
}

function parseLine(line: string): unknown {
  const trimmed = line.trimEnd();
  const source = trimmed.endsWith(",") ? trimmed.slice(0, -1) : trimmed;
  const brackets = `${source[0]}${source.at(-1)}`;
  return brackets === "{}" || brackets === "[]" ? parseJson(source) : undefined;
}

/** Where the object or array at `start` ends. It checks just enough grammar to notice a cut line. */
function closingBracket(text: string, start: number): number {
  let depth = 0;
  let parts = 0;
  const keys: number[] = [];
  let previous = ",";
  for (let at = start; at < text.length; at++) {
    const character = text[at] as string;
    if (character === '"') {
      for (at++; at < text.length && text[at] !== '"'; at++) {
        if (text[at] === "\\" && text[at + 1] !== "\n") at++;
        else if (text[at] === "\n") return MALFORMED;
      }
    } else if (character === "{" || character === "[") {
      if (previous !== "," && previous !== ":" && previous !== "[") return MALFORMED;
      checkNesting(++depth);
      parts += 2;
      checkJsonParts(parts);
      keys[depth] = 0;
    } else if (character === ":") {
      keys[depth] = (keys[depth] ?? 0) + 1;
      checkJsonKeys(keys[depth] as number);
    } else if (character === ",") {
      checkJsonParts(++parts);
    } else if (character === "}" || character === "]") {
      if (--depth === 0) return at + 1;
    } else if (character === " " || character === "\n" || character === "\t") {
      continue;
    }
    previous = character;
  }
  return INCOMPLETE;
}
