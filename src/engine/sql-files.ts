import { readFileSync } from "node:fs";
import { literal, type SqlParameters } from "../lake/duckdb/sql-text.ts";
import { packagePath } from "../package-path.ts";

export interface SqlFile {
  /** How messages name it. */
  path: string;
  /** It may use `$parameters`. */
  text: string;
}

const COMMENT = String.raw`--.*|/\*[\s\S]*?\*/`;
const QUOTED = String.raw`\b[eE]'(?:\\.|[^'\\])*'|'[^']*'|"[^"]*"|\$(?<tag>\w*)\$[\s\S]*?\$\k<tag>\$`;
const PARAMETER = new RegExp(String.raw`\$(\w+)\b(?!\$)|${COMMENT}|${QUOTED}`, "g");
const LAYOUT = new RegExp(String.raw`(${QUOTED})|(?:${COMMENT}|\s)+`, "g");
const NAME = new RegExp(String.raw`${COMMENT}|${QUOTED}|(?<name>\w+(?:\.\w+)?)`, "g");

const packaged = new Map<string, SqlFile>();

/** The file `sql/<name>.sql` of this package. A table's name, `<layer>.<table>`, gives its file too. */
export function packagedSql(name: string): SqlFile {
  const path = `sql/${name.replace(".", "/")}.sql`;
  const file = packaged.get(path) ?? { path, text: readFileSync(packagePath(path), "utf8") };
  packaged.set(path, file);
  return file;
}

/**
 * The text with each `$parameter` written out as a literal. Binding them would plan every statement twice,
 * and views cannot take bound values at all.
 */
export function withParameters({ path, text }: SqlFile, parameters: SqlParameters): string {
  const filled = text.replace(PARAMETER, (match, parameter?: string) => {
    if (parameter === undefined) return match;
    if (!Object.hasOwn(parameters, parameter)) throw new Error(`${path} needs $${parameter}`);
    return literal(parameters[parameter]);
  });
  // The line end lets a caller wrap the text in brackets, whatever comment it ends with.
  return `${filled}\n`;
}

/** A query with steps before it, as its common table expressions. Each text may end with a comment. */
export function afterSteps(steps: readonly { name: string; text: string }[], query: string): string {
  if (steps.length === 0) return query;
  return `with ${steps.map(({ name, text }) => `${name} as (${text}\n)`).join(", ")} from (${query}\n)`;
}

/** The `$parameters` that a text uses, each with the index at which it stands. */
export function parametersIn(text: string): { name: string; index: number }[] {
  return [...text.matchAll(PARAMETER)].flatMap(({ 1: name, index }) => (name ? { name, index } : []));
}

/** The words and dotted names outside comments and quotes, in lower case and in the order of first use. */
export function namesIn(text: string): Set<string> {
  return new Set([...text.matchAll(NAME)].flatMap(({ groups }) => groups?.name?.toLowerCase() ?? []));
}

/** The same text for SQL that differs only in its comments and spacing. */
export function withoutLayout(text: string): string {
  return text.replace(LAYOUT, (_, quoted?: string) => quoted ?? " ").trim();
}
