import { resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import type { Layer } from "../../engine/catalogue/relations.ts";
import { withCustomTables } from "../../engine/custom/index.ts";
import { allOutdated } from "../../engine/provenance/history.ts";
import type { StepReport } from "../../engine/report.ts";
import { EXIT, InputError, messageOf } from "../../errors.ts";
import { configuredSinks, type SinkName } from "../../jobs/publish/index.ts";
import { type RunOptions, run } from "../../jobs/run.ts";
import { BusyError } from "../../lake/lock.ts";
import { count } from "../../log.ts";
import { formatDuration, SECOND } from "../../time.ts";
import type { Handler } from "../action.ts";
import { keepHiddenWarnings, type Session, warnIfNoLake } from "../session.ts";
import { stopSignal } from "../stop-signal.ts";

export function layerHandler(command: string, ...layers: Layer[]): Handler<object> {
  return (session) => runAndReport(session, { command, layers });
}

export const publishHandler: Handler<{ to?: SinkName[]; duckdb?: string }> = async (
  session,
  { to, duckdb },
) => {
  const { settings, terminal } = session;
  const path = duckdb === undefined ? settings.duckdb.path : resolve(duckdb);
  const options = { command: "publish", layers: ["usage", "custom"], sinks: to } as const;
  const exitCode = await runAndReport({ ...session, settings: { ...settings, duckdb: { path } } }, options);
  if (exitCode === EXIT.done && session.lake.exists && path !== settings.duckdb.path)
    terminal.report(
      `Wrote ${duckdb}, which shows the lake as it is now. Set duckdb.path to have every run keep it current.`,
    );
  return exitCode;
};

export const runHandler: Handler<{ offline?: boolean; every?: number }> = async (
  session,
  { offline, every },
) => {
  const options = { command: "run", live: !offline, keepsUp: true, sinks: configuredSinks(session.settings) };
  if (every === undefined) return runAndReport(session, options);
  if (every < SECOND) throw new InputError("--every must be at least 1s.");
  const stop = stopSignal(session);
  while (!stop.aborted) {
    const started = performance.now();
    // A busy lake or an outage costs one turn, not the service.
    await runAndReport(session, options).catch((error) => session.terminal.error(messageOf(error)));
    await keepHiddenWarnings(session);
    const wait = every - ((performance.now() - started) % every);
    await setTimeout(Math.min(wait, 2 ** 31 - 1), undefined, { signal: stop }).catch(() => {});
  }
  return EXIT.done;
};

/** Runs the pipeline, prints each part as it ends, and gives the exit code. */
export async function runAndReport(session: Session, options: RunOptions): Promise<number> {
  const { terminal } = session;
  const report = await run(session, {
    ...options,
    onStep: (step) => {
      if (step.read + step.written > 0) terminal.report(describeStep(step));
    },
    onSource: ({ source, outcome, message }) => {
      if (outcome === "fetched" || outcome === "skipped") terminal.report(`${source}: ${message}`);
    },
  }).catch((error) => {
    // Under cron, a run that takes over a minute must not send mail.
    if (!(error instanceof BusyError && terminal.flags.quiet)) throw error;
  });
  if (!report) return EXIT.tryLater;
  warnIfNoLake(session);
  const { steps, errors, exitCode, milliseconds } = report;
  for (const { sink, sent, error, milliseconds } of report.sinks) {
    if (!error) terminal.report(`${sink}: sent ${count(sent, "row")} in ${formatDuration(milliseconds)}`);
  }
  for (const error of errors) terminal.error(error);
  if (steps.length > 0 && !terminal.flags.quiet) await warnIfOutdated(session);
  if (errors.length === 0 && session.lake.exists)
    terminal.report(steps.length > 0 ? `Done in ${formatDuration(milliseconds)}.` : "Up to date.");
  const sources = report.sources.map(({ source, dataset, outcome, message }) => ({
    source,
    dataset,
    outcome,
    message,
  }));
  const sinks = report.sinks.map(({ sink, sent, error, milliseconds }) => ({
    sink,
    sent,
    error,
    milliseconds,
  }));
  terminal.json({ sources, steps, sinks, errors, milliseconds });
  return exitCode;
}

async function warnIfOutdated(session: Session): Promise<void> {
  // A table that cannot be read has been reported already.
  const outdated = await allOutdated(await withCustomTables(session)).catch(() => []);
  const names = [...new Set(outdated.map(({ table }) => table))];
  if (names.length > 0)
    session.terminal.warn(
      `Rows are out of date in ${names.join(", ")}. "skysafe status" says which, and why.`,
    );
}

function describeStep({
  table,
  read,
  written,
  duplicates,
  conflicts,
  rejected,
  milliseconds,
}: StepReport): string {
  const dropped =
    rejected === undefined
      ? ""
      : `, rejected ${count(rejected)}, duplicates ${count(duplicates ?? 0)}${conflicts ? `, conflicts ${count(conflicts)}` : ""}`;
  return `${table.padEnd(28)} read ${count(read)}, wrote ${count(written)}${dropped} in ${formatDuration(milliseconds)}`;
}
