import { availableParallelism } from "node:os";
import { gzipSync } from "node:zlib";
import { count } from "../log.ts";
import type { Gzipped, OverlayName, SavedMoment, SavedOverlays, Timeline } from "./data.ts";
import { readPast } from "./moment.ts";
import { overlayAt } from "./overlays.ts";
import { type Reader, withReader } from "./reader.ts";

// Which moments a saved page holds.

const REPLAY_BYTES = 8e6;
/** Most of a moment's time goes to planning its queries, which takes one core each. */
const MOST_READERS = 4;
const OVERLAY_STEPS = 12;

export interface ReplayOptions {
  /** The weight of its moments. A period that would need more has fewer of them. */
  bytes?: number;
  mostMoments?: number;
  /** It opens on its last moment, and not its first. */
  opensAtEnd?: boolean;
}

export async function savedMoments(
  reader: Reader,
  timeline: Timeline,
  { bytes = REPLAY_BYTES, mostMoments = Infinity }: ReplayOptions,
): Promise<SavedMoment[]> {
  const { context } = reader;
  const busiest = timeline.steps.reduce((a, b) => (b.aircraft > a.aircraft ? b : a));
  let heaviest = 0;
  // The last has the most of the airports' hours.
  for (const { time } of new Set([busiest, ...timeline.steps.slice(-1)]))
    heaviest = Math.max(heaviest, toGzip(await readPast(reader, time)).length);
  const fitting = Math.floor(bytes / heaviest);
  const times = timesToSave(timeline, Math.min(fitting, mostMoments));
  context.log.info(`Reading ${count(times.length, "frame")}…`);
  const moments: SavedMoment[] = [];
  const readSome = async (own: Reader): Promise<void> => {
    for (let time = times.pop(); time !== undefined; time = times.pop())
      moments.push({ time, moment: toGzip(await readPast(own, time)) });
  };
  const length = Math.min(context.settings.engine.threads || availableParallelism(), MOST_READERS);
  const readers = Array.from({ length }, () => withReader(context, readSome));
  // None may still be at work when a failure closes the lake.
  await Promise.allSettled(readers);
  await Promise.all(readers);
  return moments.sort((a, b) => a.time - b.time);
}

/** The ends; the dots' own moments, emergencies first, in up to half of the room; and the steps that fill the widest holes. */
function timesToSave({ steps, marks }: Timeline, room: number): number[] {
  const all = steps.map(({ time }) => time);
  const chosen = new Set([...all.slice(0, 1), ...all.slice(-1)]);
  const urgentFirst = marks.toSorted(
    (a, b) => Number(b.kind === "emergency") - Number(a.kind === "emergency"),
  );
  for (const { shownAt } of urgentFirst) if (chosen.size < Math.min(room, 2 + room / 2)) chosen.add(shownAt);
  const distance = (time: number): number => Math.min(...[...chosen].map((each) => Math.abs(each - time)));
  while (chosen.size < room && all.some((time) => !chosen.has(time)))
    chosen.add(all.reduce((a, b) => (distance(b) > distance(a) ? b : a)));
  return [...chosen];
}

/** The layers that have any rows, as they stood at the first of the times, the last, and some evenly between. */
export async function savedOverlays(
  reader: Reader,
  names: readonly OverlayName[],
  times: readonly number[],
): Promise<SavedOverlays> {
  const every = Math.ceil((times.length - 1) / OVERLAY_STEPS);
  const chosen = times.filter((_, index) => index === times.length - 1 || index % every === 0);
  const saved: SavedOverlays = {};
  for (const name of names) {
    const read = [];
    for (const time of chosen) read.push({ time, rows: await overlayAt(reader, name, time) });
    if (read.some(({ rows }) => rows.length > 0))
      saved[name] = read.map(({ time, rows }) => ({ time, rows: toGzip(rows) }));
  }
  return saved;
}

export function toGzip<Value>(value: Value): Gzipped<Value> {
  return gzipSync(JSON.stringify(value)).toString("base64");
}
