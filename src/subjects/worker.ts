import { inspect } from "../engine/raw/inspect.ts";
import type { RawFile } from "../engine/raw/raw-files.ts";
import { readColumns } from "../engine/raw/read-columns.ts";
import { InputError } from "../errors.ts";
import type { ColumnData } from "../lake/duckdb/column-data.ts";
import { type Forest, scoreForest } from "../models/isolation-forest.ts";

// The entry of the worker threads, bundled as dist/tasks.js.

const TASKS = {
  inspect,

  async columns(file: RawFile, local: string): Promise<ColumnData[][]> {
    const batches: ColumnData[][] = [];
    for await (const batch of readColumns(file, local)) batches.push(batch);
    return batches;
  },

  score: async (forest: Forest, features: Float64Array[]): Promise<Float64Array> =>
    scoreForest(forest, features),
};

export type Tasks = typeof TASKS;

/** An error loses its class between threads, so a refusal travels as data. */
export type Outcome<T> = { value: T } | { refusal: string };

export default async function perform([name, args]: [keyof Tasks, never[]]): Promise<Outcome<unknown>> {
  try {
    return { value: await (TASKS[name] as (...given: never[]) => Promise<unknown>)(...args) };
  } catch (error) {
    if (error instanceof InputError) return { refusal: error.message };
    throw error;
  }
}
