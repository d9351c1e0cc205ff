import { createHash } from "node:crypto";
import { gzipSync } from "node:zlib";
import { InputError } from "../errors.ts";
import type { Context } from "../jobs/context.ts";
import { instant, intersect, isEmpty, type Range } from "../lake/range.ts";
import { count } from "../log.ts";
import {
  airportHours,
  airports,
  alerts,
  dashboard,
  events,
  flightsInProgress,
  flightsWeather,
  legs,
  roadCongestion,
  runways,
  trackPoints,
} from "../subjects/catalogue.ts";
import { metars, sigmets, weather } from "../subjects/formatted.ts";
import { isoTime } from "../time.ts";
import type { DashboardData, Gzipped, Moment, PageContent, Period } from "./data.ts";
import { readPast, readPresent } from "./moment.ts";
import { readBackground, readTimeline } from "./period.ts";
import { type Reader, withReader } from "./reader.ts";

/** The weight of a saved replay's moments. A period that would need more has fewer of them. */
const REPLAY_BYTES = 8e6;

const TABLES = [
  dashboard,
  trackPoints,
  legs,
  events,
  airportHours,
  weather,
  metars,
  sigmets,
  alerts,
  roadCongestion,
  ...[airports, runways, flightsInProgress].flatMap(({ inputs }) => inputs.map(({ table }) => table)),
];

/** Changes whenever a table that the page shows does. It reads only the tables' logs. */
export async function dashboardVersion({ lake, settings }: Context): Promise<string> {
  const snapshots = await Promise.all(TABLES.map((table) => lake.snapshot(table)));
  const state = snapshots.map(({ version, state }) => [version, state.committed]);
  return createHash("sha256")
    .update(JSON.stringify([state, settings.risk, settings.status]))
    .digest("hex")
    .slice(0, 16);
}

/** Reads what the page shows of the present, or of a past moment. */
export function readDashboard(context: Context, isSimulated: boolean, at?: number): Promise<DashboardData> {
  return withReader(context, async (reader) => {
    const moment = await (at === undefined ? readPresent(reader) : readPast(reader, at));
    return dataOf(reader, isSimulated, moment, instant(moment.newest ?? 0));
  });
}

/** Reads a period for a saved page: its ends, and as many more moments as fit in `bytes`. */
export function readReplay(
  context: Context,
  isSimulated: boolean,
  period: Range,
  { bytes = REPLAY_BYTES, opensAtEnd = false } = {},
): Promise<PageContent> {
  return withReader(context, async (reader) => {
    const timeline = await readTimeline(reader, period);
    const { steps } = timeline;
    const [first] = steps;
    if (!first) throw noAircraftAt(await flightsSpan(context));
    const busiest = steps.reduce((a, b) => (b.aircraft > a.aircraft ? b : a));
    const fitting = Math.floor(bytes / toGzip(await readPast(reader, busiest.time)).length);
    const length = Math.min(steps.length, Math.max(2, fitting));
    context.log.info(`Reading ${count(length, "frame")}…`);
    const moments = [];
    for (let index = 0; index < length; index++) {
      const { time } = steps[Math.round((index * (steps.length - 1)) / (length - 1))] ?? first;
      moments.push({ time, moment: toGzip(await readPast(reader, time)) });
    }
    const at = (opensAtEnd ? steps.at(-1)?.time : undefined) ?? first.time;
    const data = await dataOf(reader, isSimulated, await readPast(reader, at), period);
    return { data, at, replay: { timeline, moments } };
  });
}

/** What a served page needs to replay a period. It asks for each moment when it comes to it. */
export function readPeriod(context: Context, period: Range): Promise<Period> {
  return withReader(context, async (reader) => ({
    timeline: await readTimeline(reader, period),
    background: await readBackground(reader, period),
  }));
}

export function readMoment(context: Context, at: number): Promise<Moment> {
  return withReader(context, (reader) => readPast(reader, at));
}

/** The part of a range in which the lake has aircraft. It is an error if there is none. */
export async function withinLake(context: Context, range: Range): Promise<Range> {
  const span = await flightsSpan(context);
  const part = span && intersect(range, span);
  if (!part || isEmpty(part)) throw noAircraftAt(span);
  return part;
}

async function flightsSpan({ lake }: Context): Promise<Range | null> {
  const { totals } = await lake.snapshot(flightsWeather);
  return totals.rows > 0 ? totals.span : null;
}

function noAircraftAt(span: Range | null): InputError {
  return new InputError(
    span
      ? `The lake has no aircraft at that time. Its first is at ${isoTime(span.from)}, and its last at ${isoTime(span.to - 1)}.`
      : 'The lake has no aircraft yet. Add some with "skysafe ingest flights" and "skysafe run".',
  );
}

async function dataOf(
  reader: Reader,
  isSimulated: boolean,
  moment: Moment,
  period: Range,
): Promise<DashboardData> {
  const { settings } = reader.context;
  return {
    ...moment,
    isSimulated,
    span: await flightsSpan(reader.context),
    staleAfter: settings.status.stale_after,
    riskRules: settings.risk,
    background: toGzip(await readBackground(reader, period)),
  };
}

function toGzip<Value>(value: Value): Gzipped<Value> {
  return gzipSync(JSON.stringify(value)).toString("base64");
}
