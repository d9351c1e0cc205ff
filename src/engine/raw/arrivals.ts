import { createHash } from "node:crypto";
import { createReadStream, createWriteStream, type Stats } from "node:fs";
import { readdir, realpath, stat, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { hasCode, InputError } from "../../errors.ts";
import { type Archive, BESIDE_TRACES, openArchive, openCutTar } from "../../input/archives.ts";
import { type CutTar, joinParts } from "../../input/cut-tar.ts";
import type { Reading, ReadOptions } from "../../input/reader.ts";
import { Scratch } from "../../lake/scratch.ts";
import { type Log, silentLog } from "../../log.ts";

/** Something to ingest. */
export interface Arrival {
  /** How messages name it, such as its path. It ends in the file's extension, if there is one. */
  name: string;
  options: ReadOptions;
  /** Its bytes. May throw an `InputError`. */
  content: Uint8Array | (() => AsyncIterable<Uint8Array>);
  /** What reading those bytes would find, if this process has made them and so knows. */
  reading?: Reading;
}

/**
 * The files at the paths: folders are searched, in name order and without hidden files, and `-` is stdin.
 * An archive, whole or in parts, counts as a folder, so each of its files is stored, known again and refused on its own.
 */
export async function arrivalsAt(
  paths: readonly string[],
  options: ReadOptions,
  log: Log = silentLog,
): Promise<Arrival[]> {
  const arrivals: Arrival[] = [];
  const seen = new Set<string>();
  const refuse = (name: string, cause: string): void => {
    const content = (): never => {
      throw new InputError(cause);
    };
    arrivals.push({ name, options, content });
  };
  const addMembers = (archive: string, { members, damage }: Archive): void => {
    for (const { name, content } of members)
      arrivals.push({ name: `${archive}/${name.replace(/^\.?\//, "")}`, options, content });
    if (damage) refuse(archive, damage);
    else if (members.length === 0)
      refuse(archive, "the archive holds no data files. Check the step that wrote it.");
  };
  const visit = async (name: string, file: Stats): Promise<void> => {
    // A pipe can be read only once.
    const archive = file.isFile() ? await openArchive(name, log) : undefined;
    if (archive) return addMembers(name, archive);
    if (!file.isDirectory()) return void arrivals.push({ name, options, content: () => readable(name) });
    // Links can lead round in a circle.
    const real = await realpath(name);
    if (seen.has(real)) return;
    seen.add(real);
    const entries = (await readdir(name)).filter((entry) => !/^[._]/.test(entry)).sort();
    const inside = entries.map((entry) => join(name, entry)).filter((path) => !BESIDE_TRACES.test(path));
    for (const path of joinParts(inside)) await add(path);
  };
  const add = async (path: string | CutTar): Promise<void> => {
    const name = typeof path === "string" ? path : path.name;
    try {
      if (typeof path === "string") await visit(name, await stat(name));
      else addMembers(name, await openCutTar(path, log));
    } catch (error) {
      refuse((error as NodeJS.ErrnoException).path ?? name, causeOf(error));
    }
  };

  for (const path of joinParts(paths)) {
    const [files, folders] = [arrivals.length, seen.size];
    if (path === "-") arrivals.push({ name: "stdin", options, content: () => process.stdin });
    else await add(path);
    if (typeof path === "string" && seen.size > folders && arrivals.length === files)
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

/** Works on a local copy of an arrival, outside the lake. The work may put more files beside it. */
export async function withCopyOf<T>(
  arrival: Arrival,
  work: (local: string, hash: string) => Promise<T>,
): Promise<T> {
  const scratch = Scratch.temporary();
  const local = await scratch.path();
  return spool(arrival, local)
    .then(({ hash }) => work(local, hash))
    .finally(() => scratch.remove());
}
