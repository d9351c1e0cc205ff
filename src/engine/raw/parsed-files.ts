import { randomUUID } from "node:crypto";
import { access, constants, mkdir, readdir, rename, rm, stat, statfs } from "node:fs/promises";
import { join } from "node:path";
import type { Shape } from "../../input/reader.ts";
import { sha256OfText } from "../../lake/store/hash.ts";
import { DAY } from "../../time.ts";
import type { Context } from "../context.ts";
import { isSealed } from "./parse.ts";
import type { RawFile } from "./raw-files.ts";

// What `ingest` has parsed waits in the cache folder until `format` takes it, so a file is parsed once. That is only
// a saving: whatever is missing or damaged there is parsed again.

/** About ten million positions. */
const MOST_BYTES = 2 ** 31;
const MOST_OF_FREE_DISK = 0.1;

function folderOf({ settings }: Context): string {
  return join(settings.cache_folder, "parsed");
}

export function newParsedPath(context: Context): string {
  return join(folderOf(context), randomUUID());
}

/** The name holds all that decides the content. */
export function parsedPath(context: Context, shape: Shape, file: RawFile): string {
  const key = [context.lake.store.url, file.dataset, file.raw_id, file.options, file.edition, shape];
  return join(folderOf(context), sha256OfText(JSON.stringify(key)));
}

/** Removes what no `format` has taken in a day, and gives the bytes that may be added. */
export async function roomForParsed(context: Context): Promise<number> {
  const folder = folderOf(context);
  try {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    let used = 0;
    for (const name of await readdir(folder)) {
      const { size = 0, mtimeMs = 0 } = (await stat(join(folder, name)).catch(() => undefined)) ?? {};
      if (Date.now() - mtimeMs > DAY) await rm(join(folder, name), { force: true });
      else used += size;
    }
    await access(folder, constants.W_OK);
    const { bavail, bsize } = await statfs(folder);
    return Math.min(MOST_BYTES, MOST_OF_FREE_DISK * bavail * bsize) - used;
  } catch {
    return 0;
  }
}

/** Takes a file's records out of the cache, and gives their path; nothing unless they are all there. */
export async function takeParsed(context: Context, shape: Shape, file: RawFile): Promise<string | undefined> {
  const path = newParsedPath(context);
  try {
    await rename(parsedPath(context, shape, file), path);
    if (await isSealed(path)) return path;
  } catch {}
  await rm(path, { force: true }).catch(() => {});
  return undefined;
}
