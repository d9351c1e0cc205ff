import { createInterface } from "node:readline";
import type { Catalogue } from "../../engine/catalogue/catalogue.ts";
import { relationsOf } from "../../engine/catalogue/catalogue.ts";
import { withStoredTables } from "../../engine/custom/index.ts";
import { splitStatements } from "../../engine/query/statements.ts";
import { messageOf } from "../../errors.ts";
import { tablesHandler } from "../handlers/tables.ts";
import type { Session } from "../session.ts";

const HELP = "End a query with ; to run it. Tab completes names. Also: .tables [name], .help, .quit";
const PROMPT = "skysafe> ";
const CONTINUED = "     ..> ";

/** Reads queries from the terminal until the user leaves. Ctrl-C stops a query, or drops the one being typed. */
export async function prompt(
  session: Session,
  answer: (sql: string) => Promise<void>,
  interrupt: () => void,
): Promise<void> {
  const { terminal } = session;
  const completer = completerOf((await withStoredTables(session)).catalogue);
  const lines = createInterface({ input: process.stdin, output: process.stderr, prompt: PROMPT, completer });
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
    interrupt();
    typed = "";
    lines.write(null, { ctrl: true, name: "e" });
    lines.write(null, { ctrl: true, name: "u" });
    ask();
  });
  terminal.info(HELP);
  ask();
  for await (const line of lines) {
    const [word = "", ...rest] = line.trim().replace(/;$/, "").split(/\s+/);
    if (!typed && [".quit", ".exit", "quit", "exit", "\\q"].includes(word)) break;
    try {
      if (!typed && word === ".tables") await tablesHandler(session, {}, rest);
      else if (!typed && word.startsWith(".")) terminal.info(HELP);
      else typed += `${line}\n`;
      const { complete, rest: unfinished } = splitStatements(typed);
      typed = unfinished;
      for (const statement of complete) await answer(statement);
    } catch (error) {
      terminal.error(messageOf(error));
    }
    ask();
  }
  lines.close();
}

function completerOf(catalogue: Catalogue): (line: string) => [string[], string] {
  const words = new Set(
    relationsOf(catalogue).flatMap(({ name, columns }) => [name, ...columns.map((column) => column.name)]),
  );
  return (line) => {
    const word = /[\w.]*$/.exec(line)?.[0] ?? "";
    return [word ? [...words].filter((each) => each.startsWith(word.toLowerCase())).sort() : [], word];
  };
}
