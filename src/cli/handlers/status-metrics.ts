import type { Status } from "../../jobs/upkeep/status.ts";
import { SECOND } from "../../time.ts";

type Sample = [value: number | undefined, label?: [name: string, value: string]];

export function asPrometheus(found: Status, now: number): string {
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
      "data_faults",
      "Positions that cannot be true, in the newest day",
      Object.entries(found.faults).map(([fault, positions]) => [positions, ["fault", fault]]),
    ),
    gauge("feed_gap_minutes", "The length of the feed's gaps that end in the newest day", [
      [found.gaps.reduce((sum, { minutes }) => sum + minutes, 0)],
    ]),
    gauge("weather_share", "The share of the newest aircraft that have weather", [[found.weather?.share]]),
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
