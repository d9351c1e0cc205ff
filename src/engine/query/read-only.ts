import { InputError } from "../../errors.ts";
import { literal } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { firstToken, parses } from "./statements.ts";

// DuckDB has no setting that lets files be read but not written. So its parser says what kind of statement a
// text is, and its binder whether a query reaches a function that writes.

const READ_ONLY =
  '"skysafe sql" only reads. It takes SELECT, DESCRIBE, SUMMARIZE, EXPLAIN and CREATE TEMP; --output saves a result.';

/** Table functions that can write files, although they stand in a SELECT. */
const WRITING_FUNCTIONS = ["enable_logging", "enable_profiling", "json_execute_serialized_sql"];

interface Operator {
  name: string;
  children: Operator[];
}

/**
 * Puts refusals in the place of the functions that write, for this connection alone. That reaches where no plan
 * can be had: into a PIVOT that finds its own columns, and into `json_serialize_plan`, which binds any statement.
 */
export async function hideWritingFunctions(workspace: Workspace): Promise<void> {
  const refusal = `error(${literal(READ_ONLY)})`;
  const macros = WRITING_FUNCTIONS.map((name) => `${name}() as table select ${refusal}`);
  const all = [...macros, `json_serialize_plan(statement) as ${refusal}`];
  await workspace.run(all.map((macro) => `create or replace temp macro ${macro};`).join(""));
}

/**
 * Refuses all but a query or a CREATE TEMP, and gives it without any EXPLAIN, which can run its statement. This must
 * come before DuckDB binds anything: merely preparing an EXPORT makes its folder.
 */
export async function admit(workspace: Workspace, statement: string): Promise<string> {
  // A syntax error says more than a refusal.
  await workspace.connection.extractStatements(statement);
  const subject = await withoutExplain(workspace, statement);
  const isQuery = (await parses(workspace, subject)) && (await parses(workspace, `from (${subject}\n)`));
  if (isQuery || (await createsTemporary(workspace, subject))) return subject;
  throw new InputError(READ_ONLY);
}

/** Refuses an admitted statement that calls a writing function, by whatever name, macro or computed text. */
export async function checkPlan(workspace: Workspace, subject: string): Promise<void> {
  // What cannot be explained is a PIVOT or a secret, or has a mistake that running it will report.
  const plans = await workspace
    .rows<{ explain_value: string }>(`explain (format json) ${subject}`)
    .catch(() => []);
  const writes = ({ name, children }: Operator): boolean =>
    WRITING_FUNCTIONS.includes(name.trim().toLowerCase()) || children.some(writes);
  if (plans.some((plan) => JSON.parse(plan.explain_value).some(writes))) throw new InputError(READ_ONLY);
}

/** The usual refusal, if DuckDB's message is that of a hidden function that was given arguments. */
export function asRefusal(message: string): InputError | undefined {
  const isHidden = WRITING_FUNCTIONS.some((name) => message.startsWith(`Binder Error: Macro ${name}(`));
  return isHidden ? new InputError(READ_ONLY) : undefined;
}

async function createsTemporary(workspace: Workspace, statement: string): Promise<boolean> {
  let token = await firstToken(workspace, statement);
  if (token.word !== "create") return false;
  do token = await firstToken(workspace, token.after);
  while (["or", "replace"].includes(token.word));
  return ["temp", "temporary"].includes(token.word);
}

async function withoutExplain(workspace: Workspace, statement: string): Promise<string> {
  const first = await firstToken(workspace, statement);
  if (first.word !== "explain") return statement;
  // The options end where the rest is a statement by itself. ANALYZE is an option, and a statement too.
  let token = await firstToken(workspace, first.after);
  const isOption = async (): Promise<boolean> =>
    ["analyze", "analyse"].includes(token.word) || !(await parses(workspace, token.from));
  while (await isOption()) token = await firstToken(workspace, token.after);
  return token.from;
}
