import { messageOf } from "../../errors.ts";
import { extentOf, rowsOf } from "../../lake/delta/actions.ts";
import type { Snapshot } from "../../lake/delta/snapshot.ts";
import { identifier, selectFiles, startsIn } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { ALL_TIME, contains, hull, intersect, type Range, subtract } from "../../lake/range.ts";
import { localFiles } from "../../lake/table-view.ts";
import type { Transaction } from "../../lake/transaction.ts";
import { count } from "../../log.ts";
import { MINUTE } from "../../time.ts";
import type { FormattedTable } from "../catalogue/relations.ts";
import { clipSpans, isThin, planChunks, type Span } from "../chunks.ts";
import type { Context } from "../context.ts";
import { isReadable } from "../raw/life-cycle.ts";
import { type RawFile, spanOf } from "../raw/raw-files.ts";
import { BadRawFiles } from "../raw/read-raw.ts";
import { filesInForce, inBatches, lasting, loadCandidates, type Minute, minutesOf } from "./candidates.ts";
import { distribute } from "./distribute.ts";
import { conflictsIn, withoutDuplicates } from "./duplicates.ts";
import type { RejectsTransaction } from "./rejects-transaction.ts";

/** Merges raw files into a formatted table's transaction, from a fixed version of `raw.files`. It commits nothing. */
export class Merge {
  readonly counts = { read: 0, written: 0, duplicates: 0, conflicts: 0, rejected: 0 };

  constructor(
    readonly context: Context,
    readonly table: FormattedTable,
    readonly transaction: Transaction,
    readonly rejects: RejectsTransaction,
    readonly raw: Snapshot,
  ) {}

  rawFiles(range: Range): Promise<RawFile[]> {
    return filesInForce(this.context.lake, this.raw, this.table, range);
  }

  /** Replaces a range with what its raw files give. What came from files that cannot be read again stays. */
  async recompute(range: Range): Promise<void> {
    const { table, transaction } = this;
    const files = await this.rawFiles(range);
    const kept = files
      .filter((file) => !isReadable(file))
      .map((file) => (table.time ? spanOf(file) : ALL_TIME));
    for (const part of subtract(range, kept)) {
      for (const file of await transaction.files(part))
        transaction.changed.push({ ...intersect(file, part), ...(table.until && { to: file.until }) });
      await transaction.clear(part);
    }
    await this.rejects.clear(range, files);
    await this.add(files.filter(isReadable), range);
  }

  /** Merges in the files' records that fall within `clip`. */
  async add(files: readonly RawFile[], clip: Range): Promise<void> {
    const { context, table, counts } = this;
    const budget = context.settings.engine.chunk_rows;
    const batches = inBatches(files, budget);
    for (const [index, batch] of batches.entries()) {
      const rows = batch.reduce((sum, file) => sum + file.records, 0);
      await context.lake
        .withWorkspace((workspace) => this.#mergeBatch(workspace, batch, clip), { rows })
        .catch(async (error) => {
          throw (await findUnformattable(context, table, batch, error)) ?? error;
        });
      counts.read = counts.written + counts.duplicates + counts.conflicts + counts.rejected;
      context.log.progress(table.name, index + 1, batches.length);
    }
  }

  async #mergeBatch(workspace: Workspace, batch: RawFile[], clip: Range): Promise<void> {
    const { context, table } = this;
    const records = await loadCandidates(context, workspace, table, batch);
    const minutes = await minutesOf(workspace, table, "from candidates where reason is null");
    await this.#mergeMinutes(workspace, minutes, clip);
    if (records > rowsOf(minutes)) this.counts.rejected += await this.rejects.file(workspace, batch, clip);
  }

  async #mergeMinutes(workspace: Workspace, minutes: Minute[], clip: Range): Promise<void> {
    const { table } = this;
    const budget = this.context.settings.engine.chunk_rows;
    const mayBridge = (gap: Range): Promise<boolean> => isThin(this.transaction, gap);
    const chunks = table.time
      ? await planChunks(clipSpans(minutes, clip), { table, grain: MINUTE, budget, mayBridge })
      : minutes;
    // Rows that fit in memory are quick to pick from.
    const shares =
      table.time && rowsOf(minutes) > budget
        ? distribute(workspace, `from accepted where ${startsIn(table, hull(chunks))}`, table.time, chunks)
        : chunks.map((chunk) => [chunk, "from accepted"] as const);
    for await (const [chunk, rows] of shares) {
      const inChunk = minutes.filter(({ from }) => from >= chunk.from && from < chunk.to);
      await this.#mergeChunk(workspace, rows, { ...intersect(chunk, clip), rows: rowsOf(inChunk) }, inChunk);
      if (chunks.length > 1)
        this.context.log.progress(`write ${table.name}`, chunks.indexOf(chunk) + 1, chunks.length);
    }
  }

  async #mergeChunk(workspace: Workspace, accepted: string, chunk: Span, minutes: Minute[]): Promise<void> {
    const { table, transaction, counts } = this;
    const inChunk = startsIn(table, chunk);
    const given = `select * exclude (staged_id, reason), true as is_new from (${accepted}) where ${inChunk}`;
    const present = await transaction.files(chunk);
    // The key holds the time, so rows that are later than all those present repeat none of them.
    const isLater = present.every((file) =>
      contains({ from: chunk.from, to: minutes[0]?.first ?? chunk.from }, file),
    );
    if (isLater && minutes.every((minute) => minute.areDistinct)) {
      const old = selectFiles(table, await localFiles(transaction, present));
      const rows = present.length > 0 ? `${old} union all by name (${given})` : given;
      counts.written +=
        (await transaction.replace(workspace, chunk, inKeyOrder(table, rows))) - rowsOf(present);
      for (const minute of minutes) transaction.changed.push(lasting(minute));
      return;
    }
    await workspace.mount(transaction, chunk);
    const old = `select *, false as is_new from ${table.name} where ${inChunk}`;
    await workspace.table("offered", `${given} union all by name ${old}`);
    const contested = await this.#warnOfConflicts(workspace);
    const written = await this.#writeMerged(workspace);
    const conflicts = Math.min(contested, chunk.rows - written);
    counts.written += written;
    counts.conflicts += conflicts;
    counts.duplicates += chunk.rows - written - conflicts;
  }

  /** Feeds repeat themselves. What is already there is no change, and must not recompute later layers. */
  async #writeMerged(workspace: Workspace): Promise<number> {
    const { table, transaction } = this;
    await workspace.table("merged", withoutDuplicates(table));
    const fresh = await minutesOf(workspace, table, "from merged where is_new");
    if (fresh.length === 0) return 0;
    // A row that loses its place may have lasted longer than the one that takes it.
    const displaced = table.until ? (await transaction.files(hull(fresh))).map(extentOf) : [];
    await transaction.replace(workspace, hull(fresh), inKeyOrder(table, "from merged"));
    for (const minute of fresh)
      transaction.changed.push({ from: minute.from, to: Math.max(minute.until, hull(displaced).to) });
    return rowsOf(fresh);
  }

  async #warnOfConflicts(workspace: Workspace): Promise<number> {
    const { records, example } = await conflictsIn(workspace, this.table, "from offered");
    if (records === 0) return 0;
    this.context.log.warn(
      `${this.table.name} keeps one row for each ${this.table.key.join(" and ")}, and left out ${count(records, "record")} ` +
        `with the key of another but other values, as for ${example}. Two senders may share an id, or a file's times may have been misread.`,
    );
    return records;
  }
}

/** Neighbours in that order are alike, so files are smaller, and the tables after this one have less to decode, hash and sort. */
function inKeyOrder({ key }: FormattedTable, query: string): string {
  return `from (${query}) order by ${key.map(identifier).join(", ")}`;
}

/** After a batch has failed: those of its files on which the table's SQL fails by themselves, as on too much text. */
async function findUnformattable(
  context: Context,
  table: FormattedTable,
  batch: readonly RawFile[],
  error: unknown,
): Promise<BadRawFiles | undefined> {
  const isOwnFault = (each: unknown): boolean =>
    /^(Out of Memory|Conversion|Out of Range|Invalid Input) Error/.test(messageOf(each));
  const failureOn = (files: readonly RawFile[]): Promise<unknown> =>
    context.lake
      .withWorkspace(async (workspace) => {
        await loadCandidates(context, workspace, table, files);
        await workspace.spill("from candidates");
      })
      .catch((each) => each);
  if (!isOwnFault(error) || (await failureOn([]))) return undefined;
  const reasons = new Map<RawFile, string>();
  for (const file of batch) {
    const failure = await failureOn([file]);
    if (isOwnFault(failure)) reasons.set(file, (messageOf(failure).split("\n")[0] ?? "").slice(0, 200));
  }
  return reasons.size > 0 ? new BadRawFiles(reasons) : undefined;
}
