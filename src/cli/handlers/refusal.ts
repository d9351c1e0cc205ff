import { existsSync } from "node:fs";
import type { ReadOptions } from "../../input/reader.ts";
import { isoTime } from "../../time.ts";
import type { Session } from "../session.ts";

/** What `ingest` was asked to do. */
export interface IngestCall {
  dataset: string;
  paths: readonly string[];
  options: ReadOptions;
}

export interface Refusal {
  name: string;
  error: string;
  flags?: string[] | undefined;
}

/** Says why a file is refused. If more flags would make it readable, the whole command follows. */
export function printRefusal(session: Session, call: IngestCall, { name, error, flags = [] }: Refusal): void {
  const command =
    flags.length > 0 ? `\n  ${commandFor(session, call, name, flags).map(shellWord).join(" ")}` : "";
  session.terminal.error(`${name}: ${error}${command}`);
}

/** It names that file alone where it can, as the flags would change how the others are read. */
function commandFor({ settings }: Session, call: IngestCall, name: string, flags: string[]): string[] {
  const { map = {}, set = {}, at, onlyArea, ...plain } = call.options;
  const archives = call.paths.filter((path) => name.startsWith(`${path}/`));
  const given = [
    ...Object.entries({ ...plain, at: at === undefined ? at : isoTime(at) })
      .map(([key, value]) => [`--${key.replace(/[A-Z]/g, "-$&").toLowerCase()}`, value] as const)
      .filter(([flag, value]) => value !== undefined && !flags.includes(flag)),
    ...Object.entries(map).map((pair) => ["--map", pair.join("=")]),
    ...Object.entries(set).map((pair) => ["--set", pair.join("=")]),
  ];
  return [
    ...["skysafe", "ingest", call.dataset],
    ...(existsSync(name) ? [name] : archives.length > 0 ? archives : call.paths),
    ...given.flat().map(String),
    ...flags,
    ...(onlyArea ? ["--only-area"] : []),
    ...(process.argv.some((word) => /^--lake(=|$)/.test(word)) ? ["--lake", settings.lake] : []),
  ];
}

function shellWord(word: string): string {
  return /^[\w./:@+=,-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
