import * as z from "zod/mini";
import { contains, hull, type Range } from "../lake/range.ts";
import { count } from "../log.ts";
import { DAY, isoTime } from "../time.ts";
import type { Context } from "./context.ts";

// What `status` must show although nobody saw it when it was found.

const WARNINGS = "warnings";
const FINDINGS = "verify";
const MOST_KEPT = 20;
const WARNINGS_STAY = 7 * DAY;

const warningsSchema = z.array(z.object({ message: z.string(), time: z.number() }));
const findingsSchema = z.object({
  time: z.number(),
  from: z.number(),
  to: z.number(),
  problems: z.array(z.string()),
});

export type Warning = z.output<typeof warningsSchema>[number];

/** The warnings of the last days that `--quiet` hid, newest first. */
export async function keptWarnings({ lake, now }: Context): Promise<Warning[]> {
  const warnings = warningsSchema.safeParse(await lake.readNote(WARNINGS)).data ?? [];
  return warnings.filter(({ time }) => Math.abs(now() - time) < WARNINGS_STAY);
}

/** A warning that comes again with other figures takes the place of the earlier one. */
export async function keepWarnings(context: Context, messages: readonly string[]): Promise<void> {
  if (messages.length === 0) return;
  const kinds = new Map<string, Warning>();
  const fresh = messages.toReversed().map((message) => ({ message, time: context.now() }));
  for (const warning of [...fresh, ...(await keptWarnings(context))]) {
    const kind = warning.message.replace(/\d[\d,.:TZ-]*/g, "");
    if (!kinds.has(kind)) kinds.set(kind, warning);
  }
  await context.lake.writeNote(WARNINGS, [...kinds.values()].slice(0, MOST_KEPT));
}

/** What the last `verify` found wrong. */
export async function lastFindings({ lake }: Context): Promise<string[]> {
  const { time = 0, problems = [] } = findingsSchema.safeParse(await lake.readNote(FINDINGS)).data ?? {};
  if (problems.length === 0) return [];
  return [
    `"skysafe verify" found ${count(problems.length, "problem")} at ${isoTime(time)}. Run it again once they are mended. The first: ${problems[0]}`,
  ];
}

/** A sound result clears only the findings of a range that it covers. */
export async function keepFindings(
  { lake, now }: Context,
  range: Range,
  problems: readonly string[],
): Promise<void> {
  const last = findingsSchema.safeParse(await lake.readNote(FINDINGS)).data;
  const open = last?.problems.length ? last : undefined;
  if (problems.length === 0 && !(open && contains(range, open))) return;
  await lake.writeNote(FINDINGS, {
    time: now(),
    ...hull(open ? [open, range] : [range]),
    problems: problems.slice(0, MOST_KEPT),
  });
}
