import { mapConcurrently } from "../../concurrency.ts";
import type { ReadOptions, Shape } from "../../input/reader.ts";
import { literal } from "../../lake/duckdb/sql-text.ts";
import { ALL_TIME, hull, type Range } from "../../lake/range.ts";
import type { TableView } from "../../lake/table-view.ts";
import { transact } from "../../lake/transaction.ts";
import type { Context } from "../context.ts";
import type { Arrival } from "./arrivals.ts";
import { commitEntries, pathAfterExpiry } from "./life-cycle.ts";
import { checkListNotLost } from "./lost-list.ts";
import { findRawFiles, type RawFile, rawFiles, spanOf } from "./raw-files.ts";

export type Ingested =
  | { name: string; outcome: "stored" | "corrected" | "duplicate"; file: RawFile; notes: string[] }
  // `flags` are those with which it would be read.
  | { name: string; outcome: "refused"; error: string; flags?: string[] };

export interface IngestOptions {
  /**
   * The arrivals come from a feed, not from the user. A second copy is then looked for only among files of
   * the same time, which keeps the cost constant, and it never corrects the first.
   */
  live?: boolean;
  /** No listed file can have the same bytes, as when they hold offsets that `check` finds unread. */
  areNew?: boolean;
  /** Marks to commit with the files, such as stream offsets. All arrivals then go into one commit. */
  marks?: Record<string, number>;
  /** Sees the version of `raw.files` that is about to be committed on. It throws to call the commit off. */
  check?: (mark: (name: string) => number | undefined) => void;
}

/** An arrival on local disk. */
export interface Spooled {
  arrival: Arrival;
  /** Those that it came with; or, if none, those that it is already listed with. */
  options: ReadOptions;
  local: string;
  hash: string;
  size: number;
  /** It is listed already, and that object is missing or damaged. */
  isDamaged?: boolean;
}

export interface Accepted extends Spooled {
  file: RawFile;
  notes: string[];
  shape: Shape;
  /** The local file of its records, if there was room for them all. */
  parsed: string | undefined;
  /** Set once the local file has gone to the store. */
  storedAt?: string;
}

/** Uploads what is new, then lists it: a listed file is always there. */
export async function store(
  context: Context,
  dataset: string,
  accepted: Accepted[],
  { live, areNew, marks, check }: IngestOptions,
): Promise<Map<Arrival, Ingested>> {
  const { lake } = context;
  if (accepted.length === 0) return new Map();
  await lake.beforeWriting();
  await checkListNotLost(lake);
  return transact(lake.table(rawFiles), async (transaction) => {
    check?.((name) => transaction.base.mark(name));
    const range = live ? hull(accepted.map(({ file }) => spanOf(file))) : ALL_TIME;
    const known = await lookUp(context, transaction, dataset, areNew ? [] : accepted, range);
    const results = new Map<Arrival, Ingested>();
    const [listed, replaced, uploads]: [RawFile[], RawFile[], [Accepted, string][]] = [[], [], []];
    const inBatch = new Map<string, RawFile>();
    for (const each of accepted) {
      const { arrival, notes, hash } = each;
      const earlier = known.get(hash);
      const isKept = earlier && !earlier.is_expired;
      const isSound = isKept && !earlier.quarantine_reason && !each.isDamaged;
      const isSameReading = isSound && (live || earlier.options === each.file.options);
      const twin = inBatch.get(hash) ?? (isSameReading ? earlier : undefined);
      if (twin) {
        results.set(arrival, { name: arrival.name, outcome: "duplicate", file: twin, notes: [] });
        continue;
      }
      // A corrected file keeps its object, wherever its new times would put it.
      const path =
        each.storedAt ?? (isKept ? earlier.path : earlier ? pathAfterExpiry(each.file) : each.file.path);
      // A file that is repaired, or back after it expired, keeps its entry, so that its rows are what they were.
      const isRepair = earlier && !isSound && earlier.options === each.file.options;
      const file = isRepair
        ? { ...earlier, path, quarantine_reason: null, is_expired: false, edition: each.file.edition }
        : { ...each.file, path };
      if (!isSound && !each.storedAt) uploads.push([each, path]);
      if (earlier) replaced.push(earlier);
      listed.push(file);
      inBatch.set(hash, file);
      results.set(arrival, {
        name: arrival.name,
        outcome: isKept && !isRepair ? "corrected" : "stored",
        file,
        notes: isKept && !isSound ? [...notes, "Its stored copy has been repaired."] : notes,
      });
    }
    if (listed.length === 0 && !marks) return results;
    await mapConcurrently(uploads, 8, async ([each, path]) => {
      await lake.store.upload(path, each.local);
      each.storedAt = path;
    });
    return (await commitEntries(transaction, listed, replaced, marks)) === "conflict" ? "conflict" : results;
  });
}

/** The entries of `raw.files`, within a range, that have the same bytes as the files; by hash. */
export async function lookUp(
  { lake }: Context,
  view: TableView,
  dataset: string,
  files: readonly Spooled[],
  range: Range,
): Promise<Map<string, RawFile>> {
  if (files.length === 0) return new Map();
  const where = `dataset = ${literal(dataset)} and raw_id in (${files.map(({ hash }) => literal(hash)).join(", ")})`;
  return new Map((await findRawFiles(lake, view, range, where)).map((file) => [file.raw_id, file]));
}
