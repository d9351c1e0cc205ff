import { readFileSync, statSync } from "node:fs";
import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import tar from "tar-stream";
import { type Arrival, arrivalsAt, causeOf, readable } from "../../engine/raw/arrivals.ts";
import { InputError } from "../../errors.ts";
import type { ReadOptions } from "../../input/reader.ts";
import { type Entry, listFiles } from "./archive.ts";
import { FOLDERS, WHERE_FROM } from "./lists.ts";

const ARCHIVE_NAME = /^[^._].*\.(?:tar|tgz|tar\.gz|tar\.zst|zip)$/i;

/** Each edition is one arrival: an archive as it is, and a clone packed as one. Another folder gives those that it holds. */
export async function editionsAt(paths: readonly string[], options: ReadOptions): Promise<Arrival[]> {
  const arrivals: Arrival[] = [];
  for (const path of paths) {
    if (path === "-") {
      arrivals.push(...(await arrivalsAt([path], options)));
      continue;
    }
    const held = (await isClone(path)) ? [] : await editionsIn(path);
    for (const name of held.length > 0 ? held : [path]) {
      const isFolder = (await stat(name).catch(() => undefined))?.isDirectory();
      arrivals.push({ name, options, content: () => (isFolder ? packed(name) : readable(name)) });
    }
  }
  return arrivals;
}

async function namesIn(path: string): Promise<string[]> {
  return (await readdir(path).catch(() => [])).sort();
}

async function isClone(path: string): Promise<boolean> {
  const names = await namesIn(path);
  return FOLDERS.some((folder) => names.includes(folder));
}

async function editionsIn(folder: string): Promise<string[]> {
  const editions: string[] = [];
  for (const name of await namesIn(folder))
    if (ARCHIVE_NAME.test(name) || (await isClone(join(folder, name)))) editions.push(join(folder, name));
  return editions;
}

/** The same files, with the same times, always give the same bytes. */
async function* packed(clone: string): AsyncIterable<Uint8Array> {
  const files = await listFiles(entriesOf(clone)).catch((error) => {
    throw new InputError(causeOf(error));
  });
  if (files.length === 0) throw new InputError(`the folder holds no standing data. ${WHERE_FROM}`);
  const pack = tar.pack();
  for (const { name, modified, bytes } of files) pack.entry({ name, mtime: new Date(modified) }, bytes);
  pack.finalize();
  yield gzipSync(await buffer(pack), { level: 4 });
}

/** Thousands of small files are read several times faster without a turn of the event loop for each. */
async function* entriesOf(clone: string): AsyncIterable<Entry> {
  const names = await readdir(clone);
  for (const folder of FOLDERS.filter((each) => names.includes(each))) {
    for (const name of await readdir(join(clone, folder), { recursive: true })) {
      const path = join(clone, folder, name);
      const file = statSync(path);
      if (file.isFile())
        yield {
          name: `${folder}/${name.replaceAll("\\", "/")}`,
          modified: file.mtimeMs,
          content: () => [readFileSync(path)],
        };
    }
  }
}
