import { randomUUID } from "node:crypto";
import { createWriteStream } from "node:fs";
import { realpath, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join, relative, sep } from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { LAYERS } from "../engine/catalogue/relations.ts";
import { hasCode, InputError } from "../errors.ts";

type Content = AsyncIterable<string | Uint8Array> | Iterable<string | Uint8Array>;

/** The folders of a lake that hold its data. */
const LAKE_FOLDERS = [...LAYERS, "models", "_skysafe", "_scratch"];

/** Streams to stdout, or to a file. A failure leaves the file as it was. */
export async function writeOutput(path: string | undefined, content: Content): Promise<void> {
  const source = Readable.from(content, { highWaterMark: 1 });
  if (path === undefined || path === "-") return pipeline(source, process.stdout, { end: false });
  const existing = await stat(path).catch(() => undefined);
  if (existing?.isDirectory()) throw new InputError(`${path} is a folder. Give --output the name of a file.`);
  // A device or a pipe cannot be replaced by renaming.
  if (existing && !existing.isFile()) return pipeline(source, createWriteStream(path));
  const target = existing ? await realpath(path) : path;
  const temporary = join(dirname(target), `.${basename(target)}.${randomUUID().slice(0, 8)}`);
  try {
    await pipeline(source, createWriteStream(temporary, { mode: existing?.mode }));
    await rename(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => {});
    if (!hasCode(error, "ENOENT", "EACCES", "ENOTDIR", "EROFS")) throw error;
    throw new InputError(
      `${path} cannot be written. Check that its folder exists, and that you may write there.`,
    );
  }
}

/** Refuses a path among the lake's own files, even one that gets there by a link. */
export async function checkOutsideLake(lake: string, output: string): Promise<void> {
  const real = (path: string): Promise<string> =>
    realpath(path).catch(async () =>
      dirname(path) === path ? path : join(await real(dirname(path)), basename(path)),
    );
  const [folder = ""] = relative(await real(lake), await real(output)).split(sep);
  if (LAKE_FOLDERS.includes(folder))
    throw new InputError(`${output} is among the lake's own files. Write it somewhere else.`);
}
