import { InputError, messageOf, SkysafeError } from "../errors.ts";
import { compact } from "../lake/compact.ts";
import type { Range } from "../lake/range.ts";
import { untilCommitted } from "../lake/retry.ts";
import type { TableSpec } from "../lake/table-spec.ts";
import { MINUTE } from "../time.ts";
import { type Catalogue, computedTable, findRelation, readersOf } from "./catalogue/catalogue.ts";
import {
  builtWith,
  type ComputedTable,
  type FormattedTable,
  isCopied,
  isCustom,
  isDerived,
  isView,
  type Layer,
} from "./catalogue/relations.ts";
import type { Context } from "./context.ts";
import { copy } from "./custom/copies.ts";
import { withCustomTables } from "./custom/index.ts";
import { derive } from "./derive/derivation.ts";
import { localExecutor, type WorkOptions } from "./executor.ts";
import { format } from "./format/formatting.ts";
import { migrateTable } from "./migrate.ts";
import { inOrder } from "./order.ts";
import { describeQuarantined, quarantine, releaseQuarantined } from "./raw/life-cycle.ts";
import { checkListNotLost } from "./raw/lost-list.ts";
import { NEWEST_DATA, type RawFile, rawFiles, rejected } from "./raw/raw-files.ts";
import { BadRawFiles } from "./raw/read-raw.ts";
import { explainFailure } from "./remedies.ts";
import type { Counts, StepReport } from "./report.ts";

/** Late reports rewrite the end of an hour for a while, which costs more once its files are merged. */
const SETTLING = 30 * MINUTE;
/** A bounded run that has merged this share of a chunk leaves further hours, unless they are overdue. */
const LARGE_MERGE = 0.2;
const OVERDUE = 50 * MINUTE;

/** With two tables at once, a backfill ends on one core. In a short run, a third only adds memory. */
const AT_ONCE = { bounded: 2, unbounded: 3 };

const BUILT_LAYERS: readonly Layer[] = ["formatted", "enriched", "usage", "custom"];

export interface UpdateOptions extends WorkOptions {
  layers?: readonly Layer[];
  /** Only these tables, named as a user names them, and those that read them. */
  tables?: readonly string[] | undefined;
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
  const { layers = BUILT_LAYERS } = options;
  const context = layers.includes("custom") ? await withCustomTables(given) : given;
  return new Update(context, layers, options).run();
}

type Attempt = Promise<Counts | "conflict" | undefined>;

class Update {
  /** The tables that the options name. Without any, whole layers are updated. */
  readonly #named: string[] | undefined;
  readonly #tables: TableSpec[];
  /** The tables that failed or rest, and those that read them. */
  readonly #heldBack = new Set<TableSpec>();
  readonly #failures: Map<string, SkysafeError>;
  readonly #quarantined: RawFile[] = [];
  readonly #reports: StepReport[] = [];

  constructor(
    readonly context: Context,
    layers: readonly Layer[],
    readonly options: UpdateOptions,
  ) {
    const { catalogue } = context;
    const named = options.tables && tablesNamed(catalogue, options.tables);
    const chosen = named && [...named, ...readersOf(catalogue, named)];
    this.#named = named;
    this.#tables = catalogue.tables.filter(
      (table) => chosen?.includes(table.name) ?? layers.includes(builtWith(table)),
    );
    this.#failures = new Map(named ? [] : catalogue.custom?.problems);
  }

  async run(): Promise<StepReport[]> {
    const { context } = this;
    await checkListNotLost(context.lake);
    for (const table of this.#tables.filter(isCopied))
      await this.#step(table, () => copy(context, table, this.#named?.includes(table.name) === true));
    const raw = await context.lake.snapshot(rawFiles);
    if (raw.version >= 0) {
      const builtIn = this.#tables.filter((table) => !isCustom(table));
      await Promise.all(
        builtIn.map((table) => this.#unlessHeldBack(table, () => migrateTable(context, table))),
      );
      const { redo } = this.options;
      if (redo && context.catalogue.formatted.some((table) => this.#tables.includes(table)))
        await this.#unlessHeldBack(rawFiles, () => releaseQuarantined(context.lake, redo));
      const atOnce = AT_ONCE[this.options.isBounded ? "bounded" : "unbounded"];
      await inOrder(context.catalogue, this.#tables, atOnce, (table) => this.#update(table));
      await this.#compact(raw.mark(NEWEST_DATA) ?? 0);
    }
    if (this.#quarantined.length > 0)
      this.#failures.set(rawFiles.name, new SkysafeError(describeQuarantined(this.#quarantined).join("\n")));
    if (this.#failures.size > 0) throw new UpdateError(this.#failures);
    return this.#reports;
  }

  async #update(table: ComputedTable): Promise<void> {
    if (!isDerived(table)) return this.#step(table, () => this.#formatPastBadFiles(table));
    const isLeft =
      table.inputs.some((input) => this.#heldBack.has(input.table)) ||
      (this.options.isBounded && (await table.code.rests?.(this.context, table).catch(() => false)));
    if (isLeft) this.#heldBack.add(table);
    else await this.#step(table, () => derive(this.context, table, this.#redoOf(table), this.options));
  }

  async #formatPastBadFiles(table: FormattedTable): Attempt {
    const { context } = this;
    try {
      return await format(context, table, this.#redoOf(table), this.options.executor ?? localExecutor);
    } catch (error) {
      if (!(error instanceof BadRawFiles)) throw error;
      const files = await quarantine(context.lake, error.reasons);
      this.#quarantined.push(...files);
      // With none, another process has changed their entries meanwhile.
      return files.length > 0 ? this.#formatPastBadFiles(table) : "conflict";
    }
  }

  async #compact(newest: number): Promise<void> {
    const { lake, settings } = this.context;
    let merged = 0;
    for (const table of this.#tables) {
      await this.#unlessHeldBack(table, async () => {
        const hasMergedMuch = merged >= LARGE_MERGE * settings.engine.chunk_rows;
        const settling = this.options.isBounded ? (hasMergedMuch ? OVERDUE : SETTLING) : 0;
        merged += await compact(lake.table(table), newest, settling);
      });
    }
  }

  #step(table: TableSpec, attempt: () => Attempt): Promise<void> {
    return this.#unlessHeldBack(table, async () => {
      const started = performance.now();
      const counts = await untilCommitted(table.name, attempt);
      if (!counts) return;
      const report = { table: table.name, ...counts, milliseconds: Math.round(performance.now() - started) };
      this.#reports.push(report);
      this.options.onStep?.(report);
    });
  }

  async #unlessHeldBack(table: TableSpec, work: () => Promise<unknown>): Promise<void> {
    if (this.#heldBack.has(table)) return;
    await work().catch(async (error) => {
      this.#failures.set(table.name, await explainFailure(this.context, table, error));
      this.#heldBack.add(table);
    });
  }

  #redoOf({ name }: TableSpec): Range[] {
    const { redo } = this.options;
    return redo && (this.#named?.includes(name) ?? true) ? [redo] : [];
  }
}

function tablesNamed(catalogue: Catalogue, names: readonly string[]): string[] {
  return names.flatMap((name) => {
    const relation = findRelation(catalogue, name);
    if (relation === rejected) return catalogue.formatted.map((table) => table.name);
    if (isCopied(relation) || computedTable(catalogue, relation.name)) return relation.name;
    const why = isView(relation) ? "is a view, which stores nothing" : "is not computed from other tables";
    throw new InputError(`${relation.name} ${why}, so it cannot be rebuilt.`);
  });
}
