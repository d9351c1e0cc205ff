import type { DatasetReader, ReadOptions } from "../../input/reader.ts";
import type { ColumnData } from "../../lake/duckdb/column-data.ts";
import { MOST_TEXT, textIn } from "../../lake/duckdb/column-data.ts";
import { type Inspection, inspect } from "./inspect.ts";
import type { RawFile } from "./raw-files.ts";
import { readColumns } from "./read-columns.ts";

/** What the engine asks of worker threads. */
export type ReadTasks = {
  inspect(dataset: string, local: string, options: ReadOptions): Promise<Inspection>;
  /** Nothing for a file with too much text to hand over whole. */
  columns(file: RawFile, local: string, editions: number[]): Promise<ColumnData[][] | undefined>;
};

export function readTasks(readDataset: DatasetReader): ReadTasks {
  return {
    inspect: (dataset, local, options) => inspect(readDataset, dataset, local, options),
    async columns(file, local, editions) {
      const batches: ColumnData[][] = [];
      let text = 0;
      for await (const batch of readColumns(readDataset, file, local, editions)) {
        text += textIn(batch);
        if (text > MOST_TEXT / 4) return undefined;
        batches.push(batch);
      }
      return batches;
    },
  };
}
