import { rm } from "node:fs/promises";
import { basename } from "node:path";
import { mapConcurrently } from "../../concurrency.ts";
import { InputError } from "../../errors.ts";
import type { TableView } from "../../lake/delta/snapshot.ts";
import { Draft } from "../../lake/draft.ts";
import { literal } from "../../lake/duckdb/sql-text.ts";
import { ALL_TIME, hull, type Range } from "../../lake/range.ts";
import { untilCommitted } from "../../lake/retry.ts";
import { partitionFolder } from "../../lake/table-spec.ts";
import type { DatasetName } from "../../sources/datasets.ts";
import type { ReadOptions } from "../../sources/reader.ts";
import type { Context } from "../context.ts";
import { Workers } from "../workers/pool.ts";
import { type Arrival, spool } from "./arrivals.ts";
import { inspect } from "./inspect.ts";
import { commitListing } from "./listing.ts";
import { keepParsed } from "./parsed-cache.ts";
import { findRawFiles, type RawFile, rawFiles, spanOf, UNDATED } from "./raw-files.ts";

const FILES_PER_COMMIT = 200;
const BYTES_PER_COMMIT = 2 ** 29;
/** Worker threads pay for their start from about this size. */
const THREADED_FROM_BYTES = 8 * 2 ** 20;

export type Ingested =
  | { name: string; outcome: "stored" | "corrected" | "duplicate"; file: RawFile; notes: string[] }
  | { name: string; outcome: "refused"; error: string };

export interface IngestOptions {
  /**
   * The arrivals come from a feed, not from the user. A second copy is then looked for only among files of
   * the same time, which keeps the cost constant, and it never corrects the first.
   */
  live?: boolean;
  /** Marks to commit with the files, such as stream offsets. All arrivals then go into one commit. */
  marks?: Record<string, number>;
  /** Sees the version of `raw.files` that is about to be committed on. It throws to call the commit off. */
  check?: (mark: (name: string) => number | undefined) => void;
}

/** An arrival on local disk. */
interface Spooled {
  arrival: Arrival;
  local: string;
  hash: string;
  size: number;
}

interface Accepted extends Spooled {
  file: RawFile;
  notes: string[];
  /** Set once the local file has gone to the store. */
  storedAt?: string;
}

/** Stores files in the raw layer and lists them in `raw.files`. A bad file is refused, and the rest go on. */
export async function ingest(
  context: Context,
  dataset: DatasetName,
  arrivals: readonly Arrival[],
  options: IngestOptions = {},
): Promise<Ingested[]> {
  const results = new Map<Arrival, Ingested>();
  const refuse = (arrival: Arrival, error: unknown): void => {
    if (!(error instanceof InputError)) throw error;
    results.set(arrival, { name: arrival.name, outcome: "refused", error: error.message });
  };
  const queue = [...arrivals].reverse();
  const workers = new Workers(context.settings);
  while (queue.length > 0) {
    const batch: Spooled[] = [];
    try {
      for (let bytes = 0; options.marks || (batch.length < FILES_PER_COMMIT && bytes < BYTES_PER_COMMIT); ) {
        const arrival = queue.pop();
        if (!arrival) break;
        const local = await context.lake.scratch.path();
        const copy = await spool(arrival, local).catch((error) => refuse(arrival, error));
        if (copy) batch.push({ arrival, local, ...copy });
        bytes += copy?.size ?? 0;
      }
      // Looking first spares parsing a folder that was ingested before.
      const known = options.live
        ? new Map()
        : await lookUp(context, await rawView(context), dataset, batch, ALL_TIME);
      const unread = batch.filter(({ arrival, hash }) => {
        const file: RawFile | undefined = known.get(hash);
        if (!file || file.is_expired || file.options !== optionsText(arrival.options)) return true;
        results.set(arrival, { name: arrival.name, outcome: "duplicate", file, notes: [] });
        return false;
      });
      const isThreaded =
        unread.length > 1 && unread.reduce((sum, { size }) => sum + size, 0) >= THREADED_FROM_BYTES;
      let done = results.size;
      const read = await mapConcurrently(unread, isThreaded ? 2 * workers.threads : 1, async (spooled) => {
        const accepted = await accept(context, dataset, spooled, isThreaded ? workers : undefined).catch(
          (error) => refuse(spooled.arrival, error),
        );
        context.log.progress(`ingest ${dataset}`, ++done, arrivals.length);
        return accepted ?? [];
      });
      const accepted = read.flat();
      for (const [arrival, result] of await store(context, dataset, accepted, options))
        results.set(arrival, result);
    } finally {
      await workers.close();
      await mapConcurrently(batch, 8, ({ local }) => rm(local, { force: true }));
    }
  }
  return arrivals.flatMap((arrival) => results.get(arrival) ?? []);
}

function rawView({ lake }: Context): Promise<TableView> {
  return lake.snapshot(rawFiles);
}

async function accept(
  context: Context,
  dataset: DatasetName,
  spooled: Spooled,
  workers?: Workers,
): Promise<Accepted> {
  const { arrival, local, hash, size } = spooled;
  const { shape, provider, format, records, times, notes, head } = await (workers &&
  (await workers.canRead(local))
    ? workers.run("inspect", dataset, local, arrival.options)
    : inspect(dataset, local, arrival.options));
  const first = times?.first ?? (shape.time ? arrival.options.at : undefined);
  const folder = first === undefined ? "undated/" : partitionFolder("hour", first);
  const extension = /(\.[a-z]{2,7})?(\.(gz|zst))?$/.exec(arrival.name.toLowerCase())?.[0];
  const file: RawFile = {
    raw_id: hash,
    dataset,
    shape: shape.name,
    format,
    path: `raw/${provider}/${shape.name}/${folder}${hash}${extension}`,
    origin: basename(arrival.name),
    size_bytes: size,
    records,
    options: optionsText(arrival.options),
    data_from: first ?? UNDATED,
    data_until: times?.last ?? first ?? UNDATED,
    extracted_at: context.now(),
    is_expired: false,
  };
  if (head.length === records) keepParsed(context.lake, file, head);
  return { ...spooled, file, notes };
}

/** Uploads what is new, then lists it: a listed file is always there. */
async function store(
  context: Context,
  dataset: DatasetName,
  accepted: Accepted[],
  { live, marks, check }: IngestOptions,
): Promise<Map<Arrival, Ingested>> {
  const { lake } = context;
  if (accepted.length === 0) return new Map();
  await lake.create();
  return untilCommitted(rawFiles.name, async () => {
    const draft = await Draft.on(lake.table(rawFiles));
    check?.((name) => draft.base.mark(name));
    const range = live ? hull(accepted.map(({ file }) => spanOf(file))) : ALL_TIME;
    const known = await lookUp(context, draft, dataset, accepted, range);
    const results = new Map<Arrival, Ingested>();
    const [listed, replaced, uploads]: [RawFile[], RawFile[], Accepted[]] = [[], [], []];
    const inBatch = new Map<string, RawFile>();
    for (const each of accepted) {
      const { arrival, notes, hash } = each;
      const earlier = known.get(hash);
      const isKept = earlier && !earlier.is_expired;
      const twin =
        inBatch.get(hash) ??
        (isKept && (live || earlier.options === each.file.options) ? earlier : undefined);
      if (twin) {
        results.set(arrival, { name: arrival.name, outcome: "duplicate", file: twin, notes: [] });
        continue;
      }
      // A corrected file keeps its object, wherever its new times would put it.
      const file = isKept ? { ...each.file, path: earlier.path } : each.file;
      if (!isKept && !each.storedAt) uploads.push(each);
      if (earlier) replaced.push(earlier);
      listed.push(file);
      inBatch.set(hash, file);
      results.set(arrival, { name: arrival.name, outcome: isKept ? "corrected" : "stored", file, notes });
    }
    if (listed.length === 0 && !marks) return results;
    await mapConcurrently(uploads, 8, async (each) => {
      await lake.store.upload(each.file.path, each.local);
      each.storedAt = each.file.path;
    });
    return (await commitListing(lake, draft, listed, replaced, marks)) === "conflict" ? "conflict" : results;
  });
}

async function lookUp(
  { lake }: Context,
  view: TableView,
  dataset: DatasetName,
  files: readonly Spooled[],
  range: Range,
): Promise<Map<string, RawFile>> {
  if (files.length === 0) return new Map();
  const where = `dataset = ${literal(dataset)} and raw_id in (${files.map(({ hash }) => literal(hash)).join(", ")})`;
  return new Map((await findRawFiles(lake, view, range, where)).map((file) => [file.raw_id, file]));
}

/** The same choices always give the same text. */
function optionsText(options: ReadOptions): string {
  const sorted = (value: object) =>
    Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
  return JSON.stringify(sorted({ ...options, map: options.map && sorted(options.map) }));
}
