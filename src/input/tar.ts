import { pipeline, Readable } from "node:stream";
import { InputError, messageOf } from "../errors.ts";
import { byteChunks } from "./bytes.ts";
import { checkArchiveFiles, LIMITS } from "./limits.ts";
import { excerpt } from "./quote.ts";

/** A whole archive ends in blocks of zeros. */
const BLOCK = 512;
const CUT_SHORT = "Unexpected end of data";

/** A file in an archive. Reading them in their order is fastest. */
export interface Member {
  name: string;
  content(): AsyncIterable<Uint8Array>;
}

export interface TarListing {
  members: Member[];
  /** Why the list ends early, and whether that is because the data does. */
  damage?: { cause: string; isCutShort: boolean };
}

/** A tar archive has no index: it is read once for the names, and once more as the members are asked for. */
export async function listTar(
  parts: readonly string[],
  onRead: (bytes: number) => void,
): Promise<TarListing> {
  const members: Member[] = [];
  let files: AsyncGenerator<TarFile> | undefined;
  let next = 0;
  async function* contentAt(index: number): AsyncIterable<Uint8Array> {
    if (!files || next > index) {
      await files?.return(undefined);
      [files, next] = [tarFiles(byteChunks(parts)), 0];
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

  let tail: Buffer = Buffer.alloc(0);
  async function* watched(): AsyncIterable<Buffer> {
    for await (const chunk of byteChunks(parts, onRead)) {
      tail = Buffer.concat([tail, chunk.subarray(-BLOCK)]).subarray(-BLOCK);
      yield chunk;
    }
  }
  try {
    for await (const { name, content } of tarFiles(watched())) {
      await skip(content);
      const index = members.length;
      members.push({ name, content: () => contentAt(index) });
      if (members.length > LIMITS.archiveFiles) break;
    }
    // A cut can fall between two members.
    if (members.length <= LIMITS.archiveFiles && tail.some((byte) => byte !== 0)) throw new Error(CUT_SHORT);
  } catch (error) {
    const isCutShort = /unexpected end of/i.test(messageOf(error));
    return { members, damage: { cause: damaged(error).message, isCutShort } };
  }
  checkArchiveFiles(members.length);
  return { members };
}

interface TarFile {
  name: string;
  content: AsyncIterable<Uint8Array>;
}

async function* tarFiles(bytes: AsyncIterable<Buffer>): AsyncGenerator<TarFile> {
  const extract = (await import("tar-stream")).default.extract();
  // A failure on either side ends the iteration with its error, so the callback has nothing to do.
  pipeline(Readable.from(bytes, { objectMode: false }), extract, () => {});
  for await (const entry of extract) {
    if (entry.header.type === "file")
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
