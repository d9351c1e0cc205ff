import { rename, rm } from "node:fs/promises";
import { basename } from "node:path";
import { mapConcurrently } from "../../concurrency.ts";
import { InputError, NeedsFlags } from "../../errors.ts";
import { GZIP, signatureOf } from "../../input/bytes.ts";
import { EDITION } from "../../input/edition.ts";
import type { ReadOptions } from "../../input/reader.ts";
import { ALL_TIME } from "../../lake/range.ts";
import { partitionFolder } from "../../lake/table-spec.ts";
import type { Context } from "../context.ts";
import { type Arrival, spool } from "./arrivals.ts";
import { isIntact, isReadable } from "./life-cycle.ts";
import { type Parsed, parse } from "./parse.ts";
import { newParsedPath, parsedPath, roomForParsed } from "./parsed-files.ts";
import { Parser } from "./parser.ts";
import { optionsOf, type RawFile, rawFiles, UNDATED } from "./raw-files.ts";
import { type Accepted, type Ingested, type IngestOptions, lookUp, type Spooled, store } from "./store.ts";

const FILES_PER_COMMIT = 1000;
const BYTES_PER_COMMIT = 2 ** 29;

export type { Ingested };

/** Stores files in the raw layer and lists them in `raw.files`. A bad file is refused, and the rest go on. An unwanted one has no result. */
export function ingest(
  context: Context,
  dataset: string,
  arrivals: readonly Arrival[],
  options: IngestOptions = {},
): Promise<Ingested[]> {
  return new Ingestion(context, dataset, arrivals, options).run();
}

class Ingestion {
  readonly #results = new Map<Arrival, Ingested>();
  readonly #parser: Parser;
  /** The bytes that are left for keeping what is parsed. */
  #room = 0;
  readonly #targets: string[] = [];
  /** The index of the next arrival to spool. */
  #next = 0;

  constructor(
    readonly context: Context,
    readonly dataset: string,
    readonly arrivals: readonly Arrival[],
    readonly options: IngestOptions,
  ) {
    this.#parser = new Parser(context);
  }

  async run(): Promise<Ingested[]> {
    this.#room = await roomForParsed(this.context);
    try {
      while (this.#next < this.arrivals.length) await this.#storeBatch();
    } finally {
      await this.#parser.close();
    }
    return this.arrivals.flatMap((arrival) => this.#results.get(arrival) ?? []);
  }

  async #storeBatch(): Promise<void> {
    const { context, dataset, options } = this;
    const batch: Spooled[] = [];
    try {
      await this.#spoolInto(batch);
      const accepted = await this.#read(options.live ? batch : await this.#withoutKnown(batch));
      for (const [arrival, result] of await store(context, dataset, accepted, options))
        this.#results.set(arrival, result);
      const stored = accepted.filter(({ arrival }) => this.#results.get(arrival)?.outcome !== "duplicate");
      for (const { parsed, shape, file } of stored)
        if (parsed) await rename(parsed, parsedPath(context, shape, file)).catch(() => {});
    } finally {
      const files = [...batch.map(({ local }) => local), ...this.#targets.splice(0)];
      await mapConcurrently(files, 8, (file) => rm(file, { force: true }));
    }
  }

  /** Copies as many arrivals to local files as one commit takes. */
  async #spoolInto(batch: Spooled[]): Promise<void> {
    const isFull = (): boolean => batch.length >= FILES_PER_COMMIT || sizeOf(batch) >= BYTES_PER_COMMIT;
    while (this.options.marks || !isFull()) {
      const arrival = this.arrivals[this.#next++];
      if (!arrival) return;
      const local = await this.context.lake.scratch.path();
      const copy = await spool(arrival, local).catch((error) => this.#refuse(arrival, error));
      if (copy) batch.push({ arrival, options: arrival.options, local, ...copy });
    }
  }

  /** Counts files that are listed already, and sound, as duplicates. That spares parsing a folder that was ingested before. */
  async #withoutKnown(batch: readonly Spooled[]): Promise<Spooled[]> {
    const { context, dataset } = this;
    const known = await lookUp(context, await context.lake.snapshot(rawFiles), dataset, batch, ALL_TIME);
    const unread = await mapConcurrently(batch, 8, async (spooled) => {
      const { arrival } = spooled;
      const file = known.get(spooled.hash);
      if (!file) return spooled;
      const isDamaged = !file.is_expired && !(await isIntact(context.lake, file));
      // Ingesting a folder again must not undo the correction of one of its files.
      const options = optionsText(arrival.options) === "{}" ? optionsOf(file) : arrival.options;
      if (file.options !== optionsText(options)) return { ...spooled, options, isDamaged };
      if (!isReadable(file) || isDamaged)
        return { ...spooled, options: await this.#parser.parseAgain(file, spooled.local), isDamaged };
      this.#results.set(arrival, { name: arrival.name, outcome: "duplicate", file, notes: [] });
      return [];
    });
    return unread.flat();
  }

  async #read(files: readonly Spooled[]): Promise<Accepted[]> {
    const { context, dataset, arrivals } = this;
    let done = Math.min(this.#next, arrivals.length) - files.length;
    context.log.progress(`ingest ${dataset}`, done, arrivals.length);
    const read = await mapConcurrently(
      files,
      this.#parser.expect(files.map(({ size }) => size)),
      async (spooled) => {
        const accepted = await this.#accept(spooled).catch((error) => this.#refuse(spooled.arrival, error));
        context.log.progress(`ingest ${dataset}`, ++done, arrivals.length);
        return accepted ?? [];
      },
    );
    return read.flat();
  }

  async #accept(spooled: Spooled): Promise<Accepted | undefined> {
    const { context, dataset } = this;
    const { arrival, local, options } = spooled;
    const target = this.#room > 0 ? { path: newParsedPath(context), room: this.#room } : undefined;
    if (target) this.#targets.push(target.path);
    const parsed = await (arrival.reading
      ? parse(arrival.reading, target)
      : this.#parser.parse(dataset, local, options, target));
    if (parsed.isUnwanted && target) await rm(target.path, { force: true });
    if (parsed.isUnwanted) return undefined;
    const file = await entryFor(context, dataset, spooled, parsed);
    this.#room -= parsed.bytes;
    const kept = this.#room >= 0 ? target?.path : undefined;
    return { ...spooled, file, notes: parsed.notes, shape: parsed.shape, parsed: kept };
  }

  #refuse(arrival: Arrival, error: unknown): undefined {
    if (!(error instanceof InputError)) throw error;
    this.#results.set(arrival, {
      name: arrival.name,
      outcome: "refused",
      error: error.message,
      ...(error instanceof NeedsFlags && { flags: error.flags }),
    });
  }
}

function sizeOf(files: readonly Spooled[]): number {
  return files.reduce((sum, { size }) => sum + size, 0);
}

async function entryFor(
  context: Context,
  dataset: string,
  { arrival, options, local, hash, size }: Spooled,
  { shape, provider, format, asOf, records, times }: Parsed,
): Promise<RawFile> {
  const first = times?.first ?? (shape.time ? options.at : undefined);
  const folder = first === undefined ? "undated/" : partitionFolder("hour", first);
  const named = /(\.[a-z]{2,7})?(\.(gz|zst))?$/.exec(arrival.name.toLowerCase())?.[0] ?? "";
  const isGzip = (await signatureOf(local)).startsWith(GZIP);
  const extension = isGzip && !named.endsWith(".gz") ? `${named}.gz` : named;
  return {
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
    // One wrong clock must not keep all later files out.
    ...(asOf !== undefined && { as_of: Math.min(asOf, context.now()) }),
    edition: options.edition ?? EDITION,
  };
}

/** The same choices always give the same text. */
function optionsText({ edition: _, onlyArea: __, ...options }: ReadOptions): string {
  const sorted = (value: object) =>
    Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
  return JSON.stringify(
    sorted({ ...options, map: options.map && sorted(options.map), set: options.set && sorted(options.set) }),
  );
}
