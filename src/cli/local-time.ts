import type { Command } from "commander";
import { InputError } from "../errors.ts";
import { excerpt } from "../input/quote.ts";
import { literal } from "../lake/duckdb/sql-text.ts";
import type { Workspace } from "../lake/duckdb/workspace.ts";
import type { Range } from "../lake/range.ts";
import { DAY, HOUR } from "../time.ts";
import { isZone, offsetText, UTC, type Zone, zoneNamed } from "../zones.ts";
import { asTime, rangeOf } from "./action.ts";

// --timezone, for the commands that read and print times. This file loads for `--help`, so it imports nothing heavy.

/** The times stay as they were typed until the zone is known. */
export interface LocalFlags {
  timezone?: string | undefined;
  from?: string;
  to?: string;
}

const WITHOUT_OFFSET = /^\d{4}-\d\d-\d\d(?<clock>[T ][\d:.]+)?$/i;

export function asLocalTime(text: string): string {
  asTime(text);
  return text;
}

export function withZone(command: Command, byDefault = "UTC"): Command {
  return command.option(
    "--timezone <zone>",
    `read and print times in this zone, such as Europe/Paris (default: ${byDefault})`,
  );
}

/** Declares --from, --to and --timezone, which `localTimes` reads. */
export function withLocalRange(command: Command, of: string, defaultZone?: string): Command {
  command
    .option("--from <time>", `start of ${of}`, asLocalTime)
    .option("--to <time>", `end of ${of}, not included`, asLocalTime);
  return withZone(command, defaultZone);
}

/** Gives the zone and the period of the flags. From here on, the workspace's SQL reads and writes times in that zone. */
export async function localTimes(
  workspace: Workspace,
  { timezone, from, to }: LocalFlags,
): Promise<{ zone: Zone; range: Range }> {
  const zone = sharedZone(timezone);
  if (zone !== UTC) await workspace.run(`set session timezone = ${literal(zone.name)}`);
  return { zone, range: rangeOf({ from: instantOf(from, zone), to: instantOf(to, zone) }) };
}

/** A zone that means the same to DuckDB and to the reader. DuckDB drops an offset's minutes, and BST is Bangladesh. */
function sharedZone(name = "UTC"): Zone {
  if (/^(UTC|GMT|Z)$/i.test(name)) return UTC;
  const zone = zoneNamed(name);
  if (isZone(zone.name) || (zone.name.startsWith("UTC") && zone.offsetAt(0) % HOUR === 0)) return zone;
  throw new InputError(
    `--timezone ${excerpt(name)} names no place, and is no offset in whole hours. Write it like Europe/London, Asia/Kolkata or +02:00.`,
  );
}

/** The instant of a time that `asLocalTime` has accepted. */
export function instantOf(text: string | undefined, zone: Zone): number | undefined {
  if (text === undefined) return undefined;
  const wall = asTime(text);
  const local = WITHOUT_OFFSET.exec(text.trim());
  if (!local) return wall;
  const [first, second] = zone.offsetsOf(wall);
  // A day begins even where the clocks change at midnight.
  if (!local.groups?.clock) return wall - (first ?? zone.offsetAt(wall - DAY));
  if (first === undefined) {
    throw new InputError(
      `${text} does not exist in ${zone.name}, as the clocks go forward then. Give a time before or after the change.`,
    );
  }
  if (second === undefined) return wall - first;
  throw new InputError(
    `${text} happens twice in ${zone.name}, as the clocks go back then. Add ${offsetText(first)} for the first, or ${offsetText(second)} for the second.`,
  );
}
