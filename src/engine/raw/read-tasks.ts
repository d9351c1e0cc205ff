import type { DatasetReader, ReadOptions } from "../../input/reader.ts";
import type { ColumnData } from "../../lake/duckdb/column-data.ts";
import { type Inspection, inspect } from "./inspect.ts";
import type { RawFile } from "./raw-files.ts";
import { readColumns } from "./read-columns.ts";

/** What the engine asks of worker threads. */
export type ReadTasks = {
  inspect(dataset: string, local: string, options: ReadOptions): Promise<Inspection>;
  columns(file: RawFile, local: string): Promise<ColumnData[][]>;
};

export function readTasks(readDataset: DatasetReader): ReadTasks {
  return {
    inspect: (dataset, local, options) => inspect(readDataset, dataset, local, options),
    async columns(file, local) {
      const batches: ColumnData[][] = [];
      for await (const batch of readColumns(readDataset, file, local)) batches.push(batch);
      return batches;
    },
  };
}
