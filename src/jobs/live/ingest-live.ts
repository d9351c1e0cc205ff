import pLimit from "p-limit";
import type { Arrival } from "../../engine/raw/arrivals.ts";
import { ingest } from "../../engine/raw/ingest.ts";
import { InputError } from "../../errors.ts";
import type { Range } from "../../lake/range.ts";
import type { DatasetName } from "../../subjects/datasets.ts";
import { describeFrozen } from "../../subjects/live/frozen.ts";
import type { LiveSource } from "../../subjects/live/source.ts";
import type { SourceState } from "../../subjects/live/state.ts";
import { LIVE_SOURCES } from "../../subjects/live-sources.ts";
import { openMeteoHistory } from "../../subjects/weather/live/open-meteo.ts";
import type { Context } from "../context.ts";
import { type PollOptions, pollSource, readState, type SourceReport } from "./poll.ts";

export type { SourceReport };

export interface LiveRequest {
  /** One dataset, asked for by name; by default, every source that is switched on. */
  dataset?: DatasetName;
  /** Past weather to fetch instead of the present. */
  backfill?: Range;
  /** Fetch now even if the source is not due. A spent quota still holds. */
  force?: boolean;
}

/** Its `error` also tells of a feed that is frozen. */
export interface SourceStatus
  extends Pick<SourceState, "lastSuccess" | "error" | "creditsLeft" | "blockedUntil"> {
  source: string;
}

/** Polls the sources in parallel, and stores their replies. One that fails is reported, not thrown. */
export function ingestLive(context: Context, request: LiveRequest = {}): Promise<SourceReport[]> {
  // All replies are listed in one table, so storing them at once would only make their commits collide.
  const inTurn = pLimit(1);
  return pollAll(context, request, (dataset, arrival) =>
    inTurn(() => ingest(context, dataset, [arrival], { live: true })),
  );
}

/** Polls the position sources as `ingest flights` does, but hands the replies over instead of storing them. */
export async function fetchPositions(
  context: Context,
  { force }: Pick<LiveRequest, "force"> = {},
): Promise<{ arrivals: Arrival[]; reports: SourceReport[] }> {
  const arrivals: Arrival[] = [];
  const reports = await pollAll(context, { dataset: "flights", force }, async (_, arrival) => {
    arrivals.push(arrival);
    return [];
  });
  return { arrivals, reports };
}

/** The sources that have been polled for this lake. One that has since been switched off is not failing. */
export async function sourceStatuses(context: Context): Promise<SourceStatus[]> {
  const statuses = LIVE_SOURCES.map(async (source): Promise<SourceStatus[]> => {
    const state = await readState(context, source);
    if (state.lastAttempt === undefined) return [];
    const { lastSuccess, creditsLeft } = state;
    const error = source.whyOff(context.settings) ? undefined : (state.error ?? describeFrozen(state));
    const blockedUntil = (state.blockedUntil ?? 0) > context.now() ? state.blockedUntil : undefined;
    return [{ source: source.name, lastSuccess, error, creditsLeft, blockedUntil }];
  });
  return (await Promise.all(statuses)).flat();
}

/** What is remembered of each source of positions that is switched on. */
export function feedStates(context: Context): Promise<{ name: string; state: SourceState }[]> {
  const feeds = LIVE_SOURCES.filter(
    ({ dataset, whyOff }) => dataset === "flights" && !whyOff(context.settings),
  );
  return Promise.all(
    feeds.map(async (source) => ({ name: source.name, state: await readState(context, source) })),
  );
}

async function pollAll(
  context: Context,
  request: LiveRequest,
  deliver: PollOptions["deliver"],
): Promise<SourceReport[]> {
  const { settings } = context;
  const sources = sourcesFor(request, context.now());
  const switchedOn = sources.filter((source) => !source.whyOff(settings));
  const isAskedFor = request.dataset !== undefined;
  if (isAskedFor && switchedOn.length === 0) {
    return sources.map(({ name, dataset, whyOff }) => {
      const message = `off, as ${whyOff(settings)}`;
      return { source: name, dataset, outcome: "skipped", message, ingested: [] };
    });
  }
  return Promise.all(
    switchedOn.map((source) => pollSource(context, source, { force: request.force, isAskedFor, deliver })),
  );
}

function sourcesFor({ dataset, backfill }: LiveRequest, now: number): readonly LiveSource[] {
  if (backfill) {
    if (backfill.from >= now)
      throw new InputError("--from is in the future. Only past weather can be fetched.");
    return [openMeteoHistory(backfill.from, backfill.to)];
  }
  const sources = LIVE_SOURCES.filter((source) => dataset === undefined || source.dataset === dataset);
  if (sources.length === 0) {
    throw new InputError(`There is no live source of ${dataset}. Give a file, a folder, or - for stdin.`);
  }
  return sources;
}
