import type { StepReport } from "../engine/report.ts";
import { UpdateError, type UpdateOptions, update } from "../engine/update.ts";
import { EXIT, exitCodeOf, messageOf } from "../errors.ts";
import { withLock } from "../lake/lock.ts";
import type { Context } from "./context.ts";
import type { SourceReport } from "./live/ingest-live.ts";
import { feedSinks, keepDuckdbFile, type SinkName, type SinkReport } from "./publish/index.ts";
import { keepUpIfDue } from "./upkeep/schedule.ts";

const RUNS_NOTE = "runs";
const RUNS_KEPT = 20;

export interface RunOptions extends UpdateOptions {
  /** The name that `status` shows. */
  command: string;
  /** Poll the live sources first. */
  live?: boolean;
  sinks?: readonly SinkName[];
  /** Do some upkeep afterwards, if that is due. */
  keepsUp?: boolean;
  /** One of many short runs, for which other commands wait instead of giving up. */
  brief?: boolean;
  onSource?: (report: SourceReport) => void;
}

export interface RunReport {
  sources: SourceReport[];
  steps: StepReport[];
  sinks: SinkReport[];
  /** Whatever failed, for people. */
  errors: string[];
  exitCode: number;
  milliseconds: number;
}

/** A run as `status` remembers it. */
export interface PastRun {
  command: string;
  started: number;
  milliseconds: number;
  written: number;
  rejected: number;
  errors: string[];
  exitCode: number;
}

/**
 * Sources, then layers, then sinks, under the lake's lock. No part that fails stops the others:
 * failures are in the report. Only a busy or unreachable lake throws.
 */
export async function run(context: Context, options: RunOptions): Promise<RunReport> {
  const { lake } = context;
  const [started, clock] = [context.now(), performance.now()];
  const report: RunReport = {
    sources: [],
    steps: [],
    sinks: [],
    errors: [],
    exitCode: EXIT.done,
    milliseconds: 0,
  };
  const fail = (message: string, exitCode: number): void => {
    if (!report.errors.includes(message)) report.errors.push(message);
    // "Try later" is the mildest outcome, and must not hide a real failure.
    if (report.exitCode === EXIT.done || report.exitCode === EXIT.tryLater) report.exitCode = exitCode;
  };
  if (!options.live && !(await lake.isThere())) return report;
  await lake.beforeWriting();

  const work = async (): Promise<RunReport> => {
    if (options.live) {
      // DuckDB starts while the replies are on their way. Whatever needs it first reports a failure.
      lake.database().catch(() => {});
      report.sources = await (await import("./live/ingest-live.ts")).ingestLive(context);
      for (const source of report.sources) {
        options.onSource?.(source);
        if (source.outcome === "fetched" || source.outcome === "skipped") continue;
        const message = `${source.source}: ${source.message}`;
        if (source.isOptional)
          context.log.warn(`${message} "skysafe ingest ${source.dataset} --force" tries again.`);
        else fail(message, source.outcome === "quota" ? EXIT.tryLater : EXIT.failed);
      }
    }
    const onStep = (step: StepReport): void => {
      report.steps.push(step);
      options.onStep?.(step);
    };
    await update(context, { isBounded: options.live, ...options, onStep }).catch((thrown) => {
      for (const error of thrown instanceof UpdateError ? thrown.failures.values() : [thrown])
        fail(messageOf(error), exitCodeOf(error));
    });
    report.sinks = await feedSinks(context, options.sinks ?? []);
    for (const { sink, error, exitCode } of report.sinks) if (error) fail(`${sink}: ${error}`, exitCode);
    if (options.keepsUp) {
      const failures = await keepUpIfDue(context, report.steps.length > 0).catch((error) => [
        `Upkeep failed: ${messageOf(error)}`,
      ]);
      for (const failure of failures) fail(failure, EXIT.failed);
    }
    await keepDuckdbFile(context).catch((error) => fail(messageOf(error), exitCodeOf(error)));

    report.milliseconds = Math.round(performance.now() - clock);
    await remember(context, options.command, started, report).catch((error) =>
      context.log.warn(`This run could not be recorded for "skysafe status": ${messageOf(error)}`),
    );
    await lake.store.release();
    return report;
  };
  return withLock(lake, work, { brief: options.brief });
}

/** Newest first. */
export async function pastRuns({ lake }: Context): Promise<PastRun[]> {
  const runs = await lake.readNote<PastRun[]>(RUNS_NOTE);
  return Array.isArray(runs)
    ? runs.filter((each) => Array.isArray(each?.errors) && Number.isFinite(each.started))
    : [];
}

async function remember(
  context: Context,
  command: string,
  started: number,
  report: RunReport,
): Promise<void> {
  const { steps, errors, exitCode, milliseconds } = report;
  const earlier = await pastRuns(context);
  // An idle run writes nothing, unless it shows that a failure is over.
  if (steps.length + errors.length === 0 && !earlier[0]?.errors.length) return;
  const sum = (field: "written" | "rejected"): number =>
    steps.reduce((total, step) => total + (step[field] ?? 0), 0);
  const past = {
    command,
    started,
    milliseconds,
    written: sum("written"),
    rejected: sum("rejected"),
    errors,
    exitCode,
  };
  await context.lake.writeNote(RUNS_NOTE, [past, ...earlier].slice(0, RUNS_KEPT));
}
