import pLimit from "p-limit";
import { allEnded } from "../concurrency.ts";
import { messageOf, SkysafeError } from "../errors.ts";
import { compact } from "../lake/compact.ts";
import type { Range } from "../lake/range.ts";
import { untilCommitted } from "../lake/retry.ts";
import type { TableSpec } from "../lake/table-spec.ts";
import { type DerivedTable, type FormattedTable, type Layer, layerOf } from "./catalogue/relations.ts";
import type { Context } from "./context.ts";
import { Derivation } from "./derive/derivation.ts";
import { Formatting } from "./format/formatting.ts";
import { checkListNotLost } from "./raw/lost-list.ts";
import { NEWEST_DATA, rawFiles } from "./raw/raw-files.ts";
import type { Counts, StepReport } from "./report.ts";

/** One step's JavaScript then overlaps with another's SQL. More would only multiply the memory. */
const STEPS_AT_ONCE = 2;
/** A stream's steps are small, and with two at once the last of its three usage tables would run alone. */
const STREAM_STEPS_AT_ONCE = 3;

export const BUILT_LAYERS: readonly Layer[] = ["formatted", "enriched", "usage"];

/** Where the bulk of the work is done. Either way its result lands in the step's transaction, which is committed here. */
export interface Executor {
  recompute(formatting: Formatting, ranges: readonly Range[]): Promise<void>;
  compute(derivation: Derivation, ranges: readonly Range[]): Promise<void>;
}

export const localExecutor: Executor = {
  async recompute(formatting, ranges) {
    for (const range of ranges) await formatting.recompute(range);
  },
  compute: (derivation, ranges) => derivation.compute(ranges),
};

export interface UpdateOptions {
  layers?: readonly Layer[];
  /** Compute this range again from raw, whether or not anything changed. */
  redo?: Range;
  executor?: Executor;
  onStep?: (report: StepReport) => void;
}

/**
 * Brings the tables of some layers up to date, each after its inputs, and compacts their closed hours.
 * A table that fails holds back only those that read it; the failure is thrown when the rest are done.
 */
export async function update(context: Context, options: UpdateOptions = {}): Promise<StepReport[]> {
  const { lake, catalogue } = context;
  const { layers = BUILT_LAYERS, executor = localExecutor, onStep } = options;
  const redo = options.redo ? [options.redo] : [];
  const wanted = (table: TableSpec): boolean => layers.includes(layerOf(table) as Layer);
  await checkListNotLost(lake);
  const raw = await lake.snapshot(rawFiles);
  if (raw.version < 0) return [];

  const reports: StepReport[] = [];
  const done = new Map<TableSpec, Promise<void>>();
  const step = async (
    table: TableSpec,
    attempt: () => Promise<Counts | "conflict" | undefined>,
  ): Promise<void> => {
    const started = performance.now();
    const counts = await untilCommitted(table.name, attempt).catch((error) => {
      throw inStep(table, error);
    });
    if (!counts) return;
    const report = { table: table.name, ...counts, milliseconds: Math.round(performance.now() - started) };
    reports.push(report);
    onStep?.(report);
  };

  await createMissing(context, catalogue.tables.filter(wanted));
  // Formatted tables take turns, as they all write to formatted.rejected.
  const formatTurn = pLimit(1);
  const deriveTurn = pLimit(context.isStream ? STREAM_STEPS_AT_ONCE : STEPS_AT_ONCE);
  for (const table of catalogue.formatted.filter(wanted)) {
    done.set(
      table,
      formatTurn(step, table, () => format(context, table, redo, executor)),
    );
  }
  for (const table of catalogue.derived.filter(wanted)) {
    const inputs = Promise.all(table.inputs.map((input) => done.get(input.table)));
    done.set(
      table,
      inputs.then(() => deriveTurn(step, table, () => derive(context, table, redo, executor))),
    );
  }
  await allEnded(done.values());

  const compacted = catalogue.tables.filter(
    (table) => wanted(table) || (table === rawFiles && layers.includes("formatted")),
  );
  const newest = raw.mark(NEWEST_DATA) ?? 0;
  const compactTurn = pLimit(STEPS_AT_ONCE);
  await allEnded(compacted.map((table) => compactTurn(() => compact(lake.table(table), newest))));
  return reports;
}

async function format(
  context: Context,
  table: FormattedTable,
  redo: Range[],
  executor: Executor,
): Promise<Counts | "conflict" | undefined> {
  const formatting = await Formatting.begin(context, table);
  if (!formatting.isBehind && (redo.length === 0 || formatting.cursor.latest < 0)) return undefined;
  await formatting.update(redo, (ranges) => executor.recompute(formatting, ranges));
  return formatting.commit();
}

async function derive(
  context: Context,
  table: DerivedTable,
  redo: Range[],
  executor: Executor,
): Promise<Counts | "conflict" | undefined> {
  const derivation = await Derivation.begin(context, table);
  if (!derivation.isBehind && (redo.length === 0 || !derivation.hasInput)) return undefined;
  await executor.compute(derivation, [...redo, ...(await derivation.stale())]);
  return derivation.commit(redo);
}

/** Every table is there for other executors from the first run, with or without rows. */
async function createMissing({ lake }: Context, tables: TableSpec[]): Promise<void> {
  await allEnded(
    tables.map(async (spec) => {
      const snapshot = await lake.snapshot(spec);
      // Losing this race is as good as winning it.
      if (snapshot.version < 0) await lake.table(spec).commit(snapshot, { operation: "CREATE TABLE" });
    }),
  );
}

function inStep(table: TableSpec, error: unknown): SkysafeError {
  if (error instanceof SkysafeError) return error;
  const message = messageOf(error);
  const remedy = /Out of Memory/.test(message)
    ? "Raise engine.memory_mb, or lower engine.chunk_rows."
    : /ENOSPC|No space left/.test(message)
      ? "Free some disk space and run again."
      : "Nothing is lost: the next run takes it up again.";
  return new SkysafeError(`${table.name} was not updated: ${message.split("\n")[0]}\n${remedy}`, {
    cause: error,
  });
}
