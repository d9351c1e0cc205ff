import { backlog } from "../../engine/backlog.ts";
import { isOrphan, readersOf } from "../../engine/catalogue/catalogue.ts";
import { withStoredTables } from "../../engine/custom/index.ts";
import { allOutdated, type Outdated } from "../../engine/provenance/history.ts";
import { describeQuarantined, quarantinedFiles } from "../../engine/raw/life-cycle.ts";
import { describeLostCommit } from "../../engine/raw/lost-list.ts";
import { NEWEST_DATA, type RawFile, rawFiles, rejected } from "../../engine/raw/raw-files.ts";
import { messageOf } from "../../errors.ts";
import { flights } from "../../subjects/formatted.ts";
import { type FeedGap, recentGaps } from "../../subjects/movements/feed-gaps.ts";
import { faultCounts } from "../../subjects/positions/fault-counts.ts";
import { type WeatherCoverage, weatherCoverage } from "../../subjects/weather/coverage.ts";
import { CLOCK_SKEW, formatDuration, isoTime } from "../../time.ts";
import type { Context } from "../context.ts";
import { type SourceStatus, sourceStatuses } from "../live/ingest-live.ts";
import { keptWarnings, lastFindings, type Warning } from "../notices.ts";
import { type PastRun, pastRuns } from "../run.ts";
import { type StreamLag, streamLags } from "../stream/lag.ts";
import { damagedFiles } from "./schedule.ts";
import { type TableFacts, tableFacts } from "./table-facts.ts";

export interface Status {
  /** The time of the newest position; in a lake without any, of the newest raw file. */
  newest: number | undefined;
  isStale: boolean;
  /** Why the lake is not healthy; empty when it is. */
  problems: string[];
  /** `backlog` counts the commits of a table's inputs that it has yet to read. */
  tables: (TableFacts & { backlog: number })[];
  /** Rows that other definitions, settings or models computed, each with the tables that are computed from them. */
  outdated: (Outdated & { readers: string[] })[];
  /** Custom tables whose file is gone. */
  orphans: string[];
  rejected: number;
  /** Positions that cannot be true, by fault, in the newest day of data. */
  faults: Record<string, number>;
  /** What the feed did not observe of that day. */
  gaps: FeedGap[];
  weather: WeatherCoverage | undefined;
  sources: SourceStatus[];
  streams: StreamLag[];
  runs: PastRun[];
  quarantined: RawFile[];
  /** Those that `--quiet` hid. */
  warnings: Warning[];
}

/** Reads logs, notes, table files and three small tables only, so it is cheap enough for a monitor to call every minute. */
export async function status(given: Context, staleAfter: number): Promise<Status> {
  const context = await withStoredTables(given);
  const { lake, catalogue } = context;
  const [tables, sources, streams, runs] = await Promise.all([
    Promise.all(
      context.catalogue.tables.map(async (table) => ({
        ...(await tableFacts(context, table)),
        backlog: await backlog(context, table),
      })),
    ),
    sourceStatuses(context),
    streamLags(context),
    pastRuns(context),
  ]);
  const positions = (await lake.snapshot(flights)).totals;
  const newest =
    positions.rows > 0
      ? positions.span.to - 1
      : (await lake.snapshot(rawFiles)).mark(NEWEST_DATA) || undefined;
  const isStale = newest === undefined || context.now() - newest > staleAfter;

  const failing = sources.flatMap(({ source, error }) => (error ? `${source}: ${error}` : []));
  const quarantined = await quarantinedFiles(lake);
  const damage = [
    ...describeQuarantined(quarantined),
    ...(await describeLostCommit(lake)),
    ...(await damagedFiles(context)),
    ...(await lastFindings(context)),
  ];
  const mistakes = [...(catalogue.custom?.problems.values() ?? [])].map(messageOf);
  const unreadable = (error: unknown): undefined =>
    void damage.push(`A table cannot be read: ${messageOf(error)}\n"skysafe verify" names the remedy.`);
  const faults = (await faultCounts(context, newest ?? 0).catch(unreadable)) ?? {};
  const gaps = (await recentGaps(context, newest ?? 0).catch(unreadable)) ?? [];
  const weather = await weatherCoverage(context).catch(unreadable);
  // A lake of saved dumps, which no run has polled for, is not expected to have live weather.
  if (weather?.problem && sources.some(({ lastSuccess }) => lastSuccess)) failing.push(weather.problem);
  const problems = [...new Set([...failing, ...mistakes, ...damage, ...(runs[0]?.errors ?? [])])];
  if (newest === undefined) problems.unshift("The lake has no dated data.");
  else if (newest > context.now() + CLOCK_SKEW) {
    problems.unshift(
      `The newest data is dated ${isoTime(newest)}, in the future. Check the clock of its source and of this machine, or correct or withdraw its file.`,
    );
  } else if (isStale) {
    problems.unshift(
      `The data is stale: ${formatDuration(context.now() - newest)} old, and the limit is ${formatDuration(staleAfter)}.`,
    );
  }
  return {
    newest,
    isStale,
    problems,
    tables,
    outdated: (await allOutdated(context)).map((each) => ({
      ...each,
      readers: readersOf(catalogue, [each.table]),
    })),
    orphans: catalogue.tables.filter((table) => isOrphan(catalogue, table)).map(({ name }) => name),
    rejected: (await lake.snapshot(rejected)).totals.rows,
    faults,
    gaps,
    weather,
    sources,
    streams,
    runs,
    quarantined,
    warnings: await keptWarnings(context),
  };
}
