import { stat } from "node:fs/promises";
import type { Readable } from "node:stream";
import { promisify } from "node:util";
import { crc32 } from "node:zlib";
import yauzl, { type Entry, type Options, type ZipFile } from "yauzl";
import { InputError, messageOf } from "../errors.ts";
import { checkArchiveFiles, checkExpansion } from "./limits.ts";
import { excerpt } from "./quote.ts";

export interface ZipMember {
  name: string;
  /** Unpacked. The content is checked against it. */
  size: number;
  modified: number;
  content(): AsyncIterable<Buffer>;
}

const FILE_TYPE = 0o170000;
const LINK = 0o120000;

/** The files in a zip archive. It holds nothing open. */
export async function zipMembers(path: string): Promise<ZipMember[]> {
  const members: ZipMember[] = [];
  const zip = await openZip(path);
  try {
    checkArchiveFiles(zip.entryCount);
    await new Promise((resolve, reject) => {
      zip.on("error", reject).on("end", resolve);
      zip.on("entry", (entry: Entry) => {
        const isLink = ((entry.externalFileAttributes >>> 16) & FILE_TYPE) === LINK;
        if (!entry.fileName.endsWith("/") && !isLink) {
          members.push({
            name: entry.fileName,
            size: entry.uncompressedSize,
            modified: entry.getLastModDate({ timezone: "UTC" }).getTime(),
            content: () => unzip(path, entry),
          });
        }
        zip.readEntry();
      });
      zip.readEntry();
    });
  } catch (error) {
    throw damaged(error);
  } finally {
    zip.close();
  }
  checkExpansion(
    members.reduce((sum, { size }) => sum + size, 0),
    (await stat(path)).size,
  );
  return members;
}

function openZip(path: string): Promise<ZipFile> {
  return promisify<string, Options, ZipFile>(yauzl.open)(path, { lazyEntries: true, autoClose: false }).catch(
    (error) => {
      throw damaged(error);
    },
  );
}

async function* unzip(path: string, entry: Entry): AsyncIterable<Buffer> {
  if (entry.isEncrypted()) throw new InputError("it has a password. Unpack it first.");
  if (entry.compressionMethod !== 0 && entry.compressionMethod !== 8) {
    throw new InputError("it is packed by a method other than Deflate. Unpack it first.");
  }
  const zip = await openZip(path);
  try {
    let checksum = 0;
    for await (const chunk of await promisify<Entry, Readable>(zip.openReadStream.bind(zip))(entry)) {
      checksum = crc32(chunk, checksum);
      yield chunk;
    }
    if (checksum !== entry.crc32) throw new Error("wrong checksum");
  } catch (error) {
    throw damaged(error);
  } finally {
    zip.close();
  }
}

function damaged(error: unknown): InputError {
  if (error instanceof InputError) return error;
  return new InputError(
    `its zip data is damaged or cut short: ${excerpt(messageOf(error))}. Copy or download it again.`,
  );
}
