import { rm } from "node:fs/promises";
import { basename } from "node:path";
import { mapConcurrently } from "../../concurrency.ts";
import { InputError } from "../../errors.ts";
import { GZIP, signatureOf } from "../../input/bytes.ts";
import type { ReadOptions } from "../../input/reader.ts";
import { rowsIn } from "../../lake/duckdb/column-data.ts";
import { ALL_TIME } from "../../lake/range.ts";
import { partitionFolder } from "../../lake/table-spec.ts";
import type { Context } from "../context.ts";
import { Workers } from "../workers.ts";
import { type Arrival, spool } from "./arrivals.ts";
import { type Inspection, inspect } from "./inspect.ts";
import { isIntact, isReadable } from "./life-cycle.ts";
import { keepParsed, MOST_PARSED } from "./parsed-cache.ts";
import { optionsOf, type RawFile, rawFiles, UNDATED } from "./raw-files.ts";
import type { ReadTasks } from "./read-tasks.ts";
import { type Accepted, type Ingested, type IngestOptions, lookUp, type Spooled, store } from "./store.ts";

const FILES_PER_COMMIT = 200;
const BYTES_PER_COMMIT = 2 ** 29;
/** Worker threads pay for their start from about this size. */
const THREADED_FROM_BYTES = 8 * 2 ** 20;

export type { Ingested };

/** Stores files in the raw layer and lists them in `raw.files`. A bad file is refused, and the rest go on. */
export async function ingest(
  context: Context,
  dataset: string,
  arrivals: readonly Arrival[],
  options: IngestOptions = {},
): Promise<Ingested[]> {
  const results = new Map<Arrival, Ingested>();
  const refuse = (arrival: Arrival, error: unknown): void => {
    if (!(error instanceof InputError)) throw error;
    results.set(arrival, { name: arrival.name, outcome: "refused", error: error.message });
  };
  const queue = [...arrivals].reverse();
  const workers = new Workers<ReadTasks>(context.settings);
  while (queue.length > 0) {
    const batch: Spooled[] = [];
    try {
      for (let bytes = 0; options.marks || (batch.length < FILES_PER_COMMIT && bytes < BYTES_PER_COMMIT); ) {
        const arrival = queue.pop();
        if (!arrival) break;
        const local = await context.lake.scratch.path();
        const copy = await spool(arrival, local).catch((error) => refuse(arrival, error));
        if (copy) batch.push({ arrival, options: arrival.options, local, ...copy });
        bytes += copy?.size ?? 0;
      }
      // Looking first spares parsing a folder that was ingested before.
      const known = options.live
        ? new Map()
        : await lookUp(context, await context.lake.snapshot(rawFiles), dataset, batch, ALL_TIME);
      await mapConcurrently(batch, 8, async (spooled) => {
        const file: RawFile | undefined = known.get(spooled.hash);
        spooled.isDamaged = file && !file.is_expired && !(await isIntact(context.lake, file));
      });
      const unread = batch.filter((spooled) => {
        const { arrival, hash } = spooled;
        const file: RawFile | undefined = known.get(hash);
        // Ingesting a folder again must not undo the correction of one of its files.
        if (file && optionsText(arrival.options) === "{}") spooled.options = optionsOf(file);
        if (!file || !isReadable(file) || spooled.isDamaged || file.options !== optionsText(spooled.options))
          return true;
        results.set(arrival, { name: arrival.name, outcome: "duplicate", file, notes: [] });
        return false;
      });
      const isThreaded =
        unread.length > 1 && unread.reduce((sum, { size }) => sum + size, 0) >= THREADED_FROM_BYTES;
      let done = results.size;
      const read = await mapConcurrently(unread, isThreaded ? 2 * workers.threads : 1, async (spooled) => {
        const accepted = await accept(
          context,
          dataset,
          spooled,
          options,
          isThreaded ? workers : undefined,
        ).catch((error) => refuse(spooled.arrival, error));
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

async function accept(
  context: Context,
  dataset: string,
  spooled: Spooled,
  { formatsLater }: IngestOptions,
  workers?: Workers<ReadTasks>,
): Promise<Accepted> {
  const { arrival, options, local, hash, size } = spooled;
  const kept = formatsLater ? 0 : MOST_PARSED;
  const read = async (): Promise<Inspection> =>
    workers && (await workers.canRead(local))
      ? workers.run("inspect", dataset, local, options)
      : inspect(context.catalogue.readDataset, dataset, local, options, kept);
  const { shape, provider, format, records, times, notes, head } = arrival.inspection ?? (await read());
  const first = times?.first ?? (shape.time ? options.at : undefined);
  const folder = first === undefined ? "undated/" : partitionFolder("hour", first);
  const named = /(\.[a-z]{2,7})?(\.(gz|zst))?$/.exec(arrival.name.toLowerCase())?.[0] ?? "";
  const isGzip = (await signatureOf(local)).startsWith(GZIP);
  const extension = isGzip && !named.endsWith(".gz") ? `${named}.gz` : named;
  const file: RawFile = {
    raw_id: hash,
    dataset,
    shape: shape.name,
    format,
    path: `raw/${provider}/${shape.name}/${folder}${hash}${extension}`,
    origin: basename(arrival.name),
    size_bytes: size,
    records,
    options: optionsText(options),
    data_from: first ?? UNDATED,
    data_until: times?.last ?? first ?? UNDATED,
    extracted_at: context.now(),
    is_expired: false,
  };
  if (head.length > 0 && rowsIn(head) === records) keepParsed(context.lake, file, head);
  return { ...spooled, file, notes };
}

/** The same choices always give the same text. */
function optionsText(options: ReadOptions): string {
  const sorted = (value: object) =>
    Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
  return JSON.stringify(
    sorted({ ...options, map: options.map && sorted(options.map), set: options.set && sorted(options.set) }),
  );
}
