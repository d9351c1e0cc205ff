import { randomUUID } from "node:crypto";
import { mapConcurrently } from "../../concurrency.ts";
import { InputError } from "../../errors.ts";
import type { Commit } from "../../lake/delta/delta-table.ts";
import type { Snapshot } from "../../lake/delta/snapshot.ts";
import { literal, selectValues } from "../../lake/duckdb/sql-text.ts";
import type { Lake } from "../../lake/lake.ts";
import { ALL_TIME, clip, coalesce, hull, instant, type Range, widen } from "../../lake/range.ts";
import type { TableView } from "../../lake/table-view.ts";
import { type Transaction, transact } from "../../lake/transaction.ts";
import { count } from "../../log.ts";
import { CLOCK_SKEW, HOUR } from "../../time.ts";
import { partitionsOf } from "../chunks.ts";
import { expiryMark, rawExpiredBefore } from "../expiry.ts";
import type { RawChange, RawFile } from "./raw-files.ts";
import { entryKey, findRawFiles, NEWEST_DATA, rawFiles, spanOf, UNDATED } from "./raw-files.ts";

// Every change to an entry of `raw.files` is made here. A raw file is in one of four states:
//
//   listed       Its object is in the store, and its records are, or will be, in the formatted layer.
//   quarantined  Its object is missing or damaged, or cannot be formatted. Rows that it gave stay, and later files
//                go on. Ingesting the original, or a rebuild that finds the object sound, lists it again.
//   expired      Retention has removed its object. Its rows stay. Ingesting the original lists it again.
//   withdrawn    It has no entry, and its rows go. Its object stays.

/** The mark of how many files are quarantined, so that nobody need read the table to learn that none is. */
const QUARANTINED = "skysafe.quarantined";
const FILES_SHOWN = 3;
const EXPIRED_PER_COMMIT = 5000;

export function isReadable(file: RawFile): boolean {
  return !file.is_expired && !file.quarantine_reason;
}

export function hasQuarantined(raw: Snapshot): boolean {
  return (raw.mark(QUARANTINED) ?? 0) > 0;
}

export async function quarantinedFiles(lake: Lake, range = ALL_TIME): Promise<RawFile[]> {
  const raw = await lake.snapshot(rawFiles);
  return hasQuarantined(raw) ? findRawFiles(lake, raw, range, "quarantine_reason is not null") : [];
}

/** Sentences on the first few of some quarantined files, for people. */
export function describeQuarantined(files: readonly RawFile[]): string[] {
  const lines = files
    .slice(0, FILES_SHOWN)
    .map(
      (file) =>
        `The raw file ${file.origin} (${file.path}) is set aside: ${file.quarantine_reason}. ${remedyForRaw(file)}`,
    );
  const more = files.length - FILES_SHOWN;
  return more > 0 ? [...lines, `So are ${count(more)} more: see quarantine_reason in raw.files.`] : lines;
}

/** What mends a file whose object is missing or damaged. */
export function remedyForRaw({ dataset, raw_id }: RawFile): string {
  return `Ingest the original again, or give it up with "skysafe ingest ${dataset} ${raw_id.slice(0, 12)} --withdraw".`;
}

export function isIntact({ store }: Lake, file: RawFile): Promise<boolean> {
  return store.holds(file.path, { size: file.size_bytes, sha256: file.raw_id });
}

/** Adds entries in place of the `replaced` ones, and tells the tables that read them. */
export async function commitEntries(
  transaction: Transaction,
  added: readonly RawFile[],
  replaced: readonly RawFile[],
  marks: Record<string, number> = {},
): Promise<"committed" | "conflict"> {
  const startsOf = (files: readonly RawFile[]): Range[] => files.map((file) => instant(file.data_from));
  await transaction.table.storage.withWorkspace(async (workspace) => {
    const keys = replaced.map((file) => literal(rowKey(file))).join(", ");
    const kept = `from raw.files where concat_ws(' ', dataset, raw_id, epoch_ms(data_from)) not in (${keys})`;
    for (const day of partitionsOf(rawFiles, startsOf(replaced))) {
      const range = hull(clip(startsOf(replaced), day));
      await workspace.mount(transaction, range);
      await transaction.replace(workspace, range, kept);
    }
    const rows = selectValues(rawFiles.columns, added);
    if (added.length > 0) await transaction.append(workspace, hull(startsOf(added)), rows);
  });

  // A file that only changes its state withdraws nothing.
  const readings = new Set(added.map((file) => file.raw_id + file.options));
  const withdrawn = replaced.filter((file) => !readings.has(file.raw_id + file.options));
  const listed = added.filter(isReadable);
  transaction.changed = [...added, ...replaced].map(spanOf);
  const changes: Commit["changes"] = {};
  for (const shape of new Set([...listed, ...withdrawn].map((file) => file.shape))) {
    const ofShape = (file: RawFile): boolean => file.shape === shape;
    const detail: RawChange = { listed: listed.filter(ofShape), withdrawn: withdrawn.filter(ofShape) };
    changes[shape] = { ranges: coalesce([...detail.listed, ...detail.withdrawn].map(spanOf)), detail };
  }
  const { base } = transaction;
  // A file that is withdrawn may have been the newest only by mistake; and one from the future says nothing of the present.
  const before = Math.min(
    base.mark(NEWEST_DATA) ?? UNDATED,
    withdrawn.length > 0 ? hull(await transaction.files()).to - 1 : ALL_TIME.to,
  );
  const believable = listed.filter((file) => file.data_from <= file.extracted_at + CLOCK_SKEW);
  const newest = Math.max(UNDATED, before, ...believable.map((file) => file.data_from));
  const quarantinedIn = (files: readonly RawFile[]): number =>
    files.filter((file) => file.quarantine_reason).length;
  const gained = quarantinedIn(added) - quarantinedIn(replaced);
  const counts = {
    [NEWEST_DATA]: newest,
    ...(gained !== 0 && { [QUARANTINED]: (base.mark(QUARANTINED) ?? 0) + gained }),
  };
  return transaction.commit({ operation: "WRITE", marks: { ...marks, ...counts }, changes });
}

/** Sets files aside, each for its reason, and gives their entries. One that has left the list since is passed over. */
export async function quarantine(lake: Lake, reasons: ReadonlyMap<RawFile, string>): Promise<RawFile[]> {
  const byKey = new Map([...reasons].map(([file, reason]) => [rowKey(file), reason]));
  const reasonFor = (file: RawFile): string | undefined => byKey.get(rowKey(file));
  await lake.latest(rawFiles);
  const span = hull([...reasons.keys()].map(spanOf));
  const select = async (view: TableView): Promise<RawFile[]> =>
    (await findRawFiles(lake, view, span)).filter((file) => isReadable(file) && reasonFor(file));
  return changeEntries(lake, select, (file) => ({ ...file, quarantine_reason: reasonFor(file) }));
}

/** Lists those quarantined files of a range again whose objects are sound, so that they are tried once more. */
export async function releaseQuarantined(lake: Lake, range: Range): Promise<void> {
  const select = async (): Promise<RawFile[]> => {
    const files = await quarantinedFiles(lake, range);
    const intact = await mapConcurrently(files, 8, (file) => isIntact(lake, file));
    return files.filter((_, index) => intact[index]);
  };
  await changeEntries(lake, select, (file) => ({ ...file, quarantine_reason: null }));
}

/** Takes the files of a dataset whose id begins so off the list, and gives their entries. */
export function withdrawById(lake: Lake, dataset: string, id: string): Promise<RawFile[]> {
  const select = async (view: TableView): Promise<RawFile[]> => {
    const where = `dataset = ${literal(dataset)} and starts_with(raw_id, ${literal(id)})`;
    const entries = await findRawFiles(lake, view, ALL_TIME, where);
    if (new Set(entries.map((file) => file.raw_id)).size > 1)
      throw new InputError(
        "several files have an id that begins so. Give more of its raw_id: see raw.files.",
      );
    return entries;
  };
  return changeEntries(lake, select, () => undefined);
}

/**
 * The listed files whose data ended before their shape's cutoff, oldest first: at most as many as one commit should
 * expire. Files without a time, such as reference data, never expire.
 */
export async function dueFiles(
  lake: Lake,
  view: TableView,
  cutoffs: ReadonlyMap<string, number>,
  most = EXPIRED_PER_COMMIT,
): Promise<RawFile[]> {
  if (cutoffs.size === 0) return [];
  const isOld = [...cutoffs].map(
    ([shape, cutoff]) => `(shape = ${literal(shape)} and epoch_ms(data_until) < ${cutoff})`,
  );
  const where = `not is_expired and quarantine_reason is null and epoch_ms(data_from) != ${UNDATED} and (${isOld.join(" or ")})`;
  return findRawFiles(lake, view, { from: ALL_TIME.from, to: Math.max(...cutoffs.values()) }, where, most);
}

/** Marks some due files as expired, and gives their entries. `shapes` are all that the lake can hold. */
export function expire(
  lake: Lake,
  cutoffs: ReadonlyMap<string, number>,
  shapes: readonly string[],
): Promise<RawFile[]> {
  const marksFor = (base: Snapshot, due: RawFile[]): Record<string, number> => {
    const dueUntil = (shape: string): number =>
      hull(due.filter((file) => file.shape === shape).map(spanOf)).to;
    const horizons = shapes.map((shape) => Math.max(rawExpiredBefore(base, shape), dueUntil(shape)));
    const marks = horizons.map((time, at) => expiryMark(time, shapes[at]));
    return Object.assign(expiryMark(Math.max(...horizons)), ...marks);
  };
  const select = (view: TableView): Promise<RawFile[]> => dueFiles(lake, view, cutoffs);
  return changeEntries(lake, select, (file) => ({ ...file, is_expired: true }), marksFor);
}

/** The objects of expired files that no other entry needs: a feed that repeats itself within an hour lists one twice. */
export async function needlessObjects(lake: Lake, expired: readonly RawFile[]): Promise<Map<string, number>> {
  const sizes = new Map(expired.map((file) => [file.path, file.size_bytes]));
  if (expired.length === 0) return sizes;
  const leaving = new Set(expired.map(entryKey));
  const near = widen(hull(expired.map(spanOf)), HOUR, HOUR);
  for (const file of await findRawFiles(lake, await lake.snapshot(rawFiles), near, "not is_expired"))
    if (!leaving.has(entryKey(file))) sizes.delete(file.path);
  return sizes;
}

/** A file that comes back after it expired gets a new object, as upkeep may be deleting the old one just then. */
export function pathAfterExpiry(file: RawFile): string {
  return file.path.replace(file.raw_id, `${file.raw_id}-${randomUUID().slice(0, 8)}`);
}

/** Gives the entries as they have become, or as they were if they are gone. */
function changeEntries(
  lake: Lake,
  select: (view: TableView) => Promise<RawFile[]>,
  change: (file: RawFile) => RawFile | undefined,
  marksFor?: (base: Snapshot, selected: RawFile[]) => Record<string, number>,
): Promise<RawFile[]> {
  return transact(lake.table(rawFiles), async (transaction) => {
    const before = await select(transaction);
    if (before.length === 0) return [];
    const after = before.flatMap((file) => change(file) ?? []);
    const outcome = await commitEntries(transaction, after, before, marksFor?.(transaction.base, before));
    return outcome === "conflict" ? outcome : after.length > 0 ? after : before;
  });
}

/** Tells the rows of `raw.files` apart: the same bytes can be ingested as two datasets. */
function rowKey(file: RawFile): string {
  return `${file.dataset} ${entryKey(file)}`;
}
