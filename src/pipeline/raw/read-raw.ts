import { messageOf, SkysafeError } from "../../errors.ts";
import type { Lake } from "../../lake/lake.ts";
import { type DatasetName, readDataset } from "../../sources/datasets.ts";
import type { RawRecord } from "../../sources/reader.ts";
import { hashOf } from "./arrivals.ts";
import { takeParsed } from "./parsed-cache.ts";
import { optionsOf, type RawFile } from "./raw-files.ts";

/** A raw file with its records, which are read as they are iterated. */
export interface ReadFile extends Pick<RawFile, "raw_id" | "dataset" | "data_from" | "extracted_at"> {
  batches: AsyncIterable<RawRecord[]> | Iterable<RawRecord[]>;
}

/** Reads a listed file as it was read at ingest. */
export function readRaw(lake: Lake, file: RawFile): ReadFile {
  return { ...file, batches: recordsOf(lake, file) };
}

async function* recordsOf(lake: Lake, file: RawFile): AsyncIterable<RawRecord[]> {
  const parsed = takeParsed(lake, file);
  if (parsed) return yield parsed;
  const local = await lake.store.localFile(file.path);
  try {
    // Damaged bytes could otherwise parse, and put invented rows in the lake.
    if ((await hashOf(local)) !== file.raw_id) throw new Error("its bytes have changed");
    yield* (await readDataset(file.dataset as DatasetName, local, optionsOf(file))).batches;
  } catch (error) {
    throw new SkysafeError(
      `The raw object ${lake.store.url}/${file.path} cannot be read: ${messageOf(error)}. ` +
        `Put a copy of the original (${file.origin}) in its place, or restore it from a backup.`,
    );
  }
}
