import { describeOutdated, isWhole, remedyFor } from "../../engine/provenance/history.ts";
import { EXIT } from "../../errors.ts";
import { type Status, status } from "../../jobs/upkeep/status.ts";
import { count } from "../../log.ts";
import { formatDuration, isoTime, SECOND } from "../../time.ts";
import type { Handler } from "../action.ts";
import { type Session, warnIfNoLake } from "../session.ts";
import { textTable } from "../text-table.ts";

const RUNS_SHOWN = 5;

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

function asText(found: Status, { lake, now }: Session): string {
  const ago = (time: number | undefined): string => {
    if (time === undefined) return "never";
    return time > now() ? `in ${formatDuration(time - now())}` : `${formatDuration(now() - time)} ago`;
  };
  const section = (head: string[], rows: (string | null)[][]): string[] =>
    rows.length > 0 ? [textTable(head, rows)] : [];
  return [
    `${lake.store.url}: ${found.problems.length === 0 ? "healthy" : "needs a look"}`,
    found.newest === undefined ? "No data yet." : `Newest data: ${iso(found.newest)}, ${ago(found.newest)}.`,
    `Rejected so far: ${count(found.rejected, "record")}.`,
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

type Sample = [value: number | undefined, label?: [name: string, value: string]];

function asPrometheus(found: Status, now: number): string {
  const seconds = (time: number | undefined): number | undefined =>
    time === undefined ? undefined : time / SECOND;
  const byTable = (value: (table: Status["tables"][number]) => number): Sample[] =>
    found.tables.map((table) => [value(table), ["table", table.name]]);
  const bySource = (value: (source: Status["sources"][number]) => number | undefined): Sample[] =>
    found.sources.map((source) => [value(source), ["source", source.source]]);
  const [last] = found.runs;
  return [
    gauge("healthy", "1 when the data is fresh and nothing is failing", [
      [Number(found.problems.length === 0)],
    ]),
    gauge("stale", "1 when the newest data is older than the limit", [[Number(found.isStale)]]),
    gauge("data_age_seconds", "Age of the newest data", [[seconds(found.newest && now - found.newest)]]),
    gauge("quarantined_files", "Raw files that are set aside", [[found.quarantined.length]]),
    gauge("rejected_records", "Rows in formatted.rejected", [[found.rejected]]),
    gauge(
      "table_rows",
      "Rows in a table",
      byTable((table) => table.rows),
    ),
    gauge(
      "table_files",
      "Live Parquet files of a table",
      byTable((table) => table.files),
    ),
    gauge(
      "table_bytes",
      "Their size",
      byTable((table) => table.bytes),
    ),
    gauge(
      "table_backlog_commits",
      "Input commits that a table has yet to read",
      byTable((table) => table.backlog),
    ),
    gauge(
      "table_out_of_date",
      "1 when some rows were not computed by the present definition, settings and model",
      byTable(({ name }) => Number(found.outdated.some(({ table }) => table === name))),
    ),
    gauge(
      "source_up",
      "0 when a source's last poll failed",
      bySource((source) => Number(!source.error)),
    ),
    gauge(
      "source_last_success_timestamp_seconds",
      "When a source last answered",
      bySource((source) => seconds(source.lastSuccess)),
    ),
    gauge(
      "source_credits_left",
      "What is left of a source's quota",
      bySource((source) => source.creditsLeft),
    ),
    gauge(
      "stream_lag_messages",
      "Messages not yet in the lake",
      found.streams.map(({ topic, lag }) => [lag, ["topic", topic]]),
    ),
    gauge("last_run_timestamp_seconds", "When the last run with work to do started", [
      [seconds(last?.started)],
    ]),
    gauge("last_run_duration_seconds", "How long it took", [[seconds(last?.milliseconds)]]),
    gauge("last_run_exit_code", "Its exit code", [[last?.exitCode]]),
  ]
    .flat()
    .join("\n");
}

function gauge(name: string, help: string, samples: Sample[]): string[] {
  const lines = samples.flatMap(([value, label]) => {
    const labels = label
      ? `{${label[0]}="${label[1].replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"}`
      : "";
    return value === undefined ? [] : `skysafe_${name}${labels} ${value}`;
  });
  return lines.length > 0 ? [`# HELP skysafe_${name} ${help}`, `# TYPE skysafe_${name} gauge`, ...lines] : [];
}
