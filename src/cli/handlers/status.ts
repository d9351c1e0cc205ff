import { describeOutdated, isWhole, remedyFor } from "../../engine/provenance/history.ts";
import { EXIT } from "../../errors.ts";
import { type Status, status } from "../../jobs/upkeep/status.ts";
import { count } from "../../log.ts";
import { formatDuration, isoTime, SECOND } from "../../time.ts";
import type { Handler } from "../action.ts";
import { type Session, warnIfNoLake } from "../session.ts";
import { textTable } from "../text-table.ts";
import { asPrometheus } from "./status-metrics.ts";

const RUNS_SHOWN = 5;
const GAPS_SHOWN = 3;

interface StatusFlags {
  format?: "table" | "json" | "prometheus";
  staleAfter?: number;
}

export const statusHandler: Handler<StatusFlags> = async (session, { format, staleAfter }) => {
  const { terminal, settings } = session;
  warnIfNoLake(session);
  const found = await status(session, staleAfter ?? settings.status.stale_after);
  if (format === "prometheus") terminal.print(asPrometheus(found, session.now()));
  else if (format === "json" || terminal.flags.json) terminal.print(JSON.stringify(asJson(found, session)));
  else terminal.report(asText(found, session));
  for (const problem of found.problems) terminal.error(problem);
  return found.problems.length > 0 ? EXIT.failed : EXIT.done;
};

function iso(time: number | undefined): string | null {
  return time === undefined ? null : isoTime(time);
}

function asJson(found: Status, { lake, now }: Session): object {
  return {
    lake: lake.store.url,
    healthy: found.problems.length === 0,
    stale: found.isStale,
    problems: found.problems,
    newest_data: iso(found.newest),
    age_seconds: found.newest === undefined ? null : Math.round((now() - found.newest) / SECOND),
    rejected: found.rejected,
    data_faults: found.faults,
    feed_gaps: found.gaps.map(({ gap_start, gap_end, minutes }) => ({
      gap_start: isoTime(+gap_start),
      gap_end: isoTime(+gap_end),
      minutes,
    })),
    weather_share: found.weather?.share ?? null,
    tables: found.tables,
    out_of_date: found.outdated.map((each) => ({
      table: each.table,
      from: isWhole(each) ? null : isoTime(each.from),
      to: isWhole(each) ? null : isoTime(each.to),
      cause: each.cause,
      readers: each.readers,
      remedy: remedyFor(each),
    })),
    quarantined: found.quarantined.map(({ raw_id, dataset, origin, path, quarantine_reason }) => ({
      raw_id,
      dataset,
      origin,
      path,
      reason: quarantine_reason,
    })),
    warnings: found.warnings.map(({ message, time }) => ({ message, time: isoTime(time) })),
    tables_without_file: found.orphans,
    sources: found.sources.map(({ source, lastSuccess, error = null, creditsLeft = null, blockedUntil }) => {
      return {
        source,
        last_success: iso(lastSuccess),
        error,
        credits_left: creditsLeft,
        blocked_until: iso(blockedUntil),
      };
    }),
    streams: found.streams.map((stream) => ({ ...stream, measured: iso(stream.measured) })),
    runs: found.runs.map(({ exitCode, ...run }) => ({
      ...run,
      started: iso(run.started),
      exit_code: exitCode,
    })),
  };
}

function describeGaps(gaps: Status["gaps"]): string[] {
  if (gaps.length === 0) return [];
  const total = gaps.reduce((sum, { minutes }) => sum + minutes, 0);
  const latest = gaps
    .slice(0, GAPS_SHOWN)
    .map(({ gap_start, minutes }) => `${count(minutes)} min from ${isoTime(+gap_start)}`);
  const rest = gaps.length > GAPS_SHOWN ? "; usage.feed_gaps has the others" : "";
  return [
    `The feed has ${count(gaps.length, "gap")} ending in the newest day, ${count(total, "minute")} in all: ${latest.join(", ")}${rest}.`,
  ];
}

function asText(found: Status, { lake, now }: Session): string {
  const ago = (time: number | undefined): string => {
    if (time === undefined) return "never";
    return time > now() ? `in ${formatDuration(time - now())}` : `${formatDuration(now() - time)} ago`;
  };
  const section = (head: string[], rows: (string | null)[][]): string[] =>
    rows.length > 0 ? [textTable(head, rows)] : [];
  const { weather } = found;
  const faults = Object.entries(found.faults).map(([fault, positions]) => `${count(positions)} ${fault}`);
  return [
    `${lake.store.url}: ${found.problems.length === 0 ? "healthy" : "needs a look"}`,
    found.newest === undefined ? "No data yet." : `Newest data: ${iso(found.newest)}, ${ago(found.newest)}.`,
    `Rejected so far: ${count(found.rejected, "record")}.`,
    ...(faults.length > 0 ? [`Positions that cannot be true, in the newest day: ${faults.join(", ")}.`] : []),
    ...describeGaps(found.gaps),
    ...(weather
      ? [
          `With weather: ${count(weather.withWeather)} of the newest ${count(weather.aircraft)} aircraft (${Math.round(100 * weather.share)}%).`,
        ]
      : []),
    ...section(
      ["table", "rows", "files", "newest row", "backlog"],
      found.tables
        .filter(({ rows, backlog }) => rows + backlog > 0)
        .map(({ name, rows, files, to, backlog }) => [
          name,
          count(rows),
          count(files),
          to,
          backlog ? count(backlog, "commit") : "",
        ]),
    ),
    ...found.outdated.flatMap((each) => [
      describeOutdated(each),
      ...(each.readers.length > 0 ? [`  So are the tables that read it: ${each.readers.join(", ")}.`] : []),
      `  ${each.isAutomatic ? "Each run computes more of it. To finish at once" : "To bring it up to date"}: ${remedyFor(each)}`,
    ]),
    ...found.orphans.map(
      (name) => `${name} has no file, and is not kept current. To delete its rows: skysafe drop ${name}`,
    ),
    ...found.warnings.map(({ message, time }) => `Warning, ${ago(time)}: ${message}`),
    ...section(
      ["source", "last fetched", "credits left", "state"],
      found.sources.map(({ source, lastSuccess, creditsLeft, blockedUntil, error }) => {
        const state =
          blockedUntil && blockedUntil > now()
            ? `waiting until ${iso(blockedUntil)}`
            : error
              ? "failing"
              : "ok";
        return [
          source,
          ago(lastSuccess),
          creditsLeft === undefined ? "" : count(Math.floor(creditsLeft)),
          state,
        ];
      }),
    ),
    ...section(
      ["topic", "lag", "measured"],
      found.streams.map(({ topic, lag, measured }) => [topic, count(lag), ago(measured)]),
    ),
    ...section(
      ["recent runs", "started", "took", "wrote", "rejected", "exit code"],
      found.runs
        .slice(0, RUNS_SHOWN)
        .map(({ command, started, milliseconds, written, rejected, exitCode }) => {
          return [
            command,
            ago(started),
            formatDuration(milliseconds),
            count(written),
            count(rejected),
            String(exitCode),
          ];
        }),
    ),
  ].join("\n");
}
