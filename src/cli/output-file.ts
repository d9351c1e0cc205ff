import { randomUUID } from "node:crypto";
import { createWriteStream } from "node:fs";
import { realpath, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { hasCode, InputError } from "../errors.ts";

type Content = AsyncIterable<string | Uint8Array> | Iterable<string | Uint8Array>;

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
    await pipeline(source, createWriteStream(temporary));
    await rename(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => {});
    if (!hasCode(error, "ENOENT", "EACCES", "ENOTDIR", "EROFS")) throw error;
    throw new InputError(
      `${path} cannot be written. Check that its folder exists, and that you may write there.`,
    );
  }
}
