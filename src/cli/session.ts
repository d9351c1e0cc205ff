import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { type Context, openContext } from "../jobs/context.ts";
import { loadSettings } from "../jobs/load-settings.ts";
import type { Settings } from "../jobs/settings.ts";
import { Terminal } from "./terminal.ts";

/** What a command works with. */
export interface Session extends Context {
  terminal: Terminal;
}

export interface GlobalFlags {
  lake?: string;
  quiet?: boolean;
  json?: boolean;
}

export function settingsOf(
  command: Command,
  flags: Record<string, unknown> = {},
): { settings: Settings; terminal: Terminal } {
  const { lake, quiet, json } = command.optsWithGlobals<GlobalFlags>();
  const terminal = new Terminal({ quiet, json });
  const settings = loadSettings({
    flags: { lake, ...flags },
    env: process.env,
    folder: process.cwd(),
    log: terminal,
  });
  return { settings, terminal };
}

export async function withLake<T>(
  settings: Settings,
  terminal: Terminal,
  work: (session: Session) => Promise<T>,
): Promise<T> {
  const context = await openContext(settings, { log: terminal });
  try {
    return await work({ ...context, terminal });
  } finally {
    await keepHiddenWarnings({ ...context, terminal });
    await context.lake.close();
  }
}

/** Keeps the warnings that `--quiet` hid for `status`, unless the command only reads the lake. */
export async function keepHiddenWarnings(session: Session): Promise<void> {
  const hidden = session.terminal.takeHidden();
  if (hidden.length === 0 || !session.lake.isWritten) return;
  // A lake that cannot take them has made the command fail already.
  await (await import("../jobs/notices.ts")).keepWarnings(session, hidden).catch(() => {});
}

/** For commands that can do nothing with a lake that is not there: the path may be mistyped. */
export function warnIfNoLake({ lake, terminal }: Session): void {
  if (lake.exists) return;
  const other = existsSync(join(lake.store.url, "demo"))
    ? `--lake ${lake.store.url}/demo names the demo's`
    : "--lake names another";
  terminal.warn(`There is no lake at ${lake.store.url} yet. "skysafe ingest" starts one; ${other}.`);
}
