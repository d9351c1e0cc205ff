import * as z from "zod/mini";
import { ALL_TIME } from "../../lake/range.ts";
import type { TableSpec } from "../../lake/table-spec.ts";
import { transact } from "../../lake/transaction.ts";
import { count } from "../../log.ts";
import { alerts } from "../../subjects/catalogue.ts";
import type { Context } from "../context.ts";
import { NOTHING_HAD, places } from "./places.ts";

// What has been posted of a table. A note holds the detail, and the table's log a summary: enough to tell that the
// note is lost or stale, and to go on without it. Neither holds the receiver's address or answers, which can be secret.

type Topic = TableSpec | "feed";

function noteOf(topic: Topic): string {
  return topic === alerts ? "webhook" : `webhook.${topic === "feed" ? topic : topic.name}`;
}

export function noteFileOf(topic: Topic): string {
  return `_skysafe/notes/${noteOf(topic)}.json`;
}

const NOTE_FILE = noteFileOf(alerts);
/** Where earlier releases kept the places. */
const PLACES_NOTE = `followers/webhook.${alerts.name}`;
const IDS_KEPT = 1000;

const OUTCOMES = "skysafe.webhook.outcomes";
const NEWEST = "skysafe.webhook.newest";
const SET_ASIDE = "skysafe.webhook.set_aside";

const alert = z.looseObject({ alert_id: z.string(), alert_time: z.string() });

const memory = z.object({
  places,
  /** The ids posted or set aside since the last publish that caught up, and the newest before that. */
  handled: z.array(z.string()),
  /** Any alert that was dealt with, but is not among `handled`, is no later than this. */
  forgotten_until: z.int(),
  /** For a user's table: the version of its last change when a publish last caught up, and that change's id. */
  caught_up: z.optional(z.object({ version: z.int(), id: z.optional(z.number()) })),
  /** Counts the alerts posted or set aside, so it tells which of two records is the later. */
  outcomes: z.int(),
  /** Alerts that the receiver would not take. They no longer hold up the rest, and are offered again. */
  set_aside: z.array(alert),
  /** The alert at which publishes last failed, and how many did. Any accepted post clears it. */
  stuck: z.optional(z.object({ alert_id: z.string(), strikes: z.int() })),
});
export type Memory = z.output<typeof memory>;

const noteOfAnyRelease = z.partial(memory, { places: true, forgotten_until: true, outcomes: true });

/** What the lake remembers of `usage.alerts`: from its note; rebuilt, without a good one; or new, on a first publish. */
export async function recall({
  lake,
  log,
  settings,
}: Context): Promise<{ memory: Memory; source: "note" | "rebuilt" | "new" }> {
  const snapshot = await lake.snapshot(alerts);
  const { data: note } = noteOfAnyRelease.safeParse(await lake.readNote(noteOf(alerts)));
  const outcomes = snapshot.mark(OUTCOMES);
  const { rows, span } = snapshot.totals;
  const before = (time: number): number => Math.max(ALL_TIME.from, rows === 0 ? ALL_TIME.from : time) - 1;
  const earlierPlaces = async (): Promise<Memory["places"] | undefined> =>
    places.safeParse(await lake.readNote(PLACES_NOTE)).data;

  if (note && (note.outcomes ?? -1) >= (outcomes ?? -1)) {
    const oldest = note.handled.reduce((time, id) => Math.min(time, timeOf(id)), span.to);
    const filled = {
      places: note.places ?? (await earlierPlaces()) ?? [...NOTHING_HAD],
      forgotten_until: note.forgotten_until ?? before(oldest),
      outcomes: note.outcomes ?? 0,
    };
    return { memory: { ...note, ...filled }, source: "note" };
  }

  const blank = { places: [...NOTHING_HAD], handled: [], set_aside: [], outcomes: outcomes ?? 0 };
  if (outcomes === undefined) {
    const kept = await earlierPlaces();
    const isNew = !kept && (await lake.store.get(NOTE_FILE)) === undefined;
    if (!isNew) log.warn(`${NOTE_FILE} is lost, and with it any alerts that the webhook had refused.`);
    const forgotten_until = before(span.to - (isNew ? settings.webhook.backfill : 0));
    return {
      memory: { ...blank, places: kept ?? blank.places, forgotten_until },
      source: isNew ? "new" : "rebuilt",
    };
  }

  const refused = snapshot.mark(SET_ASIDE) ?? 0;
  const lost =
    refused > 0 ? ` ${count(refused, "alert")} that it had refused will not be offered again.` : "";
  log.warn(
    `${NOTE_FILE} is lost or out of date. The webhook goes on after the newest alert that it has had.${lost}`,
  );
  return {
    memory: { ...blank, forgotten_until: snapshot.mark(NEWEST) ?? before(span.to) },
    source: "rebuilt",
  };
}

/** The same for any other topic. Without a good note it starts anew, and takes all up to a time to be dealt with. */
export async function recallOther(
  { lake, log }: Context,
  topic: Topic,
  forgotten_until: number,
): Promise<{ memory: Memory; source: "note" | "new" }> {
  const { data: note } = memory.safeParse(await lake.readNote(noteOf(topic)));
  const outcomes = (topic === "feed" ? undefined : (await lake.snapshot(topic)).mark(OUTCOMES)) ?? 0;
  if (note && note.outcomes >= outcomes) return { memory: note, source: "note" };
  if (outcomes > 0)
    log.warn(
      `${noteFileOf(topic)} is lost or out of date. The webhook goes on with the rows that come next.`,
    );
  return {
    memory: { places: [...NOTHING_HAD], handled: [], set_aside: [], outcomes, forgotten_until },
    source: "new",
  };
}

/** Keeps only the newest ids, once the places cover them all. */
export function trimmed(all: Memory, topic: Topic): Memory {
  const forgotten_until = newestOf(
    topic === alerts ? all.handled.slice(0, -IDS_KEPT) : [],
    all.forgotten_until,
  );
  return { ...all, handled: all.handled.slice(-IDS_KEPT), forgotten_until };
}

export function saveNote({ lake }: Context, topic: Topic, note: Memory): Promise<void> {
  return lake.writeNote(noteOf(topic), note, { durable: true });
}

/** Commits the summary, if it has changed. No row changes, so no table has anything to read. */
export function saveSummary(
  { lake }: Context,
  table: TableSpec,
  { outcomes, handled, forgotten_until, set_aside }: Memory,
): Promise<unknown> {
  const marks = {
    [OUTCOMES]: outcomes,
    ...(table === alerts && { [NEWEST]: newestOf(handled, forgotten_until), [SET_ASIDE]: set_aside.length }),
  };
  return transact(lake.table(table), async (transaction) => {
    const isSaved = Object.entries(marks).every(([name, value]) => transaction.base.mark(name) === value);
    return isSaved || transaction.base.version < 0 || transaction.commit({ operation: "WRITE", marks });
  });
}

function newestOf(ids: readonly string[], atLeast: number): number {
  return ids.reduce((time, id) => Math.max(time, timeOf(id)), atLeast);
}

/** A built-in alert's id ends in its time. */
function timeOf(id: string): number {
  return Number(/-(-?\d+)$/.exec(id)?.[1] ?? ALL_TIME.from);
}
