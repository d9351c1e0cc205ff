import { resolve } from "node:path";
import { readEnvFile } from "../../config/files.ts";
import { InputError } from "../../errors.ts";
import type { Settings } from "../../jobs/settings.ts";
import { packagePath } from "../../package-path.ts";
import { printable, type Terminal } from "../terminal.ts";

const READ_BY_RUN = /^(SKYSAFE_(?!LAKE$|DEBUG$)|AWS_|(https?|no)_proxy$)/i;

/** Prints a line that needs nothing of cron's environment. It warns of what only this shell has set. */
export function printCronLine(settings: Settings, terminal: Terminal): void {
  const command = [
    process.execPath,
    packagePath("bin/skysafe.js"),
    "run",
    "--quiet",
    "--lake",
    settings.lake,
  ];
  const line = `* * * * * cd ${cronWord(process.cwd())} && ${command.map(cronWord).join(" ")}`;
  if (!terminal.json({ cron: line })) terminal.print(line);

  const saved = readEnvFile(resolve(".env"));
  const lost = Object.entries(process.env).flatMap(([name, value]) =>
    READ_BY_RUN.test(name) && value && value !== saved[name] ? name : [],
  );
  if (lost.length > 0) {
    terminal.warn(
      `cron will not see this shell's ${lost.sort().join(", ")}. Put those it needs in .env, in this folder.`,
    );
  }
}

/** Quotes for the shell, and then for cron, which ends a command at `%` and may read `\\` as `\`. */
function cronWord(word: string): string {
  if (printable(word) !== word) {
    throw new InputError(
      `A crontab line cannot hold the control character in ${printable(word)}. Rename it.`,
    );
  }
  if (/^[\w./:@+-]+$/.test(word)) return word;
  return `'${word.replace(/['%\\]/g, (mark) => (mark === "\\" ? "\\''" : `'\\${mark}'`))}'`;
}
