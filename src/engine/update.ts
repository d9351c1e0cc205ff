import pLimit from "p-limit";
import { InputError, messageOf, SkysafeError } from "../errors.ts";
import { compact } from "../lake/compact.ts";
import type { Range } from "../lake/range.ts";
import { untilCommitted } from "../lake/retry.ts";
import type { TableSpec } from "../lake/table-spec.ts";
import { type Catalogue, computedTable, findRelation, readersOf } from "./catalogue/catalogue.ts";
import {
  type DerivedTable,
  type FormattedTable,
  isCustom,
  isView,
  type Layer,
  layerOf,
} from "./catalogue/relations.ts";
import type { Context } from "./context.ts";
import { withCustomTables } from "./custom/index.ts";
import type { Computation } from "./derive/computation.ts";
import { derive } from "./derive/derivation.ts";
import { format } from "./format/formatting.ts";
import type { Merge } from "./format/merge.ts";
import { rejected } from "./format/rejected.ts";
import { migrateTable } from "./migrate.ts";
import { Pace } from "./pace.ts";
import { describeQuarantined, quarantine, releaseQuarantined } from "./raw/life-cycle.ts";
import { checkListNotLost } from "./raw/lost-list.ts";
import type { RawFile } from "./raw/raw-files.ts";
import { NEWEST_DATA, rawFiles } from "./raw/raw-files.ts";
import { BadRawFiles } from "./raw/read-raw.ts";
import { explainFailure } from "./remedies.ts";
import type { Counts, StepReport } from "./report.ts";

/** One step's JavaScript then overlaps with another's SQL. More would only multiply the memory. */
const STEPS_AT_ONCE = 2;
/** A stream's steps are small, and with two at once the last of three would run alone. */
const STREAM_STEPS_AT_ONCE = 3;

const BUILT_LAYERS: readonly Layer[] = ["formatted", "enriched", "usage", "custom"];

/** Where the bulk of the work is done. Either way its result lands in the step's transaction, which is committed here. */
export interface Executor {
  recompute(merge: Merge, ranges: readonly Range[]): Promise<void>;
  compute(computation: Computation, ranges: readonly Range[]): Promise<void>;
}

export const localExecutor: Executor = {
  async recompute(merge, ranges) {
    for (const range of ranges) await merge.recompute(range);
  },
  compute: (computation, ranges) => computation.compute(ranges),
};

export interface UpdateOptions {
  layers?: readonly Layer[];
  /** Only these tables, named as a user names them, and those that read them. */
  tables?: readonly string[] | undefined;
  /** Compute this range of the tables again, whether or not anything changed. Their readers follow as after any change. */
  redo?: Range;
  /** End soon: fill new and edited tables only in part, and let those wait that may. */
  isBounded?: boolean;
  /** Leave out the tables' warnings on what they find in their new rows. */
  skipsReviews?: boolean;
  executor?: Executor;
  onStep?: (report: StepReport) => void;
}

/** Some tables were not brought up to date. All others were, but for those that read them. */
export class UpdateError extends SkysafeError {
  override readonly exitCode: number;

  constructor(readonly failures: ReadonlyMap<string, SkysafeError>) {
    const errors = [...failures.values()];
    super([...new Set(errors.map(messageOf))].join("\n"), { cause: errors[0] });
    this.exitCode = Math.min(...errors.map(({ exitCode }) => exitCode));
  }
}

/** Brings tables up to date, each after its inputs, and compacts their closed hours. */
export async function update(given: Context, options: UpdateOptions = {}): Promise<StepReport[]> {
  const {
    layers = BUILT_LAYERS,
    executor = localExecutor,
    isBounded = false,
    skipsReviews = false,
  } = options;
  const context = layers.includes("custom") ? await withCustomTables(given) : given;
  const { lake, catalogue } = context;
  const named = options.tables && tablesNamed(catalogue, options.tables);
  const chosen = named && [...named, ...readersOf(catalogue, named)];
  const tables = catalogue.tables.filter((table) =>
    chosen
      ? chosen.includes(table.name)
      : layers.includes(table === rawFiles ? "formatted" : (layerOf(table) as Layer)),
  );
  const redoOf = ({ name }: TableSpec): Range[] =>
    options.redo && (named?.includes(name) ?? true) ? [options.redo] : [];
  await checkListNotLost(lake);
  const raw = await lake.snapshot(rawFiles);

  const pace = isBounded ? new Pace(context) : undefined;
  const reports: StepReport[] = [];
  const failures = new Map<string, SkysafeError>(named ? [] : catalogue.custom?.problems);
  /** The tables that failed or wait, and those that read them. */
  const heldBack = new Set<TableSpec>();
  const unlessHeldBack = async (table: TableSpec, work: () => Promise<unknown>): Promise<void> => {
    if (heldBack.has(table)) return;
    await work().catch(async (error) => {
      failures.set(table.name, await explainFailure(context, table, error));
      heldBack.add(table);
    });
  };
  const step = (table: TableSpec, attempt: () => Promise<Counts | "conflict" | undefined>): Promise<void> =>
    unlessHeldBack(table, async () => {
      const started = performance.now();
      const counts = await untilCommitted(table.name, attempt);
      if (!counts) return;
      const report = { table: table.name, ...counts, milliseconds: Math.round(performance.now() - started) };
      reports.push(report);
      pace?.add(counts.written);
      options.onStep?.(report);
    });

  const setAside: RawFile[] = [];
  const formatPastBadFiles = async (table: FormattedTable): Promise<Counts | "conflict" | undefined> => {
    try {
      return await format(context, table, { redo: redoOf(table), recompute: executor.recompute });
    } catch (error) {
      if (!(error instanceof BadRawFiles)) throw error;
      const files = await quarantine(lake, error.reasons);
      setAside.push(...files);
      // With none, another process has changed their entries meanwhile.
      return files.length > 0 ? formatPastBadFiles(table) : "conflict";
    }
  };

  if (raw.version >= 0) {
    const builtIn = tables.filter((table) => !isCustom(table));
    await Promise.all(builtIn.map((table) => unlessHeldBack(table, () => migrateTable(context, table))));

    if (options.redo && catalogue.formatted.some((table) => tables.includes(table)))
      await unlessHeldBack(rawFiles, () => releaseQuarantined(lake, options.redo as Range));

    const done = new Map<TableSpec, Promise<unknown>>();
    // Formatted tables take turns, as they all write to formatted.rejected.
    const formatTurn = pLimit(1);
    for (const table of catalogue.formatted.filter((each) => tables.includes(each)))
      done.set(
        table,
        formatTurn(step, table, () => formatPastBadFiles(table)),
      );
    const deriveTurn = pLimit(context.isStream ? STREAM_STEPS_AT_ONCE : STEPS_AT_ONCE);
    const allDone = (some: readonly TableSpec[]): Promise<unknown> =>
      Promise.all(some.map((each) => done.get(each)));
    const isPostponed = async (table: DerivedTable): Promise<boolean> => {
      if (!pace || !table.code.mayWait) return false;
      // What cannot wait goes first, and shows how busy the run is.
      const later = [table.name, ...readersOf(catalogue, [table.name])];
      await allDone(builtIn.filter(({ name }) => !later.includes(name)));
      return pace.postpones(table).catch(() => false);
    };
    for (const table of catalogue.derived.filter((each) => tables.includes(each))) {
      // However slow a user's table is, it must not keep a built-in one waiting.
      const before = [
        ...table.inputs.map((input) => done.get(input.table)),
        isCustom(table) && allDone(builtIn),
      ];
      const attempt = () =>
        derive(context, table, {
          redo: redoOf(table),
          isBounded,
          skipsReview: skipsReviews,
          compute: executor.compute,
        });
      done.set(
        table,
        Promise.all(before).then(async () =>
          table.inputs.some((input) => heldBack.has(input.table)) || (await isPostponed(table))
            ? void heldBack.add(table)
            : deriveTurn(step, table, attempt),
        ),
      );
    }
    await Promise.all(done.values());

    const newest = raw.mark(NEWEST_DATA) ?? 0;
    for (const table of tables)
      await unlessHeldBack(table, async () =>
        compact(lake.table(table), newest, await pace?.settling(table, newest)),
      );
  }
  if (setAside.length > 0)
    failures.set(rawFiles.name, new SkysafeError(describeQuarantined(setAside).join("\n")));
  if (failures.size > 0) throw new UpdateError(failures);
  return reports;
}

function tablesNamed(catalogue: Catalogue, names: readonly string[]): string[] {
  return names.flatMap((name) => {
    const relation = findRelation(catalogue, name);
    if (relation === rejected) return catalogue.formatted.map((table) => table.name);
    if (computedTable(catalogue, relation.name)) return relation.name;
    const why = isView(relation) ? "is a view, which stores nothing" : "is not computed from other tables";
    throw new InputError(`${relation.name} ${why}, so it cannot be rebuilt.`);
  });
}
