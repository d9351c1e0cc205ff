import { cursorOn, isBehind } from "../../engine/cursor.ts";
import { rejected } from "../../engine/format/rejected.ts";
import { NEWEST_DATA, rawFiles } from "../../engine/raw/raw-files.ts";
import type { TableSpec } from "../../lake/table-spec.ts";
import { flights } from "../../subjects/positions/tables.ts";
import { DAY, formatDuration, isoTime } from "../../time.ts";
import type { Context } from "../context.ts";
import { type SourceStatus, sourceStatuses } from "../live/ingest-live.ts";
import { type PastRun, pastRuns } from "../run.ts";
import { type StreamLag, streamLags } from "../stream/lag.ts";
import { type TableFacts, tableFacts } from "./table-facts.ts";

export interface Status {
  /** The time of the newest position; in a lake without any, of the newest raw file. */
  newest: number | undefined;
  isStale: boolean;
  /** Why the lake is not healthy; empty when it is. */
  problems: string[];
  /** `backlog` counts the commits of a table's inputs that it has yet to read. */
  tables: (TableFacts & { backlog: number })[];
  rejected: number;
  sources: SourceStatus[];
  streams: StreamLag[];
  runs: PastRun[];
}

/** Reads logs and notes only, so it is cheap enough for a monitor to call every minute. */
export async function status(context: Context, staleAfter: number): Promise<Status> {
  const { lake } = context;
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
  const problems = [...new Set([...failing, ...(runs[0]?.errors ?? [])])];
  if (newest === undefined) problems.unshift("The lake has no dated data.");
  else if (newest > context.now() + DAY) {
    problems.unshift(
      `The newest data is dated ${isoTime(newest)}, in the future. Correct or withdraw its file.`,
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
    rejected: (await lake.snapshot(rejected)).totals.rows,
    sources,
    streams,
    runs,
  };
}

export async function backlog(context: Context, table: TableSpec): Promise<number> {
  const { lake } = context;
  const topic = context.catalogue.formatted.find((each) => each === table)?.shape.name;
  const inputs = topic
    ? [rawFiles]
    : (context.catalogue.derived.find((each) => each === table)?.inputs.map((input) => input.table) ?? []);
  let commits = 0;
  for (const input of inputs) {
    const cursor = await cursorOn(lake, await lake.snapshot(table), input, topic);
    if (isBehind(cursor)) commits += (await cursor.input.changesSince(cursor.read, topic))?.length || 1;
  }
  return commits;
}
