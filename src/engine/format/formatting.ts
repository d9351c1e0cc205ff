import { SkysafeError } from "../../errors.ts";
import { extentOf, rowsOf } from "../../lake/delta/actions.ts";
import { literal, selectFiles, startsIn } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import {
  ALL_TIME,
  align,
  coalesce,
  contains,
  hull,
  instant,
  intersect,
  type Range,
  subtract,
} from "../../lake/range.ts";
import { localFiles } from "../../lake/table-view.ts";
import { Transaction } from "../../lake/transaction.ts";
import { MINUTE } from "../../time.ts";
import type { FormattedTable } from "../catalogue/relations.ts";
import { clipSpans, planChunks, type Span } from "../chunks.ts";
import type { Context } from "../context.ts";
import { openPart } from "../context.ts";
import {
  type Cursor,
  cursorOn,
  EXPIRED_BEFORE,
  expiredPast,
  isBehind,
  marksOf,
  restoredMark,
  rowChanges,
  unreadChanges,
} from "../cursor.ts";
import type { PartialResult } from "../derive/computation.ts";
import { provenanceOf, recomputable } from "../provenance/history.ts";
import { findRawFiles, type RawChange, type RawFile, rawFiles, spanOf } from "../raw/raw-files.ts";
import type { Counts } from "../report.ts";
import {
  inBatches,
  lasting,
  listedSource,
  loadCandidates,
  type Minute,
  minutesOf,
  withoutDuplicates,
} from "./candidates.ts";
import { rejected } from "./rejected.ts";
import { RejectsTransaction } from "./rejects-transaction.ts";

export interface FormattedPartialResult extends PartialResult {
  rejects: Omit<PartialResult, "counts">;
}

/**
 * One attempt to bring a formatted table up to date. New raw files are merged with the rows that their
 * minutes already hold; only a correction or a rebuild reads old raw files again.
 */
export class Formatting {
  readonly changed: Range[] = [];
  readonly counts = { read: 0, written: 0, duplicates: 0, rejected: 0 };
  #expiry: Record<string, number> = {};
  #recomputed: Range[] = [];

  private constructor(
    readonly context: Context,
    readonly table: FormattedTable,
    readonly transaction: Transaction,
    readonly rejects: RejectsTransaction,
    readonly cursor: Cursor,
    readonly rejectsCursor: Cursor,
  ) {}

  static async begin(context: Context, table: FormattedTable): Promise<Formatting> {
    const { lake } = context;
    const [transaction, rejects] = await Promise.all([
      Transaction.begin(lake.table(table)),
      Transaction.begin(lake.table(rejected)),
    ]);
    // Asking for each may move this process to a newer raw.files, so the one that counts is asked last.
    const { read, readId } = await cursorOn(lake, rejects.base, rawFiles, table.shape.name);
    const cursor = await cursorOn(lake, transaction.base, rawFiles, table.shape.name);
    return new Formatting(
      context,
      table,
      transaction,
      new RejectsTransaction(context, table, rejects),
      cursor,
      {
        ...cursor,
        read,
        readId,
      },
    );
  }

  /**
   * For computing a partial, on the versions that the committing process has chosen. Shares of one day have
   * the same files of rejects, so a share sees none: it only adds some, after they were cleared over there.
   */
  static async on(
    context: Context,
    table: FormattedTable,
    transaction: Transaction,
    raw: Cursor,
  ): Promise<Formatting> {
    const rejects = context.lake.table(rejected);
    const empty = new Transaction(rejects, await rejects.atVersion(-1));
    return new Formatting(
      context,
      table,
      transaction,
      new RejectsTransaction(context, table, empty),
      raw,
      raw,
    );
  }

  get partial(): FormattedPartialResult {
    const rejects = { edits: this.rejects.transaction.edits, changed: coalesce(this.rejects.changed) };
    return { edits: this.transaction.edits, changed: coalesce(this.changed), counts: this.counts, rejects };
  }

  /** Takes in partitions that were recomputed elsewhere. */
  async absorb({ edits, changed, counts, rejects }: FormattedPartialResult): Promise<void> {
    await this.transaction.apply(edits);
    await this.rejects.transaction.apply(rejects.edits);
    for (const range of changed) this.changed.push(range);
    for (const range of rejects.changed) this.rejects.changed.push(range);
    for (const name of ["read", "written", "duplicates", "rejected"] as const)
      this.counts[name] += counts[name] ?? 0;
  }

  get isBehind(): boolean {
    return isBehind(this.cursor);
  }

  /** Takes in what `raw.files` has gained, and reads the `redo` ranges again from their raw files. */
  async update(redo: readonly Range[], recompute: (ranges: Range[]) => Promise<void>): Promise<void> {
    const { input, read, topic } = this.cursor;
    const latest = input.lastChange(topic);
    if (read > latest && redo.length === 0) {
      throw new SkysafeError(
        `raw.files is older than ${this.table.name}, as after restoring a backup. "skysafe rebuild" accepts that, ` +
          "and removes the rows of the files that it no longer lists: ingest those again afterwards.",
      );
    }
    // The log of a table that was deleted would lead to files that have expired since.
    const isLogUsable = read <= latest && (read >= 0 || input.mark(EXPIRED_BEFORE) === undefined);
    const changes = isLogUsable ? await unreadChanges(this.cursor) : undefined;
    // A feed can give the same bytes at two times.
    const entryOf = (file: RawFile): string => `${file.raw_id} ${file.data_from}`;
    const listed = new Map<string, RawFile>();
    const withdrawn: RawFile[] = [];
    for (const { detail } of (changes ?? []) as { detail: RawChange }[]) {
      for (const file of detail.withdrawn) listed.delete(entryOf(file));
      for (const file of detail.listed) listed.set(entryOf(file), file);
      withdrawn.push(...detail.withdrawn);
    }
    for (const file of withdrawn) {
      // Even if it has no rejects to drop, a correction must stop a slower writer from filing the old ones.
      this.rejects.changed.push(instant(file.data_from));
      await this.#warnIfStuck(file);
    }
    const whole = (range: Range): Range => (this.table.time ? align(range, MINUTE) : ALL_TIME);
    const ranges = changes ? coalesce([...redo, ...withdrawn.map(spanOf)].map(whole)) : [ALL_TIME];
    await recompute(ranges);
    this.#recomputed = ranges;
    this.#expiry = await this.#expiryAfter(ranges);
    const unread = [...listed.values()].filter((file) => subtract(spanOf(file), ranges).length > 0);
    await this.#merge(
      unread.sort((a, b) => a.data_from - b.data_from),
      ALL_TIME,
    );
  }

  /** The listed files of this table's shape that touch a range. */
  rawFiles(range: Range): Promise<RawFile[]> {
    return findRawFiles(
      this.context.lake,
      this.cursor.input,
      range,
      `shape = ${literal(this.table.shape.name)}`,
    );
  }

  /** Replaces a range with what its raw files give. What came from expired files stays. */
  async recompute(range: Range): Promise<void> {
    const files = await this.rawFiles(range);
    const expired = files.filter((file) => file.is_expired);
    for (const part of subtract(range, expired.map(spanOf))) {
      for (const file of await this.transaction.files(part)) {
        this.changed.push({
          from: Math.max(file.from, part.from),
          to: this.table.until ? file.until : Math.min(file.to, part.to),
        });
      }
      await this.transaction.clear(part);
    }
    await this.rejects.clear(range, files);
    await this.#merge(
      files.filter((file) => !file.is_expired),
      range,
    );
  }

  /** Rejects go first: if the table's commit is then lost, the next attempt replaces them. */
  async commit(): Promise<Counts | "conflict"> {
    if ((await this.rejects.commit(marksOf([this.rejectsCursor]))) === "conflict") {
      this.transaction.table.forget();
      return "conflict";
    }
    const marks = { ...marksOf([this.cursor]), ...this.#expiry };
    const { context, table, transaction } = this;
    const provenance = await provenanceOf(context, table, transaction.base);
    const { properties } = provenance.after(
      this.#recomputed,
      await recomputable(context, table, transaction.base),
    );
    const outcome = await transaction.commit({
      operation: "WRITE",
      marks,
      properties,
      changes: rowChanges(this.changed),
    });
    return outcome === "conflict" ? outcome : this.counts;
  }

  /** Works out, for the later layers, which rows the table lacks for good once the ranges are recomputed. */
  async #expiryAfter(ranges: readonly Range[]): Promise<Record<string, number>> {
    const restored = restoredMark(this.transaction.base, ranges);
    if (this.cursor.input.mark(EXPIRED_BEFORE) === undefined) return restored;
    const isNew = this.cursor.read < 0;
    if (!isNew && Object.keys(restored).length === 0) return {};
    const expired = (await this.rawFiles(expiredPast(this.cursor.input))).filter((file) => file.is_expired);
    if (expired.length === 0) return restored;
    return isNew ? { [EXPIRED_BEFORE]: hull(expired.map(spanOf)).to } : {};
  }

  async #warnIfStuck(withdrawn: RawFile): Promise<void> {
    if (!(await this.rawFiles(spanOf(withdrawn))).some((file) => file.is_expired)) return;
    this.context.log.warn(
      `Some rows from the earlier reading of ${withdrawn.origin} stay in ${this.table.name}: ` +
        "they lie among rows whose raw files have expired. Ingest those files again, then rebuild.",
    );
  }

  /** Merges in the files' records that fall within `clip`. */
  async #merge(files: readonly RawFile[], clip: Range): Promise<void> {
    const { context, table, counts } = this;
    const budget = context.settings.engine.chunk_rows;
    const batches = inBatches(files, budget);
    for (const [index, batch] of batches.entries()) {
      const rows = batch.reduce((sum, file) => sum + file.records, 0);
      // A batch that goes through in parts leaves files that must not stay.
      const keepAs = context.isStream && rows <= budget ? table.name : undefined;
      await context.lake.withWorkspace((workspace) => this.#mergeBatch(workspace, batch, clip), {
        rows,
        keepAs,
      });
      counts.read = counts.written + counts.duplicates + counts.rejected;
      context.log.progress(table.name, index + 1, batches.length);
    }
  }

  async #mergeBatch(workspace: Workspace, batch: RawFile[], clip: Range): Promise<void> {
    const { context, table } = this;
    const source = listedSource(context, table, batch);
    const { records, refused } = await loadCandidates(context, workspace, table, source);
    const minutes = await minutesOf(workspace, table, "from candidates where reason is null");
    const merge = (): Promise<void> => this.#mergeMinutes(workspace, minutes, clip);
    if (records === rowsOf(minutes)) return merge();
    await workspace.together(merge, async (beside) => {
      this.counts.rejected += await this.rejects.file(beside, refused, batch, clip);
    });
  }

  async #mergeMinutes(workspace: Workspace, minutes: Minute[], clip: Range): Promise<void> {
    const { table } = this;
    const budget = this.context.settings.engine.chunk_rows;
    const mayBridge = async (gap: Range) => (await this.transaction.files(gap)).length === 0;
    const chunks = table.time
      ? await planChunks(clipSpans(minutes, clip), { table, grain: MINUTE, budget, mayBridge })
      : minutes;
    for (const chunk of chunks) {
      const inChunk = minutes.filter(({ from }) => from >= chunk.from && from < chunk.to);
      await this.#mergeChunk(workspace, { ...intersect(chunk, clip), rows: rowsOf(inChunk) }, inChunk);
    }
  }

  async #mergeChunk(workspace: Workspace, chunk: Span, minutes: Minute[]): Promise<void> {
    const { table, transaction, counts } = this;
    const inChunk = startsIn(table, chunk);
    const offered = `select * exclude (staged_id, reason), true as is_new from candidates where reason is null and ${inChunk}`;
    const open = table.partition === "hour" ? openPart(this.context, chunk, MINUTE) : undefined;
    let written: number;
    const present = await transaction.files(chunk);
    // The key holds the time, so rows that are later than all those present repeat none of them.
    if (present.every((file) => contains({ from: chunk.from, to: minutes[0]?.first ?? chunk.from }, file))) {
      const fresh = minutes.every(({ areDistinct }) => areDistinct)
        ? offered
        : withoutDuplicates(table, offered);
      const old = present.length > 0 && selectFiles(table, await localFiles(transaction, present));
      const rows = old ? `${old} union all by name (${fresh})` : fresh;
      written = (await transaction.replace(workspace, chunk, rows, open)) - rowsOf(present);
      for (const minute of minutes) this.changed.push(lasting(minute));
    } else {
      await workspace.mount(transaction, chunk);
      const both = `${offered} union all by name select *, false as is_new from ${table.name} where ${inChunk}`;
      await workspace.table("merged", withoutDuplicates(table, both));
      // Feeds repeat themselves. What is already there is no change, and must not recompute later layers.
      const fresh = await minutesOf(workspace, table, "from merged where is_new");
      written = rowsOf(fresh);
      if (written > 0) {
        // A row that loses its place may have lasted longer than the one that takes it.
        const displaced = table.until ? (await transaction.files(hull(fresh))).map(extentOf) : [];
        const until = hull(displaced).to;
        await transaction.replace(workspace, hull(fresh), "from merged", open);
        for (const minute of fresh)
          this.changed.push({ from: minute.from, to: Math.max(minute.until, until) });
      }
    }
    counts.written += written;
    counts.duplicates += chunk.rows - written;
  }
}
