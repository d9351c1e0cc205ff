import { InputError } from "../../errors.ts";
import type { DatasetReader, ReadOptions } from "../../input/reader.ts";
import type { ColumnData } from "../../lake/duckdb/column-data.ts";
import { sha256Of } from "../../lake/store/hash.ts";
import { optionsOf, type RawFile } from "./raw-files.ts";
import { toColumns } from "./to-columns.ts";

/** Reads the local copy of a listed file as it was read at ingest, which was by one of the editions. */
export async function* readColumns(
  readDataset: DatasetReader,
  file: RawFile,
  local: string,
  editions: readonly number[],
): AsyncIterable<ColumnData[]> {
  // Damaged bytes could otherwise parse, and put invented rows in the lake.
  if ((await sha256Of(local)) !== file.raw_id) throw new InputError("its bytes have changed");
  const options = await acceptedOptions(readDataset, file, local, editions);
  const { shape, batches } = await readDataset(file.dataset, local, options);
  for await (const records of batches) yield toColumns(shape, records);
}

/**
 * A listed file's options, with the first of the editions that finds the records that its entry counts.
 * If none does, the first that can read it at all.
 */
export async function acceptedOptions(
  readDataset: DatasetReader,
  file: RawFile,
  local: string,
  editions: readonly number[],
): Promise<ReadOptions> {
  const choices = editions.map((edition) => ({ ...optionsOf(file), edition }));
  let readable: ReadOptions | undefined;
  for (const options of choices.length > 1 ? choices : []) {
    try {
      let records = 0;
      for await (const batch of (await readDataset(file.dataset, local, options)).batches)
        records += batch.length;
      if (records === file.records) return options;
      readable ??= options;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  return readable ?? (choices[0] as ReadOptions);
}
