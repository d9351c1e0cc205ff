import { rm } from "node:fs/promises";
import pLimit from "p-limit";
import { mapConcurrently } from "../../concurrency.ts";
import { InputError, SkysafeError } from "../../errors.ts";
import type { Shape } from "../../input/reader.ts";
import type { ColumnData } from "../../lake/duckdb/column-data.ts";
import type { Lake } from "../../lake/lake.ts";
import { sha256Of } from "../../lake/store/hash.ts";
import type { Context } from "../context.ts";
import { isIntact } from "./life-cycle.ts";
import { columnsIn, takeParsed } from "./parsed-files.ts";
import { Parser } from "./parser.ts";
import type { RawFile } from "./raw-files.ts";

/** Files that are fetched, and parsed, ahead of their turn. */
const READ_AHEAD = 6;

/** Some records of the file at an index, as `toColumns` gives them. */
export type RawBatch = [file: number, columns: ColumnData[]];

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
  context: Context,
  shape: Shape,
  files: readonly RawFile[],
): AsyncIterable<RawBatch> {
  const { lake, log } = context;
  const parser = new Parser(context);
  const inTurn = pLimit(parser.expect(files.map((file) => file.size_bytes)));
  const paths = new Set<string>();
  const open = async (file: RawFile): Promise<string> => {
    const local = await lake.store.localFile(file.path);
    // Damaged bytes could otherwise parse, and put invented rows in the lake.
    if ((await sha256Of(local)) !== file.raw_id) throw new InputError("its bytes have changed");
    const kept = await takeParsed(context, shape, file);
    const path = kept ?? (await lake.scratch.path());
    paths.add(path);
    if (!kept) await inTurn(() => parser.parseAgain(file, local, path));
    return path;
  };

  const ahead: Promise<string>[] = [];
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
        const path = (await ahead.shift()) as string;
        for await (const columns of columnsIn(path)) {
          yield [index, columns];
          done += columns[0]?.length ?? 0;
          log.progress(`read ${shape.name}`, done, total);
        }
        await rm(path);
        paths.delete(path);
      } catch (error) {
        throw (await explainUnreadable(lake, files.slice(index), error)) ?? error;
      }
    }
  } finally {
    await Promise.allSettled(ahead);
    await parser.close();
    for (const path of paths) await rm(path, { force: true });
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
