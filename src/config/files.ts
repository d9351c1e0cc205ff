import { readFileSync, statSync } from "node:fs";
import { parseEnv } from "node:util";
import { hasCode, InputError, messageOf } from "../errors.ts";

const LARGEST_FILE = 2 ** 20;
const ASSIGNMENT = /^\s*(?:export\s+)?[A-Za-z_][\w.-]*\s*=/;

/** The variables in a `.env` file; none if there is no such file. */
export function readEnvFile(path: string): Record<string, string> {
  const text = readTextFile(path) ?? "";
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
export function readConfigFile(path: string): Record<string, unknown> | undefined {
  const text = readTextFile(path);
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
export function readTextFile(path: string): string | undefined {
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
  return decodeText(bytes).replace(/\r\n?/g, "\n");
}

export function decodeText(bytes: Buffer): string {
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || bytes[1] === 0)
    return new TextDecoder("utf-16le").decode(bytes);
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || bytes[0] === 0)
    return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}
