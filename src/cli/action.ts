import { type Command, InvalidArgumentError, Option } from "commander";
import { InputError, messageOf } from "../errors.ts";
import { ALL_TIME, type Range } from "../lake/range.ts";
import { parseDuration, parseTime } from "../time.ts";
import type { Session } from "./session.ts";

// What command declarations share. This file loads for `--help`, so it imports nothing heavy.

/** A command's work. It gives its exit code, or nothing for success. */
// biome-ignore lint/suspicious/noConfusingVoidType: most handlers return nothing
export type Handler<Flags> = (session: Session, flags: Flags, args: string[]) => Promise<number | void>;

/** Makes a command's action: loads its code, opens the lake, runs it, and closes the lake. */
export function inLake<Flags>(load: () => Promise<Handler<Flags>>): (this: Command) => Promise<void> {
  return async function () {
    const [{ settingsOf, withLake }, handler] = await Promise.all([import("./session.ts"), load()]);
    const { settings, terminal } = settingsOf(this);
    const work = (session: Session) => handler(session, this.opts() as Flags, this.args);
    process.exitCode = (await withLake(settings, terminal, work)) ?? 0;
  };
}

/** Help text: commands, each under a line that says what it does. */
export function examples(...pairs: [purpose: string, command: string][]): string {
  return `\nExamples:\n${pairs.map(([purpose, command]) => `  # ${purpose}\n  ${command}`).join("\n\n")}`;
}

export function parsed<T>(parse: (text: string) => T): (text: string) => T {
  return (text) => {
    try {
      return parse(text);
    } catch (error) {
      throw new InvalidArgumentError(messageOf(error));
    }
  };
}

export const asTime = parsed((text) => {
  const time = parseTime(text);
  if (time < ALL_TIME.from || time >= ALL_TIME.to)
    throw new InputError("A lake holds the years 1900 to 2099.");
  return time;
});

export const asDuration = parsed(parseDuration);

export const asWholeNumber = parsed((text) => {
  if (!/^\d{1,15}$/.test(text)) throw new InputError("It must be a whole number.");
  return Number(text);
});

export interface RangeFlags {
  from?: number;
  to?: number;
}

export function withRange(command: Command, of: string): Command {
  return command
    .addOption(new Option("--from <time>", `start of ${of} (UTC)`).argParser(asTime))
    .addOption(new Option("--to <time>", `end of ${of}, not included`).argParser(asTime));
}

export function rangeOf({ from = ALL_TIME.from, to = ALL_TIME.to }: RangeFlags): Range {
  if (from >= to) throw new InputError("--from must be earlier than --to.");
  return { from, to };
}
