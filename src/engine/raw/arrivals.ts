import { createHash } from "node:crypto";
import { createReadStream, createWriteStream, type Stats } from "node:fs";
import { readdir, realpath, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { hasCode, InputError } from "../../errors.ts";
import { BESIDE_TRACES, openArchive } from "../../input/archives.ts";
import type { ReadOptions } from "../../input/reader.ts";
import type { Inspection } from "./inspect.ts";

/** Something to ingest. */
export interface Arrival {
  /** How messages name it, such as its path. It ends in the file's extension, if there is one. */
  name: string;
  options: ReadOptions;
  /** Its bytes. May throw an `InputError`. */
  content: Uint8Array | (() => AsyncIterable<Uint8Array>);
  /** What reading those bytes would find, if this process has made them and so knows. */
  inspection?: Inspection;
}

/**
 * The files at the paths: folders are searched, in name order and without hidden files, and `-` is stdin.
 * An archive counts as a folder, so each of its files is stored, known again and refused on its own.
 */
export async function arrivalsAt(paths: readonly string[], options: ReadOptions): Promise<Arrival[]> {
  const arrivals: Arrival[] = [];
  const seen = new Set<string>();
  const refuse = (name: string, cause: string): void => {
    const content = (): never => {
      throw new InputError(cause);
    };
    arrivals.push({ name, options, content });
  };
  const visit = async (name: string, file: Stats): Promise<void> => {
    // A pipe can be read only once.
    const archive = file.isFile() ? await openArchive(name) : undefined;
    if (archive) {
      const { members } = archive;
      for (const member of members) {
        arrivals.push({
          name: `${name}/${member.name.replace(/^\.?\//, "")}`,
          options,
          content: member.content,
        });
      }
      if (archive.damage) refuse(name, archive.damage);
      else if (members.length === 0)
        refuse(name, "the archive holds no data files. Check the step that wrote it.");
      return;
    }
    if (!file.isDirectory()) return void arrivals.push({ name, options, content: () => readable(name) });
    // Links can lead round in a circle.
    const real = await realpath(name);
    if (seen.has(real)) return;
    seen.add(real);
    for (const entry of (await readdir(name)).sort()) {
      if (!/^[._]/.test(entry) && !BESIDE_TRACES.test(join(name, entry))) await add(join(name, entry));
    }
  };
  const add = (name: string): Promise<void> =>
    stat(name)
      .then((file) => visit(name, file))
      .catch((error) => refuse(name, causeOf(error)));

  for (const path of paths) {
    const [files, folders] = [arrivals.length, seen.size];
    if (path === "-") arrivals.push({ name: "stdin", options, content: () => process.stdin });
    else await add(path);
    if (seen.size > folders && arrivals.length === files)
      refuse(path, "the folder holds no files. Check the path.");
  }
  return arrivals;
}

export async function* readable(path: string): AsyncIterable<Uint8Array> {
  try {
    yield* createReadStream(path, { highWaterMark: 2 ** 20 });
  } catch (error) {
    throw new InputError(causeOf(error));
  }
}

export function causeOf(error: unknown): string {
  if (error instanceof InputError) return error.message;
  if (hasCode(error, "ENOENT", "ENOTDIR")) return "there is no such file or folder. Check the path.";
  if (hasCode(error, "EACCES", "EPERM")) return "it may not be read. Check its permissions.";
  return `it cannot be read (${(error as Error).message}).`;
}

/** Copies an arrival to a local file. What is hashed, read and stored is then one and the same. */
export async function spool({ content }: Arrival, file: string): Promise<{ hash: string; size: number }> {
  const hash = createHash("sha256");
  if (content instanceof Uint8Array) {
    await writeFile(file, content);
    return { hash: hash.update(content).digest("hex"), size: content.length };
  }
  let size = 0;
  const measure = async function* (chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
    for await (const chunk of chunks) {
      hash.update(chunk);
      size += chunk.length;
      yield chunk;
    }
  };
  await pipeline(Readable.from(measure(content())), createWriteStream(file));
  return { hash: hash.digest("hex"), size };
}
