import type { Snapshot } from "../../lake/delta/snapshot.ts";
import type { Range } from "../../lake/range.ts";
import { ALL_TIME, align, clip, coalesce, hull, instant, isEmpty, subtract } from "../../lake/range.ts";
import { Transaction } from "../../lake/transaction.ts";
import { isoTime, MINUTE } from "../../time.ts";
import type { FormattedTable } from "../catalogue/relations.ts";
import { startOfLastChunk } from "../chunks.ts";
import type { Context } from "../context.ts";
import { type Cursor, cursorOn, isBehind, marksOf, unreadChanges } from "../cursor.ts";
import type { Executor } from "../executor.ts";
import { expiredPast, expiryMark, rawExpiredBefore, restoredMark } from "../expiry.ts";
import { provenanceOf } from "../provenance/history.ts";
import { Provenance } from "../provenance/provenance.ts";
import { hasQuarantined, isReadable } from "../raw/life-cycle.ts";
import { checkListNotOlder } from "../raw/lost-list.ts";
import { entryKey, type RawChange, type RawFile, rawFiles, rejected, spanOf } from "../raw/raw-files.ts";
import type { Counts } from "../report.ts";
import { lookupOf } from "./lookup.ts";
import { Merge } from "./merge.ts";
import { RejectsTransaction } from "./rejects-transaction.ts";

/**
 * One attempt to bring a formatted table up to date. New raw files are merged with the rows that their minutes already
 * hold; only a correction, or a range that is `asked` for, reads old raw files again. It gives nothing if there is nothing to do.
 */
export async function format(
  context: Context,
  table: FormattedTable,
  asked: readonly Range[],
  executor: Executor,
): Promise<Counts | "conflict" | undefined> {
  const { lake } = context;
  const transaction = await Transaction.begin(lake.table(table));
  const ofRejects = await Transaction.begin(lake.table(rejected));
  // Asking for each may move this process to a newer raw.files, so the one that counts is asked last.
  const rejectsCursor = await cursorOn(lake, ofRejects.base, rawFiles, table.shape.name);
  const cursor = await cursorOn(lake, transaction.base, rawFiles, table.shape.name);
  const raw = cursor.input;
  const redo = [...asked, ...(await owedToLookup(context, table, transaction.base))];
  if (!isBehind(cursor) && (redo.length === 0 || raw.lastChange(cursor.topic) < 0)) return undefined;

  const rejects = new RejectsTransaction(context, table, ofRejects);
  const merge = new Merge(context, table, transaction, rejects, raw);
  const news = await unreadFiles(merge, cursor, asked.length > 0);
  const whole = (range: Range): Range => (table.time ? align(range, MINUTE) : ALL_TIME);
  const ranges =
    news && !table.newestFileOnly
      ? coalesce([...redo, ...news.withdrawn.map(spanOf)].map(whole))
      : [ALL_TIME];
  const stuck: Range[] = (news?.lost ?? []).map(spanOf);
  for (const file of news?.withdrawn ?? []) {
    // Even if it has no rejects to drop, a correction must stop a slower writer from filing the old ones.
    ofRejects.changed.push(instant(file.data_from));
    // Its rows may have expired here, and still be in the later layers.
    transaction.changed.push(...clip([whole(spanOf(file))], expiredPast(transaction.base)));
    if (await isStuck(merge, file)) stuck.push(spanOf(file));
  }
  if (table.newestFileOnly && news) await warnIfOlder(merge, news.listed);
  try {
    await executor.recompute(merge, ranges);
    const unread = (news?.listed ?? []).filter((file) => subtract(spanOf(file), ranges).length > 0);
    unread.sort((a, b) => a.data_from - b.data_from);
    await merge.add(unread, ALL_TIME);
  } catch (error) {
    await ofRejects.abandon().then(() => transaction.abandon(error));
  }

  // Rejects go first: if the table's commit is then lost, the next attempt replaces them.
  if ((await rejects.commit(marksOf([{ ...rejectsCursor, input: raw }]))) === "conflict") {
    await transaction.abandon();
    return "conflict";
  }
  transaction.revised = table.time ? redo : [ALL_TIME];
  const provenance = await provenanceOf(context, table, transaction.base);
  const computed = await fullyRead(merge, provenance, ranges);
  const outcome = await transaction.commit({
    operation: "WRITE",
    marks: { ...marksOf([cursor]), ...(await expiryAfter(merge, cursor, ranges)) },
    properties: provenance.after({ computed, stuck: stuck.map(whole) }).properties,
  });
  return outcome === "conflict" ? outcome : merge.counts;
}

/**
 * When a table's lookup gets its first data, or loses its last, about one chunk of the newest rows follows at once.
 * Older rows are out of date, so that a long history is never computed again unasked.
 */
async function owedToLookup(context: Context, table: FormattedTable, base: Snapshot): Promise<Range[]> {
  if (!table.lookup || base.totals.rows === 0) return [];
  if (Provenance.recordedIn(base)?.definition.lookup === (await lookupOf(context, table))?.name) return [];
  const rules = { table, grain: MINUTE, budget: context.settings.engine.chunk_rows };
  return [{ from: startOfLastChunk(await base.files(), rules) ?? ALL_TIME.from, to: ALL_TIME.to }];
}

interface News extends RawChange {
  /** Files that expired before the table had read them, as when it is restored from an old backup. */
  lost: RawFile[];
}

/** What `raw.files` has gained and lost since the cursor; nothing if only reading all of it can tell. */
async function unreadFiles(merge: Merge, cursor: Cursor, isRebuild: boolean): Promise<News | undefined> {
  const { raw, table } = merge;
  const horizon = rawExpiredBefore(raw, cursor.topic);
  // The log of a table that was deleted would lead to files that have expired since.
  if (cursor.read < 0 && horizon > ALL_TIME.from) return undefined;
  const changes = await unreadChanges(cursor);
  if (!changes) {
    if (!isRebuild) await checkListNotOlder(table, cursor);
    return undefined;
  }
  const listed = new Map<string, RawFile>();
  const withdrawn: RawFile[] = [];
  for (const { detail } of changes as { detail: RawChange }[]) {
    for (const file of detail.withdrawn) listed.delete(entryKey(file));
    for (const file of detail.listed) listed.set(entryKey(file), file);
    withdrawn.push(...detail.withdrawn);
  }
  let files = [...listed.values()];
  // The log gives each file as it was when it was listed.
  if (hasQuarantined(raw) || files.some((file) => file.data_until < horizon)) {
    files = (await merge.rawFiles(hull(files.map(spanOf)))).filter((file) => listed.has(entryKey(file)));
  }
  return { listed: files.filter(isReadable), withdrawn, lost: files.filter((file) => file.is_expired) };
}

/** Someone who ingests a file expects its rows. */
async function warnIfOlder(merge: Merge, listed: readonly RawFile[]): Promise<void> {
  const [newest] = await merge.rawFiles(ALL_TIME);
  if (!listed[0] || !newest?.as_of || listed.some((file) => file.raw_id === newest.raw_id)) return;
  merge.context.log.warn(
    `${listed[0].origin} is not used, as ${newest.origin} of ${isoTime(newest.as_of)} is newer. ` +
      "To use it, ingest it again with --at now.",
  );
}

/** Whether some of a withdrawn file's rows stay, as they cannot be told from those of files that cannot be read again. */
async function isStuck(merge: Merge, withdrawn: RawFile): Promise<boolean> {
  if ((await merge.rawFiles(spanOf(withdrawn))).every(isReadable)) return false;
  merge.context.log.warn(
    `Some rows from the earlier reading of ${withdrawn.origin} stay in ${merge.table.name}: they lie among rows whose ` +
      "raw files have expired or are set aside. Ingest those files again, then rebuild.",
  );
  return true;
}

/** The parts of the recomputed ranges in which every row comes from reading its raw file again. */
async function fullyRead(merge: Merge, provenance: Provenance, ranges: readonly Range[]): Promise<Range[]> {
  if (provenance.periods.length === 0) return [];
  const parts: Range[][] = [];
  for (const range of ranges) {
    const unreadable = (await merge.rawFiles(range)).filter((file) => !isReadable(file));
    parts.push(subtract(range, unreadable.map(spanOf)));
  }
  return parts.flat();
}

/** Works out, for the later layers, which rows the table lacks for good once the ranges are recomputed. */
async function expiryAfter(
  merge: Merge,
  cursor: Cursor,
  ranges: readonly Range[],
): Promise<Record<string, number>> {
  const restored = restoredMark(merge.transaction.base, ranges);
  const past = { from: ALL_TIME.from, to: rawExpiredBefore(merge.raw, cursor.topic) };
  if (isEmpty(past)) return restored;
  const isNew = cursor.read < 0;
  if (!isNew && Object.keys(restored).length === 0) return {};
  const expired = (await merge.rawFiles(past)).filter((file) => file.is_expired);
  if (expired.length === 0) return restored;
  return isNew ? expiryMark(hull(expired.map(spanOf)).to) : {};
}
