import { createHash } from "node:crypto";
import { InputError } from "../errors.ts";
import type { Context } from "../jobs/context.ts";
import { instant, intersect, isEmpty, type Range } from "../lake/range.ts";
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
import { metars, pireps, roadCounts, sigmets, weather } from "../subjects/formatted.ts";
import { isoTime } from "../time.ts";
import type {
  Background,
  DashboardData,
  Moment,
  OverlayName,
  OverlayRow,
  PageContent,
  Period,
} from "./data.ts";
import { newestUpTo, readPast, readPresent } from "./moment.ts";
import { overlayAt } from "./overlays.ts";
import type { Packed } from "./packing.ts";
import { readBackground, readTimeline } from "./period.ts";
import { type Reader, withReader } from "./reader.ts";
import { type ReplayOptions, savedMoments, savedOverlays, toGzip } from "./saved.ts";
import { emergencyReports, movements } from "./tables.ts";

const TABLES = [
  dashboard,
  trackPoints,
  legs,
  events,
  airportHours,
  weather,
  metars,
  pireps,
  sigmets,
  alerts,
  emergencyReports,
  movements,
  roadCongestion,
  roadCounts,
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

/** Reads what a served page shows of the present. */
export function readDashboard(context: Context, isSimulated: boolean): Promise<DashboardData> {
  return withReader(context, async (reader) => {
    const moment = await readPresent(reader);
    return dataOf(reader, isSimulated, moment, await readBackground(reader, instant(moment.newest ?? 0)));
  });
}

/** Reads the present, or a past moment, for a saved page. */
export function readStill(context: Context, isSimulated: boolean, at?: number): Promise<PageContent> {
  return withReader(context, async (reader) => {
    const moment = await (at === undefined ? readPresent(reader) : readPast(reader, at));
    const time = moment.newest ?? 0;
    return { ...(await savedPage(reader, isSimulated, moment, instant(time), [time])), at };
  });
}

/** Reads a period for a saved page, with as many of its moments as fit. */
export function readReplay(
  context: Context,
  isSimulated: boolean,
  period: Range,
  options: ReplayOptions = {},
): Promise<PageContent> {
  return withReader(context, async (reader) => {
    const timeline = await readTimeline(reader, period);
    const opening = timeline.steps.at(options.opensAtEnd ? -1 : 0);
    if (!opening) throw noAircraftAt(await flightsSpan(context));
    const moments = await savedMoments(reader, timeline, options);
    const times = moments.map(({ time }) => time);
    const page = await savedPage(reader, isSimulated, await readPast(reader, opening.time), period, times);
    return { ...page, at: opening.time, replay: { timeline, moments } };
  });
}

/** What a served page needs to replay a period. It asks for each moment when it comes to it. */
export function readPeriod(context: Context, period: Range): Promise<Period> {
  return withReader(context, async (reader) => {
    // A period that begins in a gap shows the last moment before it.
    const from = (await newestUpTo(reader, period.from)) ?? period.from;
    return {
      timeline: await readTimeline(reader, period),
      background: await readBackground(reader, { from, to: period.to }),
    };
  });
}

export function readMoment(context: Context, at: number): Promise<Moment> {
  return withReader(context, (reader) => readPast(reader, at));
}

export function readOverlay(context: Context, name: OverlayName, at: number): Promise<Packed<OverlayRow>> {
  return withReader(context, (reader) => overlayAt(reader, name, at));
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

/** `times` are those of all its moments. */
async function savedPage(
  reader: Reader,
  isSimulated: boolean,
  opening: Moment,
  period: Range,
  times: readonly number[],
): Promise<PageContent> {
  const background = await readBackground(reader, period);
  const overlays = await savedOverlays(reader, background.overlays, times);
  background.overlays = background.overlays.filter((name) => name in overlays);
  return { data: await dataOf(reader, isSimulated, opening, background), overlays };
}

async function dataOf(
  reader: Reader,
  isSimulated: boolean,
  moment: Moment,
  background: Background,
): Promise<DashboardData> {
  const { settings } = reader.context;
  return {
    ...moment,
    isSimulated,
    span: await flightsSpan(reader.context),
    staleAfter: settings.status.stale_after,
    riskRules: settings.risk,
    background: toGzip(background),
  };
}
