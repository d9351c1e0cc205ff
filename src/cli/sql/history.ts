import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { hasCode, messageOf } from "../../errors.ts";
import type { Log } from "../../log.ts";

export const LINES_KEPT = 1000;

/** The lines typed at the prompt, in a file that only the user can read. Prompts that are open at once all add to it. */
export class History {
  readonly #file = join(
    process.env.XDG_STATE_HOME || join(homedir(), ".local", "state"),
    "skysafe",
    "sql_history",
  );
  #last: string | undefined;

  constructor(readonly log: Log) {}

  /** Newest first. */
  load(): string[] {
    try {
      const all = readFileSync(this.#file, "utf8").split("\n").filter(Boolean);
      const kept = all.slice(-LINES_KEPT);
      if (all.length > 2 * LINES_KEPT) writeFileSync(this.#file, `${kept.join("\n")}\n`);
      this.#last = kept.at(-1);
      return kept.reverse();
    } catch (error) {
      if (!hasCode(error, "ENOENT")) this.#warn(error);
      return [];
    }
  }

  add(line: string): void {
    if (!line.trim() || line === this.#last) return;
    this.#last = line;
    try {
      mkdirSync(dirname(this.#file), { recursive: true });
      appendFileSync(this.#file, `${line}\n`, { mode: 0o600 });
    } catch (error) {
      this.#warn(error);
    }
  }

  #warn(error: unknown): void {
    this.log.warn(
      `The prompt's history is not kept: ${messageOf(error)}. XDG_STATE_HOME names another folder for it.`,
    );
  }
}
