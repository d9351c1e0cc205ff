import { availableParallelism } from "node:os";
import type { Tinypool } from "tinypool";
import { InputError, ignoringRefusal, NeedsFlags } from "../../errors.ts";
import { signatureOf } from "../../input/bytes.ts";
import type { ReadOptions } from "../../input/reader.ts";
import { packagePath } from "../../package-path.ts";
import type { Context } from "../context.ts";
import { type Outcome, type Parsed, type ParseTask, parseFile } from "./parse.ts";
import { editionsOf, optionsOf, type RawFile } from "./raw-files.ts";

/** Each has a heap of its own, so this bounds the memory of an ingest. */
const MOST_THREADS = 4;
/** Threads take about 0.1 s to start. That pays from about this size, or this many files. */
const THREADED_FROM = { bytes: 8 * 2 ** 20, files: 500 };
/** Parsed JSON then dies young, instead of being copied to the old heap first. */
const YOUNG_HEAP_MB = 192;

/** Parses some files: in worker threads, if their sizes make that worthwhile. */
export class Parser {
  #threads = 1;
  #pool: Promise<Tinypool> | undefined;

  constructor(readonly context: Context) {}

  /** Says which files come next, and gives how many to hand over at once. */
  expect(sizes: readonly number[]): number {
    const isLarge =
      sizes.length >= THREADED_FROM.files ||
      sizes.reduce((sum, size) => sum + size, 0) >= THREADED_FROM.bytes;
    if (isLarge && sizes.length > 1)
      this.#threads = Math.min(this.context.settings.engine.threads || availableParallelism(), MOST_THREADS);
    return 2 * this.#threads - 1;
  }

  async parse(...task: ParseTask): Promise<Parsed> {
    // Parquet is read by DuckDB, which has threads of its own and stays on the main one.
    if (this.#threads === 1 || (await signatureOf(task[1])).startsWith("PAR1"))
      return parseFile(this.context.catalogue.readDataset, task);
    this.#pool ??= import("tinypool").then(
      ({ Tinypool }) =>
        new Tinypool({
          filename: packagePath("dist/tasks.js"),
          minThreads: this.#threads,
          maxThreads: this.#threads,
          resourceLimits: { maxYoungGenerationSizeMb: YOUNG_HEAP_MB },
        }),
    );
    const outcome: Outcome = await (await this.#pool).run(task);
    if (!("refusal" in outcome)) return outcome;
    throw outcome.flags ? new NeedsFlags(outcome.refusal, outcome.flags) : new InputError(outcome.refusal);
  }

  /**
   * Parses a listed file as it was parsed at ingest, and gives those options: with the first edition that finds the
   * records that its entry counts, or else the first that can read it at all.
   */
  async parseAgain(file: RawFile, local: string, path?: string): Promise<ReadOptions> {
    const target = path === undefined ? undefined : { path };
    const choices = editionsOf(this.context.lake, file).map((edition) => ({ ...optionsOf(file), edition }));
    let fallback: ReadOptions | undefined;
    for (const options of choices.length > 1 ? choices : []) {
      const parsed = await this.parse(file.dataset, local, options, target).catch(ignoringRefusal);
      if (parsed?.records === file.records) return options;
      if (parsed) fallback ??= options;
    }
    fallback ??= choices[0] as ReadOptions;
    if (target) await this.parse(file.dataset, local, fallback, target);
    return fallback;
  }

  async close(): Promise<void> {
    await (await this.#pool)?.destroy();
  }
}
