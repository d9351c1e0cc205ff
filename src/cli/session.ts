import type { Command } from "commander";
import type { Context } from "../jobs/context.ts";
import { openContext } from "../jobs/context.ts";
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
    await context.lake.close();
  }
}

/** For commands that can do nothing with a lake that is not there: the path may be mistyped. */
export function warnIfNoLake({ lake, terminal }: Session): void {
  if (!lake.exists) {
    terminal.warn(
      `There is no lake at ${lake.store.url} yet. "skysafe ingest" starts one; --lake names another.`,
    );
  }
}
