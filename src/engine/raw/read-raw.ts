import { mapConcurrently } from "../../concurrency.ts";
import { InputError, SkysafeError } from "../../errors.ts";
import type { Shape } from "../../input/reader.ts";
import type { ColumnData } from "../../lake/duckdb/column-data.ts";
import type { Lake } from "../../lake/lake.ts";
import type { Context } from "../context.ts";
import { Workers } from "../workers.ts";
import { isIntact } from "./life-cycle.ts";
import { takeParsed } from "./parsed-cache.ts";
import { editionsOf, type RawFile } from "./raw-files.ts";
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

/** Some raw files cannot be formatted, each for a reason of its own. */
export class BadRawFiles extends SkysafeError {
  constructor(readonly reasons: ReadonlyMap<RawFile, string>) {
    const causes = [...reasons]
      .slice(0, 3)
      .map(([{ path }, reason]) => `The raw object ${path} cannot be formatted: ${reason}.`);
    super(`${causes.join("\n")} A run, or a rebuild without Spark, sets it aside and goes on.`);
  }
}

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
    const editions = editionsOf(lake, file);
    return (
      (inThread && (await workers.run("columns", file, local, editions))) ||
      readColumns(catalogue.readDataset, file, local, editions)
    );
  };

  const ahead: Promise<Batches>[] = [];
  const total = files.reduce((sum, file) => sum + file.records, 0);
  let done = 0;
  try {
    for (const index of files.keys()) {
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
        throw (await explainUnreadable(lake, files.slice(index), error)) ?? error;
      }
    }
  } finally {
    await Promise.allSettled(ahead);
    await workers.close();
  }
}

/**
 * Tells a fault of the first file from an outage or a full disk. Objects are seldom lost alone, so it also looks at
 * those that were to be read next.
 */
async function explainUnreadable(
  lake: Lake,
  files: readonly RawFile[],
  error: unknown,
): Promise<BadRawFiles | undefined> {
  const intact = await mapConcurrently(files, 8, (file) => isIntact(lake, file));
  const reasons = new Map(
    files
      .filter((_, index) => !intact[index])
      .map((file) => [file, "its object is missing, or its bytes have changed"]),
  );
  if (error instanceof InputError && files[0] && intact[0])
    reasons.set(files[0], error.message.replace(/\.$/, ""));
  return reasons.size > 0 ? new BadRawFiles(reasons) : undefined;
}
