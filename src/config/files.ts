import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import { parseEnv } from "node:util";
import { hasCode, InputError, messageOf } from "../errors.ts";

const LARGEST_FILE = 2 ** 20;
const ASSIGNMENT = /^\s*(?:export\s+)?[A-Za-z_][\w.-]*\s*=/;

type Warn = (message: string) => void;

/** The variables in a `.env` file; none if there is no such file. */
export function readEnvFile(path: string, warn?: Warn): Record<string, string> {
  const text = readTextFile(path, warn) ?? "";
  // Node's parser lets a stray line swallow the variable after it. Quoted values can span lines.
  const lines = text.replace(
    /=\s*(["'`])[\s\S]*?\1/g,
    (value) => `=${value.replace(/./g, "").replaceAll("\n", "\n#")}`,
  );
  const stray = lines.split("\n").findIndex((line) => !/^\s*(#|$)/.test(line) && !ASSIGNMENT.test(line));
  if (stray >= 0) {
    throw new InputError(
      `${path}, line ${stray + 1}: this is not NAME=value. Correct it, or start it with #.`,
    );
  }
  const tidy = text.replace(/^[ \t]+/gm, "").replace(/^((?:export +)?[\w.-]+)[ \t]*=[ \t]*/gm, "$1=");
  return parseEnv(tidy) as Record<string, string>;
}

/** The object in a JSON config file; `undefined` if there is no such file. */
export function readConfigFile(path: string, warn?: Warn): Record<string, unknown> | undefined {
  const text = readTextFile(path, warn);
  if (text === undefined) return undefined;
  let value: unknown;
  try {
    value = JSON.parse(text.trim() === "" ? "{}" : text);
  } catch (error) {
    // The parser's own message can quote the file, secrets and all.
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    const line = position ? `, line ${text.slice(0, Number(position)).split("\n").length}` : "";
    throw new InputError(
      `${path}${line}: this is not valid JSON. Look for a comment, a stray comma or a missing quote.`,
    );
  }
  if (typeof value === "object" && value !== null && !Array.isArray(value)) return { ...value };
  throw new InputError(`${path} must hold one JSON object, such as {"lake": "./lake"}.`);
}

/** Text as editors save it: UTF-8, UTF-16 or Windows-1252, with any line ends. */
export function readTextFile(path: string, warn?: Warn): string | undefined {
  let bytes: Buffer;
  try {
    const file = statSync(path);
    // Python environments are often folders named .env.
    if (file.isDirectory()) return undefined;
    if (file.size > LARGEST_FILE) throw new Error("it is larger than 1 MB");
    bytes = readFileSync(path);
  } catch (error) {
    if (hasCode(error, "ENOENT")) return undefined;
    throw new InputError(`${path} cannot be read: ${messageOf(error)}. Correct or remove it.`);
  }
  if (encodingOf(bytes) === "windows-1252") {
    warn?.(
      `${path} is not UTF-8, so it was read as Windows-1252. Text in another encoding, such as Windows-1251, is garbled that way: save the file as UTF-8.`,
    );
  }
  return decodeText(bytes).replace(/\r\n?/g, "\n");
}

export function decodeText(bytes: Buffer): string {
  return new TextDecoder(encodingOf(bytes)).decode(bytes);
}

function encodingOf(bytes: Buffer): "utf-16le" | "utf-16be" | "utf-8" | "windows-1252" {
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || bytes[1] === 0) return "utf-16le";
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || bytes[0] === 0) return "utf-16be";
  return isUtf8(bytes) ? "utf-8" : "windows-1252";
}
