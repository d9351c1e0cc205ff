import { pipeline, Readable } from "node:stream";
import tar from "tar-stream";
import { InputError, messageOf } from "../../errors.ts";
import { byteChunks, signatureOf, ZIP } from "../../input/bytes.ts";
import { checkArchiveFiles, MB } from "../../input/limits.ts";
import { excerpt } from "../../input/quote.ts";
import { zipMembers } from "../../input/zip.ts";
import { type Folder, placeOf, WHERE_FROM } from "./lists.ts";

/** The lists are held in memory. They are a tenth of this. */
const MOST_BYTES = 256 * MB;
/** A tar archive ends with this many zero bytes. */
const TAR_END = 1024;

export interface Entry {
  name: string;
  modified: number;
  content(): AsyncIterable<Uint8Array> | Uint8Array[];
}

export interface ListFile {
  name: string;
  folder: Folder;
  modified: number;
  bytes: Buffer;
}

/** The files of the lists in a tar or zip archive. It throws unless the archive is sound to its end. */
export async function unpack(path: string): Promise<ListFile[]> {
  return listFiles((await signatureOf(path)).startsWith(ZIP) ? await zipMembers(path) : tarEntries(path));
}

/** Loads those entries that belong to the lists, in name order. */
export async function listFiles(entries: AsyncIterable<Entry> | Entry[]): Promise<ListFile[]> {
  const files: ListFile[] = [];
  const roots = new Set<string>();
  let size = 0;
  for await (const { name, modified, content } of entries) {
    const place = placeOf(name);
    if (!place) continue;
    if (roots.add(place.root).size > 1)
      throw new InputError("it holds more than one copy of the standing data. Ingest each by itself.");
    const chunks: Uint8Array[] = [];
    for await (const chunk of content()) {
      size += chunk.length;
      if (size > MOST_BYTES)
        throw new InputError(
          `its lists hold more than ${MOST_BYTES / MB} MB, which is the limit. ${WHERE_FROM}`,
        );
      chunks.push(chunk);
    }
    files.push({
      name: name.slice(place.root.length),
      folder: place.folder,
      modified,
      bytes: Buffer.concat(chunks),
    });
    checkArchiveFiles(files.length);
  }
  return files.sort((a, b) => (a.name < b.name ? -1 : 1));
}

async function* tarEntries(path: string): AsyncIterable<Entry> {
  const extract = tar.extract();
  // A failure on either side ends the iteration with its error, so the callback has nothing to do.
  pipeline(Readable.from(wholeTar(path), { objectMode: false }), extract, () => {});
  try {
    for await (const entry of extract) {
      const { name, type, mtime } = entry.header;
      const chunks = entry as AsyncIterable<Uint8Array>;
      if (type === "file") yield { name, modified: mtime?.getTime() ?? 0, content: () => orDamaged(chunks) };
      entry.resume();
    }
  } catch (error) {
    throw damaged(error);
  }
}

/** The tar library takes an archive that stops between two files for a whole one. */
async function* wholeTar(path: string): AsyncIterable<Buffer> {
  let end: Buffer | undefined;
  for await (const chunk of byteChunks(path)) {
    if (!end && chunk.toString("latin1", 257, 262) !== "ustar")
      throw new InputError(`it is not a tar or zip archive. ${WHERE_FROM}`);
    end = Buffer.concat([end ?? Buffer.alloc(0), chunk.subarray(-TAR_END)]).subarray(-TAR_END);
    yield chunk;
  }
  if (!end) throw new InputError("it is empty. Copy or download it again.");
  if (end.some((byte) => byte !== 0)) throw new Error("its end is missing");
}

async function* orDamaged(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  try {
    yield* chunks;
  } catch (error) {
    throw damaged(error);
  }
}

function damaged(error: unknown): unknown {
  if (error instanceof InputError || (error instanceof Error && "syscall" in error)) return error;
  return new InputError(
    `its tar data is damaged or cut short: ${excerpt(messageOf(error))}. Copy or download it again.`,
  );
}
