import { availableParallelism } from "node:os";
import type { Tinypool } from "tinypool";
import { InputError, NeedsFlags } from "../errors.ts";
import { signatureOf } from "../input/bytes.ts";
import { packagePath } from "../package-path.ts";
import type { Settings } from "./settings.ts";

/** Beyond this many, the main thread cannot take their results fast enough. */
const MOST_THREADS = 4;
/** Parsed JSON then dies young, instead of being copied to the old heap first. */
const YOUNG_HEAP_MB = 96;

type AnyTasks = Record<string, (...args: never[]) => unknown>;

/** An error loses its class between threads, so a refusal travels as data. */
type Outcome<T> = { value: T } | { refusal: string; flags?: string[] };

/** The function that a worker thread exports. */
export function serveTasks(
  tasks: AnyTasks,
): (call: [name: string, args: never[]]) => Promise<Outcome<unknown>> {
  return async ([name, args]) => {
    try {
      return { value: await tasks[name]?.(...args) };
    } catch (error) {
      if (error instanceof NeedsFlags) return { refusal: error.message, flags: error.flags };
      if (error instanceof InputError) return { refusal: error.message };
      throw error;
    }
  };
}

/** Threads for the heavy JavaScript of a backfill. They start with the first task, and take about 0.1 s to do so. */
export class Workers<Tasks extends AnyTasks> {
  readonly threads: number;
  #pool: Promise<Tinypool> | undefined;

  constructor({ engine }: Settings) {
    this.threads = Math.min(engine.threads || availableParallelism(), MOST_THREADS);
  }

  /** Parquet is read by DuckDB, which has threads of its own and stays on the main one. */
  async canRead(local: string): Promise<boolean> {
    return this.threads > 1 && !(await signatureOf(local)).startsWith("PAR1");
  }

  async run<Name extends keyof Tasks>(
    name: Name,
    ...args: Parameters<Tasks[Name]>
  ): Promise<Awaited<ReturnType<Tasks[Name]>>> {
    this.#pool ??= import("tinypool").then(
      ({ Tinypool }) =>
        new Tinypool({
          filename: packagePath("dist/tasks.js"),
          minThreads: this.threads,
          maxThreads: this.threads,
          resourceLimits: { maxYoungGenerationSizeMb: YOUNG_HEAP_MB },
        }),
    );
    const outcome: Outcome<Awaited<ReturnType<Tasks[Name]>>> = await (await this.#pool).run([name, args]);
    if ("value" in outcome) return outcome.value;
    throw outcome.flags ? new NeedsFlags(outcome.refusal, outcome.flags) : new InputError(outcome.refusal);
  }

  async close(): Promise<void> {
    await (await this.#pool)?.destroy();
    this.#pool = undefined;
  }
}
