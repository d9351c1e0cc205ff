import { extentOf, rowsOf } from "../../lake/delta/actions.ts";
import type { Snapshot } from "../../lake/delta/snapshot.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import {
  ALL_TIME,
  align,
  coalesce,
  contains,
  intersect,
  isEmpty,
  overlaps,
  type Range,
  subtract,
  widen,
} from "../../lake/range.ts";
import { type Edits, Transaction } from "../../lake/transaction.ts";
import { ceilTo, floorTo, HOUR, isoTime } from "../../time.ts";
import { isIncremental } from "../catalogue/declare.ts";
import type { DerivedTable, Input } from "../catalogue/relations.ts";
import { clipSpans, planChunks, type Span } from "../chunks.ts";
import type { Context } from "../context.ts";
import { openPart, ruleParameters } from "../context.ts";
import {
  type Cursor,
  cursorOn,
  expiredPast,
  isBehind,
  marksOf,
  restoredMark,
  rowChanges,
} from "../cursor.ts";
import type { Counts } from "../report.ts";
import type { Slice } from "./job.ts";
import { jobOn, prepareQuery, reachOf } from "./job.ts";

type ReadInput = Input & Cursor;

/** What was computed for some partitions of a table, as plain data for the process that commits. */
export interface PartialResult {
  edits: Edits;
  changed: Range[];
  counts: Counts;
}

/** One attempt to bring a derived table up to date: compute the ranges that changed, and replace them. */
export class Derivation {
  readonly #changed: Range[] = [];
  readonly #counts: Counts = { read: 0, written: 0 };
  #isShared = false;

  private constructor(
    readonly context: Context,
    readonly table: DerivedTable,
    readonly transaction: Transaction,
    readonly inputs: ReadInput[],
    readonly modelVersion: number | undefined,
  ) {}

  static async begin(context: Context, table: DerivedTable): Promise<Derivation> {
    const { lake } = context;
    const transaction = await Transaction.begin(lake.table(table));
    const inputs = await Promise.all(
      table.inputs.map(async (input) => ({
        ...input,
        ...(await cursorOn(lake, transaction.base, input.table)),
      })),
    );
    return new Derivation(context, table, transaction, inputs, await table.code.model?.newestVersion?.(lake));
  }

  /** For computing a partial, on the versions that the committing process has chosen. */
  static on(
    context: Context,
    table: DerivedTable,
    transaction: Transaction,
    cursors: readonly Cursor[],
    modelVersion?: number,
  ): Derivation {
    const inputs = table.inputs.map((input, index) => ({ ...input, ...(cursors[index] as Cursor) }));
    return new Derivation(context, table, transaction, inputs, modelVersion);
  }

  get partial(): PartialResult {
    return { edits: this.transaction.edits, changed: coalesce(this.#changed), counts: this.#counts };
  }

  /** Takes in partitions that were computed, and reviewed, elsewhere. */
  async absorb({ edits, changed, counts }: PartialResult): Promise<void> {
    await this.transaction.apply(edits);
    for (const range of changed) this.#changed.push(range);
    this.#counts.read += counts.read;
    this.#counts.written += counts.written;
    this.#isShared = true;
  }

  get isBehind(): boolean {
    return this.inputs.some(isBehind);
  }

  get hasInput(): boolean {
    return this.#driver.lastChange() >= 0;
  }

  get #driver(): Snapshot {
    return ((this.inputs.find(({ table }) => table === this.table.rowsFrom) ?? this.inputs[0]) as ReadInput)
      .input;
  }

  get #grain(): number {
    return this.table.grain;
  }

  /** The ranges whose rows can depend on input that the table has not read. */
  async stale(): Promise<Range[]> {
    const stale = await Promise.all(
      this.inputs.filter(isBehind).map(async ({ input, read, lookBack = 0, lookAhead = 0 }) => {
        const changes = read < 0 ? undefined : await input.changesSince(read);
        const ranges = changes?.flatMap((change) => change.ranges) ?? [ALL_TIME];
        return ranges.map((range) => {
          const reached = widen(range, lookAhead, lookBack);
          return this.table.readsOwnHour ? { ...reached, to: ceilTo(reached.to, HOUR) } : reached;
        });
      }),
    );
    return stale.flat();
  }

  /** Where, in the ranges, there are rows to compute or to remove. */
  async spans(ranges: readonly Range[]): Promise<Span[]> {
    const spans: Span[][] = [];
    for (const range of coalesce(ranges.map((each) => align(each, this.#grain)))) {
      const [driving, own] = await Promise.all([this.#driver.files(range), this.transaction.files(range)]);
      const candidates = [...driving, ...own.map((file) => ({ ...file, rows: 0 }))];
      for (const part of subtract(range, this.#sealed(own))) spans.push(clipSpans(candidates, part));
    }
    return spans.flat();
  }

  async compute(ranges: readonly Range[]): Promise<void> {
    const { table, context } = this;
    if (ranges.length === 0) return;
    if (!isIncremental(table)) {
      const { to } = this.#driver.totals.span;
      const newest = typeof table.newest === "string" ? ruleParameters(context)[table.newest] : table.newest;
      const range = newest === undefined ? ALL_TIME : { from: to - Number(newest), to };
      return this.#computeChunk(
        { ...range, rows: rowsOf(clipSpans(await this.#driver.files(range), range)) },
        ALL_TIME,
      );
    }
    const planned = await planChunks(await this.spans(ranges), {
      table,
      grain: this.#grain,
      budget: context.settings.engine.chunk_rows,
      mayBridge: async (gap) =>
        (await this.#driver.files(gap)).length + (await this.transaction.files(gap)).length === 0,
    });
    // A chunk can reach over sealed rows, between two spans that are not.
    const chunks: Span[] = [];
    for (const chunk of planned) {
      for (const part of subtract(chunk, this.#sealed(await this.transaction.files(chunk))))
        chunks.push(...clipSpans([chunk], part));
    }
    // Files that go whole are dropped unread, even where several chunks share one.
    for (const range of coalesce(chunks)) {
      const remove = (await this.transaction.files(range)).filter((file) => contains(range, file));
      await this.transaction.apply({ add: [], remove });
      for (const file of remove) this.#changed.push(extentOf(file));
    }
    for (const [index, chunk] of chunks.entries()) {
      await this.#computeChunk(chunk, { from: chunk.from, to: chunk.to });
      context.log.progress(table.name, index + 1, chunks.length);
    }
  }

  /** `redone` are the ranges that were computed whether or not their input had changed. */
  async commit(redone: readonly Range[]): Promise<Counts | "conflict"> {
    const hasAllInput = this.inputs.every(({ input }) => isEmpty(expiredPast(input)));
    const marks = {
      ...marksOf(this.inputs),
      ...(hasAllInput && restoredMark(this.transaction.base, redone)),
    };
    const outcome = await this.transaction.commit({
      operation: "WRITE",
      marks,
      changes: rowChanges(this.#changed),
    });
    if (outcome === "conflict") return outcome;
    if (!this.#isShared) await this.review();
    return { read: Math.round(this.#counts.read), written: this.#counts.written };
  }

  async review(): Promise<void> {
    const { review } = this.table.code;
    // Only the newest stretch: one late file must not have the years since read.
    const newest = coalesce(this.#changed, HOUR).at(-1);
    if (!review || !newest) return;
    const { context, transaction, table } = this;
    await context.lake.withWorkspace(async (workspace) => {
      for (const slice of [...this.#shown(newest), { table: transaction, range: newest }])
        await workspace.mount(slice.table, slice.range);
      await review(jobOn(context, workspace, table, newest));
    });
  }

  async #computeChunk(chunk: Span, replaced: Range): Promise<void> {
    const { context, table, transaction } = this;
    const range = { from: chunk.from, to: chunk.to };
    const hadRows = (await transaction.files(replaced)).length > 0;
    let written = 0;
    if (await this.#lacksInput(range)) await transaction.clear(replaced);
    else {
      const shown = this.#shown(range);
      if (table.readsOwnHour)
        shown.push({ table: transaction, range: { from: floorTo(range.from, HOUR), to: range.from } });
      const work = async (workspace: Workspace): Promise<number> => {
        const query = await prepareQuery(
          context,
          jobOn(context, workspace, table, range, this.modelVersion),
          table,
          shown,
        );
        const open = !isIncremental(table) ? undefined : openPart(context, range, this.#grain);
        return transaction.replace(workspace, replaced, query, open);
      };
      written = await context.lake.withWorkspace(work, {
        rows: chunk.rows,
        keepAs: context.isStream ? table.name : undefined,
      });
    }
    if (hadRows || written > 0) this.#changed.push(replaced);
    this.#counts.read += chunk.rows;
    this.#counts.written += written;
  }

  async #lacksInput(range: Range): Promise<boolean> {
    for (const each of this.inputs.filter(({ table }) => table === this.table.requires)) {
      if ((await each.input.files(reachOf(each, range))).length === 0) return true;
    }
    return false;
  }

  #shown(range: Range): Slice[] {
    return this.inputs.map((each) => ({ table: each.input, range: reachOf(each, range) }));
  }

  /** Rows whose input has expired can never be computed again, so they stay as they are. */
  #sealed(own: readonly Range[]): Range[] {
    const horizons = this.inputs.map(({ input, lookBack = 0 }) => {
      const expired = expiredPast(input);
      return isEmpty(expired) ? expired.to : ceilTo(expired.to + lookBack, HOUR);
    });
    const past = { from: ALL_TIME.from, to: Math.max(...horizons) };
    const sealed = own
      .filter((file) => overlaps(file, past))
      .map((file) => intersect(align(file, this.#grain), past));
    if (sealed.length > 0) {
      this.context.log.warn(
        `${this.table.name} keeps the rows that it has before ${isoTime(past.to)}: retention has removed their input.`,
      );
    }
    return sealed;
  }
}
