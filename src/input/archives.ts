import { open } from "node:fs/promises";
import { pipeline, Readable } from "node:stream";
import { constants, gunzipSync } from "node:zlib";
import { InputError, messageOf } from "../errors.ts";
import { byteChunks, GZIP, isZstd, ZIP } from "./bytes.ts";
import { checkArchiveFiles, LIMITS } from "./limits.ts";
import { excerpt } from "./quote.ts";

/** A file in an archive. Reading them in their order is fastest. */
export interface Member {
  name: string;
  content(): AsyncIterable<Uint8Array>;
}

export interface Archive {
  members: Member[];
  /** Why the list ends early. The members before that point are whole. */
  damage?: string;
}

/** Hidden files, papers and pictures. */
const NOT_DATA = /(?:^|\/)(?:[._][^/]|(?:readme|licen[cs]e|copying)[^/]*$)|\.(?:md|pdf|png|jpe?g)$/i;
/** What readsb's history has beside its traces. */
export const BESIDE_TRACES = /(?:^|[/\\])(?:heatmap[/\\][^/\\]*\.ttf|acas[/\\]acas\.(?:csv|json)(?:\.gz)?)$/;
/** Enough of a gzip file to hold a tar header. */
const FIRST_BYTES = 2048;

/** The data files of a zip or tar archive, which may be in gzip or zstd. Undefined for any other file, and for a workbook. */
export async function openArchive(path: string): Promise<Archive | undefined> {
  const file = await open(path);
  const { buffer, bytesRead } = await file
    .read(Buffer.alloc(FIRST_BYTES), 0, FIRST_BYTES, 0)
    .finally(() => file.close());
  const start = buffer.subarray(0, bytesRead);
  if (start.toString("latin1").startsWith(ZIP)) {
    const members = await (await import("./zip.ts")).zipMembers(path);
    return (await import("./workbook.ts")).isSpreadsheet(members)
      ? undefined
      : { members: members.filter(isData) };
  }
  // A file whose packing is damaged is left for its reader to refuse.
  const content = await unpackedStart(path, start).catch(() => start);
  return content.toString("latin1", 257, 262) === "ustar" ? tarArchive(path) : undefined;
}

function isData({ name }: { name: string }): boolean {
  return !NOT_DATA.test(name) && !BESIDE_TRACES.test(name);
}

async function unpackedStart(path: string, start: Buffer): Promise<Buffer> {
  const signature = start.toString("latin1", 0, 4);
  if (signature.startsWith(GZIP)) return gunzipSync(start, { finishFlush: constants.Z_SYNC_FLUSH });
  if (isZstd(signature)) for await (const chunk of byteChunks(path)) return chunk;
  return start;
}

/** A tar archive has no index: it is read once for the names, and once more as the members are asked for. */
async function tarArchive(path: string): Promise<Archive> {
  const members: Member[] = [];
  let files: AsyncGenerator<TarFile> | undefined;
  let next = 0;
  async function* contentAt(index: number): AsyncIterable<Uint8Array> {
    if (!files || next > index) {
      await files?.return(undefined);
      [files, next] = [tarFiles(path), 0];
    }
    const first = next;
    // Unless this member is read to its end, the next one starts afresh.
    next = members.length;
    try {
      for (let at = first; at <= index; at++) {
        const { value, done } = await files.next();
        if (done) throw new Error("it changed while it was read");
        if (at === index) yield* value.content;
        else await skip(value.content);
      }
      next = index + 1;
    } catch (error) {
      throw damaged(error);
    } finally {
      if (next === members.length) await files.return(undefined);
    }
  }
  try {
    for await (const { name, content } of tarFiles(path)) {
      await skip(content);
      const index = members.length;
      members.push({ name, content: () => contentAt(index) });
      if (members.length > LIMITS.archiveFiles) break;
    }
  } catch (error) {
    return { members, damage: damaged(error).message };
  }
  checkArchiveFiles(members.length);
  return { members };
}

interface TarFile {
  name: string;
  content: AsyncIterable<Uint8Array>;
}

async function* tarFiles(path: string): AsyncGenerator<TarFile> {
  const extract = (await import("tar-stream")).default.extract();
  // A failure on either side ends the iteration with its error, so the callback has nothing to do.
  pipeline(Readable.from(byteChunks(path), { objectMode: false }), extract, () => {});
  for await (const entry of extract) {
    if (entry.header.type === "file" && isData(entry.header))
      yield { name: entry.header.name.slice(0, LIMITS.text), content: entry as AsyncIterable<Uint8Array> };
    else entry.resume();
  }
}

async function skip(content: AsyncIterable<unknown>): Promise<void> {
  for await (const _ of content);
}

function damaged(error: unknown): InputError {
  if (error instanceof InputError) return error;
  return new InputError(
    `its tar data is damaged or cut short: ${excerpt(messageOf(error))}. Copy or download it again.`,
  );
}
