import { InputError, messageOf, SkysafeError } from "../../errors.ts";
import type { Shape } from "../../input/reader.ts";
import type { ColumnData } from "../../lake/duckdb/column-data.ts";
import type { Context } from "../context.ts";
import { Workers } from "../workers.ts";
import { takeParsed } from "./parsed-cache.ts";
import type { RawFile } from "./raw-files.ts";
import { readColumns } from "./read-columns.ts";
import type { ReadTasks } from "./read-tasks.ts";

/** Worker threads pay for their start from about this many records. */
const THREADED_FROM = 150_000;
/** A worker returns a file whole, so larger ones stream on the main thread. */
const LARGEST_THREADED = 100_000;
/** Files that are fetched, or parsed, ahead of their turn. */
const READ_AHEAD = 6;

/** Some records of the file at an index, as `toColumns` gives them. */
export type RawBatch = [file: number, columns: ColumnData[]];

type Batches = AsyncIterable<ColumnData[]> | Iterable<ColumnData[]>;

/** The records of listed files, in order. */
export async function* readRaw(
  { lake, catalogue, settings, log }: Context,
  shape: Shape,
  files: readonly RawFile[],
): AsyncIterable<RawBatch> {
  const workers = new Workers<ReadTasks>(settings);
  const isSmall = (file: RawFile): boolean => file.records <= LARGEST_THREADED;
  const isThreaded = files.filter(isSmall).reduce((sum, file) => sum + file.records, 0) >= THREADED_FROM;
  const open = async (file: RawFile): Promise<Batches> => {
    const parsed = takeParsed(lake, file);
    if (parsed) return parsed;
    const local = await lake.store.localFile(file.path);
    const inThread = isThreaded && isSmall(file) && (await workers.canRead(local));
    return inThread ? workers.run("columns", file, local) : readColumns(catalogue.readDataset, file, local);
  };

  const ahead: Promise<Batches>[] = [];
  const total = files.reduce((sum, file) => sum + file.records, 0);
  let done = 0;
  try {
    for (const [index, file] of files.entries()) {
      for (const next of files.slice(index + ahead.length, index + READ_AHEAD)) {
        const opening = open(next);
        // Its failure is reported in its turn.
        opening.catch(() => {});
        ahead.push(opening);
      }
      try {
        for await (const columns of (await ahead.shift()) ?? []) {
          yield [index, columns];
          done += columns[0]?.length ?? 0;
          log.progress(`read ${shape.name}`, done, total);
        }
      } catch (error) {
        // The store's own errors, such as an outage, already say what to do.
        if (error instanceof SkysafeError && !(error instanceof InputError)) throw error;
        throw new SkysafeError(
          `The raw object ${lake.store.url}/${file.path} cannot be read: ${messageOf(error)}. ` +
            `Put a copy of the original (${file.origin}) in its place, or restore it from a backup.`,
        );
      }
    }
  } finally {
    await Promise.allSettled(ahead);
    await workers.close();
  }
}
