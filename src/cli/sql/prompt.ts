import { createInterface } from "node:readline";
import { type Catalogue, publicRelations } from "../../engine/catalogue/catalogue.ts";
import { withStoredTables } from "../../engine/custom/index.ts";
import { isBeyondRepair, splitStatements } from "../../engine/query/statements.ts";
import { messageOf } from "../../errors.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { tablesHandler } from "../handlers/tables.ts";
import type { Session } from "../session.ts";
import { History, LINES_KEPT } from "./history.ts";
import type { View } from "./table-format.ts";

const GREETING = "End a query with ; to run it. Tab completes names. .help says more.";
const HELP = `.tables [name]  list the tables, or one table's columns
.records        show one record at a time; again, to go back to tables
.rows <n>       show at most n rows; 0 shows all
.quit           leave`;
const PROMPT = "skysafe> ";
const CONTINUED = "     ..> ";

/** Reads queries from the terminal until the user leaves. Ctrl-C stops a query, or drops the one being typed. */
export async function prompt(
  session: Session,
  workspace: Workspace,
  given: View,
  answer: (sql: string, view: View) => Promise<void>,
): Promise<void> {
  const { terminal } = session;
  const completer = completerOf((await withStoredTables(session)).catalogue);
  const view = { ...given, hints: { records: ".records", allRows: ".rows 0" } };
  const history = new History(terminal);
  const lines = createInterface({
    input: process.stdin,
    output: process.stderr,
    prompt: PROMPT,
    completer,
    history: history.load(),
    historySize: LINES_KEPT,
  });
  let typed = "";
  let isOpen = true;
  const ask = (): void => {
    lines.setPrompt(typed ? CONTINUED : PROMPT);
    if (isOpen) lines.prompt();
  };
  lines.on("close", () => {
    isOpen = false;
  });
  lines.on("SIGINT", () => {
    workspace.connection.interrupt();
    typed = "";
    lines.write(null, { ctrl: true, name: "e" });
    lines.write(null, { ctrl: true, name: "u" });
    ask();
  });
  terminal.info(GREETING);
  ask();
  for await (const line of lines) {
    const [word = "", ...rest] = line.trim().replace(/;$/, "").split(/\s+/);
    if (!typed && [".quit", ".exit", "quit", "exit", "\\q"].includes(word)) break;
    // CREATE TEMPORARY SECRET holds a key.
    if (!/\bsecret\b/i.test(typed + line)) history.add(line);
    try {
      if (!typed && word.startsWith(".")) await obey(session, view, word, rest);
      else typed += `${line}\n`;
      const { complete, rest: unfinished } = await splitStatements(workspace, typed);
      // A statement with a mistake has no end that the parser can find. Running it reports the mistake.
      const isEnded = line.includes(";") && (await isBeyondRepair(workspace, unfinished));
      typed = isEnded ? "" : unfinished;
      for (const statement of isEnded ? [...complete, unfinished] : complete) await answer(statement, view);
    } catch (error) {
      terminal.error(messageOf(error));
    }
    ask();
  }
  lines.close();
}

async function obey(session: Session, view: View, command: string, words: string[]): Promise<void> {
  if (command === ".tables") await tablesHandler(session, {}, words);
  else if (command === ".rows" && /^\d+$/.test(words.join(" "))) view.maxRows = Number(words[0]);
  else if (command === ".records") {
    view.records = !view.records;
    session.terminal.info(`Results are now shown as ${view.records ? "records" : "tables"}.`);
  } else session.terminal.info(HELP);
}

function completerOf(catalogue: Catalogue): (line: string) => [string[], string] {
  const words = new Set(
    publicRelations(catalogue).flatMap(({ name, columns }) => [
      name,
      ...columns.map((column) => column.name),
    ]),
  );
  return (line) => {
    const word = /[\w.]*$/.exec(line)?.[0] ?? "";
    return [word ? [...words].filter((each) => each.startsWith(word.toLowerCase())).sort() : [], word];
  };
}
