import { extentOf, rowsOf } from "../../lake/delta/actions.ts";
import type { Snapshot } from "../../lake/delta/snapshot.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { ALL_TIME, clip, coalesce, contains, type Range, subtract } from "../../lake/range.ts";
import type { Transaction } from "../../lake/transaction.ts";
import { floorTo, HOUR, isoTime } from "../../time.ts";
import { isIncremental, reachOf } from "../catalogue/declare.ts";
import type { DerivedTable } from "../catalogue/relations.ts";
import { type ChunkRules, clipSpans, isThin, planChunks, type Span } from "../chunks.ts";
import { type Context, ruleParameters } from "../context.ts";
import { expiredPast, frozenBefore, hasExpired } from "../expiry.ts";
import { wholeGrains } from "../grain.ts";
import { presentRange } from "../present.ts";
import type { Counts } from "../report.ts";
import { defineViews } from "../views.ts";
import { jobOn, prepareQuery, slicesOf } from "./job.ts";
import { drivingInputs, type InputAt, inputSpans } from "./ranges.ts";
import { withTimesChecked } from "./strays.ts";

/** Computes ranges of a derived table into a transaction, from fixed versions of its inputs. It commits nothing. */
export class Computation {
  readonly counts: Counts = { read: 0, written: 0 };
  /** Other processes have computed, and reviewed, the rows. */
  isDistributed = false;

  constructor(
    readonly context: Context,
    readonly table: DerivedTable,
    readonly transaction: Transaction,
    readonly inputs: readonly InputAt[],
    readonly modelVersion: number | undefined,
  ) {}

  get chunkRules(): ChunkRules {
    const { table, context } = this;
    // A chunk that is shorter than its reach would mostly read what the next one reads again.
    const reaches = drivingInputs(table, table.inputs).map(({ lookBack, lookAhead }) => lookBack + lookAhead);
    const shortest = Math.max(0, ...reaches);
    const { grain, timezone } = table;
    return { table, grain, timezone, budget: context.settings.engine.chunk_rows, shortest };
  }

  /** Rows before this time cannot be computed again, as retention has removed their input. */
  get frozenBefore(): number {
    if (isIncremental(this.table)) return frozenBefore(this.table, this.inputs);
    const driver = this.#snapshotDriver;
    // A table of the present stays as it is until newer data comes than what has expired.
    const isFrozen = driver && hasExpired(driver) && driver.totals.span.to <= expiredPast(driver).to;
    return isFrozen ? ALL_TIME.to : ALL_TIME.from;
  }

  get #snapshotDriver(): Snapshot | undefined {
    const { newest, rowsFrom, code } = this.table;
    const inputs = this.inputs.map(({ input }) => input);
    const driver = code.rowsFrom?.(this.context.settings, inputs) ?? rowsFrom;
    return newest === undefined ? undefined : this.inputs.find(({ table }) => table === driver)?.input;
  }

  /** Where, in the ranges, there are rows to compute or to remove. */
  async spans(ranges: readonly Range[]): Promise<Span[]> {
    const spans: Span[][] = [];
    for (const range of coalesce(ranges.map((each) => wholeGrains(each, this.table)))) {
      const [driving, own] = await Promise.all([
        inputSpans(this.table, this.inputs, range),
        this.transaction.files(range),
      ]);
      const candidates = [...driving, ...own.map((file) => ({ ...file, rows: 0 }))];
      for (const part of subtract(range, this.#frozen(own))) spans.push(clipSpans(candidates, part));
    }
    return spans.flat();
  }

  async compute(ranges: readonly Range[]): Promise<void> {
    const { table, context, transaction } = this;
    if (ranges.length === 0) return;
    if (!isIncremental(table)) return this.#computeWhole();
    const planned = await planChunks(await this.spans(ranges), {
      ...this.chunkRules,
      mayBridge: (gap) => this.#isThin(gap),
    });
    // A chunk can reach over frozen rows, between two spans that are not.
    const chunks: Span[] = [];
    for (const chunk of planned) {
      for (const part of subtract(chunk, this.#frozen(await transaction.files(chunk))))
        chunks.push(...clipSpans([chunk], part));
    }
    // Files that go whole are dropped unread, even where several chunks share one.
    for (const range of coalesce(chunks)) {
      const remove = (await transaction.files(range)).filter((file) => contains(range, file));
      await transaction.apply({ add: [], remove, changed: remove.map(extentOf) });
    }
    for (const [index, chunk] of chunks.entries()) {
      await this.#computeChunk(chunk, { from: chunk.from, to: chunk.to });
      context.log.progress(table.name, index + 1, chunks.length);
    }
  }

  /** Lets the table's code warn the user of what it finds in the new rows. */
  async review(computed: readonly Range[]): Promise<void> {
    const { context, transaction, table } = this;
    // Only the newest stretch: one late file must not have the years since read.
    const newest = coalesce(computed, HOUR).at(-1);
    if (!table.code.review || !newest) return;
    await context.lake.withWorkspace(async (workspace) => {
      for (const slice of [...slicesOf(this.inputs, newest), { table: transaction, range: newest }])
        await workspace.mount(slice.table, slice.range);
      await defineViews(context, workspace, table.views);
      await table.code.review?.(jobOn(context, workspace, table, newest));
    });
  }

  async #computeWhole(): Promise<void> {
    if (this.frozenBefore > ALL_TIME.from) return;
    const driver = this.#snapshotDriver;
    const { newest } = this.table;
    const length = Number(typeof newest === "string" ? ruleParameters(this.context)[newest] : newest);
    const range = driver ? await presentRange(this.context.lake, driver, length) : ALL_TIME;
    const read = driver
      ? clipSpans(await driver.files(range), range)
      : this.inputs.map(({ input }) => input.totals);
    return this.#computeChunk({ ...range, rows: rowsOf(read) }, ALL_TIME);
  }

  async #computeChunk(chunk: Span, replaced: Range): Promise<void> {
    const { context, table, transaction } = this;
    const range = { from: chunk.from, to: chunk.to };
    const hadRows = (await transaction.files(replaced)).length > 0;
    let written = 0;
    if (await this.#lacksInput(range)) await transaction.clear(replaced);
    else {
      const slices = slicesOf(this.inputs, range);
      if (table.readsOwnHour)
        slices.push({ table: transaction, range: { from: floorTo(range.from, HOUR), to: range.from } });
      const work = async (workspace: Workspace): Promise<number> => {
        const job = jobOn(context, workspace, table, range, this.modelVersion);
        const query = await withTimesChecked(job, table, await prepareQuery(context, job, table, slices));
        return transaction.replace(workspace, replaced, query);
      };
      written = await context.lake.withWorkspace(work, { rows: chunk.rows });
    }
    if (hadRows || written > 0) transaction.changed.push(replaced);
    this.counts.read += chunk.rows;
    this.counts.written += written;
  }

  async #isThin(gap: Range): Promise<boolean> {
    for (const each of drivingInputs(this.table, this.inputs))
      if (!(await isThin(each.input, reachOf(each, gap)))) return false;
    return isThin(this.transaction, gap);
  }

  async #lacksInput(range: Range): Promise<boolean> {
    const required = this.inputs.find(({ table }) => table === this.table.requires);
    return required !== undefined && (await required.input.files(reachOf(required, range))).length === 0;
  }

  /** Rows whose input has expired can never be computed again, so they stay as they are. */
  #frozen(own: readonly Range[]): Range[] {
    const past = { from: ALL_TIME.from, to: this.frozenBefore };
    const grains = own.map((file) => wholeGrains(file, this.table));
    const frozen = clip(grains, past);
    if (frozen.length > 0) {
      this.context.log.warn(
        `${this.table.name} keeps the rows that it has before ${isoTime(past.to)}: retention has removed their input.`,
      );
    }
    return frozen;
  }
}
