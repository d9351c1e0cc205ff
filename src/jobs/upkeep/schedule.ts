import * as z from "zod/mini";
import { withStoredTables } from "../../engine/custom/index.ts";
import { rawFiles } from "../../engine/raw/raw-files.ts";
import { remedyForFile } from "../../engine/remedies.ts";
import { messageOf } from "../../errors.ts";
import { hull } from "../../lake/range.ts";
import type { Context } from "../context.ts";
import { sweep, type Upkeep } from "./sweep.ts";

const NOTE = "upkeep";

// What one run does at most. A round over all tables takes as many runs as it needs.
const MOST_LOOKED_AT = 20_000;
const MOST_REMOVED = 5000;
const DAMAGED_KEPT = 5;

const noteSchema = z.object({
  /** When the last round began. */
  started: z.number(),
  /** The table at which a round that is under way goes on. */
  next: z.optional(z.string()),
  damaged: z.array(z.object({ table: z.string(), path: z.string(), from: z.number(), to: z.number() })),
});

type Note = z.output<typeof noteSchema>;

async function readNote({ lake }: Context): Promise<Note | undefined> {
  return noteSchema.safeParse(await lake.readNote(NOTE)).data;
}

/** Does the next part of a round of upkeep, if one is due. The caller holds the lock. Gives the failures. */
export async function keepUpIfDue(given: Context, hasWorked: boolean): Promise<string[]> {
  const { lake, settings, now } = given;
  const { every, grace } = settings.maintain;
  if (every === 0) return [];
  const note = await readNote(given);
  if (!note) {
    // The first run with work to do starts the count, so that an idle one writes nothing.
    if (hasWorked) await lake.writeNote(NOTE, { started: now(), damaged: [] } satisfies Note);
    return [];
  }
  // A time in the future was written by a wrong clock.
  if (note.next === undefined && now() >= note.started && now() < note.started + every) return [];

  const context = await withStoredTables(given);
  const { tables } = context.catalogue;
  const options = { grace, dryRun: false, isThorough: false, now: await believableNow(context) };
  const [swept, failures]: [Upkeep[], string[]] = [[], []];
  const first = Math.max(
    0,
    tables.findIndex(({ name }) => name === note.next),
  );
  let [next, lookedAt, removed] = [first, 0, 0];
  for (const table of tables.slice(first)) {
    try {
      const done = await sweep(context, table, { ...options, most: MOST_REMOVED - removed });
      swept.push(done);
      lookedAt += done.objects;
      removed += done.deadFiles + done.logEntries + (table === rawFiles ? done.expired : 0);
    } catch (error) {
      failures.push(`The upkeep of ${table.name} failed: ${messageOf(error)}`);
    }
    // This table may have more to remove, so the next run comes back to it.
    if (removed >= MOST_REMOVED) break;
    next++;
    if (lookedAt >= MOST_LOOKED_AT) break;
  }
  const started = note.next === undefined ? now() : note.started;
  await lake.writeNote(NOTE, {
    started,
    next: tables[next]?.name,
    damaged: damagedAfter(note, swept),
  } satisfies Note);
  return failures;
}

/** Records a whole round. */
export async function noteSweeps(context: Context, swept: readonly Upkeep[]): Promise<void> {
  const damaged = damagedAfter(await readNote(context), swept);
  await context.lake.writeNote(NOTE, { started: context.now(), damaged } satisfies Note);
}

/** The damaged files that upkeep has come across and that are still so, each with its remedy. */
export async function damagedFiles(context: Context): Promise<string[]> {
  const problems: string[] = [];
  for (const file of (await readNote(context))?.damaged ?? []) {
    const table = context.catalogue.tables.find(({ name }) => name === file.table);
    if (
      !table ||
      !(await (await context.lake.snapshot(table)).files(file)).some(({ path }) => path === file.path)
    )
      continue;
    problems.push(
      `Upkeep found ${table.path}/${file.path} missing or cut short. ${remedyForFile(context, table, file)}`,
    );
  }
  return problems;
}

function damagedAfter(note: Note | undefined, swept: readonly Upkeep[]): Note["damaged"] {
  return [
    ...(note?.damaged ?? []).filter(({ table }) => !swept.some((each) => each.table === table)),
    ...swept.flatMap(({ table, damaged }) =>
      damaged.slice(0, DAMAGED_KEPT).map(({ path, from, to }) => ({ table, path, from, to })),
    ),
  ];
}

/** Nobody watches this retention, so it must not follow a clock that has jumped ahead of all the data. */
async function believableNow({ lake, catalogue, now }: Context): Promise<number> {
  const observed = catalogue.formatted.filter(({ time, isForecast }) => time && !isForecast);
  const spans = await Promise.all(observed.map(async (table) => (await lake.snapshot(table)).totals.span));
  return Math.min(now(), hull(spans).to);
}
