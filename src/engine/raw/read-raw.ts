import pLimit from "p-limit";
import { mapConcurrently } from "../../concurrency.ts";
import { InputError, SkysafeError } from "../../errors.ts";
import type { Shape } from "../../input/reader.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { sha256Of } from "../../lake/store/hash.ts";
import type { Context } from "../context.ts";
import { isIntact } from "./life-cycle.ts";
import { takeParsed } from "./parsed-files.ts";
import { Parser } from "./parser.ts";
import type { RawFile } from "./raw-files.ts";

const FETCHED_AT_ONCE = 6;

/** A raw file, with the local file of its records. */
export type ReadFile = Pick<RawFile, "raw_id" | "dataset" | "data_from" | "extracted_at"> & {
  parsed: string;
};

/** Some raw files cannot be formatted, each for a reason of its own. */
export class BadRawFiles extends SkysafeError {
  constructor(readonly reasons: ReadonlyMap<RawFile, string>) {
    const causes = [...reasons]
      .slice(0, 3)
      .map(([{ path }, reason]) => `The raw object ${path} cannot be formatted: ${reason}.`);
    super(`${causes.join("\n")} A run, or a rebuild without Spark, sets it aside and goes on.`);
  }
}

/** Gets the records of listed files, from the cache or else by parsing them. They last as long as the workspace. */
export async function readRaw(
  context: Context,
  workspace: Workspace,
  shape: Shape,
  files: readonly RawFile[],
): Promise<ReadFile[]> {
  const { lake, log } = context;
  const parser = new Parser(context);
  const inTurn = pLimit(parser.expect(files.map((file) => file.size_bytes)));
  const reasons = new Map<RawFile, string>();
  let done = 0;
  const read = async (file: RawFile): Promise<ReadFile> => {
    const local = await lake.store.localFile(file.path);
    // Damaged bytes could otherwise parse, and put invented rows in the lake.
    if ((await sha256Of(local)) !== file.raw_id) throw new InputError("its bytes have changed");
    const kept = await takeParsed(context, shape, file);
    const parsed = workspace.own(kept ?? (await lake.scratch.path()));
    if (!kept) await inTurn(() => parser.parseAgain(file, local, parsed));
    log.progress(`read ${shape.name}`, ++done, files.length);
    return { ...file, parsed };
  };
  const found = await mapConcurrently(files, FETCHED_AT_ONCE, (file) =>
    // A fault of the file is told from an outage or a full disk.
    read(file).catch(async (error) => {
      if (!(await isIntact(lake, file)))
        reasons.set(file, "its object is missing, or its bytes have changed");
      else if (error instanceof InputError) reasons.set(file, error.message.replace(/\.$/, ""));
      else throw error;
      return [];
    }),
  ).finally(() => parser.close());
  if (reasons.size > 0) throw new BadRawFiles(reasons);
  return found.flat();
}
