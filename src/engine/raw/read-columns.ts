import { InputError } from "../../errors.ts";
import type { DatasetReader } from "../../input/reader.ts";
import type { ColumnData } from "../../lake/duckdb/column-data.ts";
import { sha256Of } from "../../lake/store/hash.ts";
import { optionsOf, type RawFile } from "./raw-files.ts";
import { toColumns } from "./to-columns.ts";

/** Reads the local copy of a listed file as it was read at ingest. */
export async function* readColumns(
  readDataset: DatasetReader,
  file: RawFile,
  local: string,
): AsyncIterable<ColumnData[]> {
  // Damaged bytes could otherwise parse, and put invented rows in the lake.
  if ((await sha256Of(local)) !== file.raw_id) throw new InputError("its bytes have changed");
  const { shape, batches } = await readDataset(file.dataset, local, optionsOf(file));
  for await (const records of batches) yield toColumns(shape, records);
}
