import { literal } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";

// Only DuckDB knows where its comments and quotes end. Its parser gives no tokens, but it does say where a
// text stops making sense, and these functions are built on that. They bind and run nothing.

/** Plain text in a comment or a quote, and a syntax error anywhere else. */
const MISFIT = "\x01";
/** A statement that no token can continue. */
const FINISHED = "rollback transaction ";

interface Failure {
  message: string;
  /** Where in the text the parser stopped. */
  index: number;
}

export interface Token {
  /** In lower case, and empty where the text holds only comments and spaces. */
  word: string;
  /** The text from this token on, and the text after it. */
  from: string;
  after: string;
}

/** The statements that end in a semicolon, and the text after them; each without the comments before it. */
export async function splitStatements(
  workspace: Workspace,
  sql: string,
): Promise<{ complete: string[]; rest: string }> {
  const complete: string[] = [];
  let rest = (await firstToken(workspace, sql)).from;
  while (rest.includes(";")) {
    const end = (await syntaxError(workspace, rest.replaceAll(";", MISFIT)))?.index;
    if (end === undefined || rest[end] !== ";") break;
    if (end > 0) complete.push(rest.slice(0, end));
    rest = (await firstToken(workspace, rest.slice(end + 1))).from;
  }
  return { complete, rest };
}

/** Whether the text has a mistake that no further text can mend. */
export async function isBeyondRepair(workspace: Workspace, sql: string): Promise<boolean> {
  return (await syntaxError(workspace, sql))?.message.startsWith("syntax error at or near") ?? false;
}

export async function parses(workspace: Workspace, sql: string): Promise<boolean> {
  return !(await syntaxError(workspace, sql));
}

export async function firstToken(workspace: Workspace, sql: string): Promise<Token> {
  const failure = await syntaxError(workspace, FINISHED + sql.replaceAll(";", MISFIT));
  if (!failure) return { word: "", from: "", after: "" };
  const from = sql.slice(Math.max(0, failure.index - FINISHED.length));
  const { length } = /at or near "(.*)"$/s.exec(failure.message)?.[1] ?? from;
  return { word: from.slice(0, length).toLowerCase(), from, after: from.slice(length) };
}

async function syntaxError(workspace: Workspace, sql: string): Promise<Failure | undefined> {
  const [failure] = await workspace.rows<{ message: string; position: number }>(`
    select tree ->> 'error_message' as message, coalesce((tree ->> 'position')::integer, 0) as position
    from (select system.main.json_serialize_sql(${literal(sql)}) as tree)
    where (tree ->> 'error_type') = 'parser'`);
  // DuckDB counts characters, and JavaScript their UTF-16 units.
  return failure && { message: failure.message, index: [...sql].slice(0, failure.position).join("").length };
}
