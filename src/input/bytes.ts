import { createReadStream, type ReadStream } from "node:fs";
import { open } from "node:fs/promises";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { InputError, messageOf } from "../errors.ts";
import { checkExpansion, LIMITS, MB } from "./limits.ts";

export const ZIP = "PK\x03\x04";
export const GZIP = "\x1f\x8b";
const ZSTD = "\x28\xb5\x2f\xfd";
const ZSTD_SKIPPABLE = "\x2a\x4d\x18";
/** The decoder unpacks all that it is given at once, so it is given little. */
const ZSTD_STEP = 2048;

/** A file's first bytes, one to a character. */
export async function signatureOf(path: string): Promise<string> {
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(16), 0, 16, 0);
    return buffer.toString("latin1", 0, bytesRead);
  } finally {
    await file.close();
  }
}

export function isZstd(signature: string): boolean {
  return signature.startsWith(ZSTD) || signature.startsWith(ZSTD_SKIPPABLE, 1);
}

/** Data that packs better than this may be a bomb. */
const SUSPICIOUS_EXPANSION = 200;

/** Streams the content of a file, or of its parts, unpacked if its first bytes say that it is gzip or zstd. */
export async function* byteChunks(path: string | readonly string[], onRead?: OnRead): AsyncIterable<Buffer> {
  const parts = [path].flat();
  let isTried = false;
  for await (const [chunk, expansion] of unpack(parts, onRead)) {
    // Unpacking alone reaches the limit in a moment, where parsing all that comes before it would take long.
    if (expansion > SUSPICIOUS_EXPANSION && !isTried) {
      isTried = true;
      for await (const _ of unpack(parts));
    }
    yield chunk;
  }
}

/** Is told how many stored bytes have been read. */
type OnRead = (bytes: number) => void;

/** Each chunk comes with the ratio of unpacked to packed bytes so far. */
async function* unpack(parts: readonly string[], onRead?: OnRead): AsyncIterable<[Buffer, number]> {
  const signature = await signatureOf(parts[0] as string);
  const isGzip = signature.startsWith(GZIP);
  if (signature.startsWith(ZSTD)) checkZstdWindow(Buffer.from(signature.padEnd(16, "\0"), "latin1"));
  const highWaterMark = isZstd(signature) ? 8 * ZSTD_STEP : isGzip ? MB / 4 : MB;
  const files: ReadStream[] = [];
  const bytesRead = (): number => files.reduce((sum, file) => sum + file.bytesRead, 0);
  async function* stored(): AsyncIterable<Buffer> {
    for (const part of parts) {
      const file = createReadStream(part, { highWaterMark });
      files.push(file);
      yield* file;
    }
  }
  const gunzip = isGzip ? createGunzip({ chunkSize: MB }) : undefined;
  let unpacked = 0;
  const meter = (chunk: Uint8Array): void => {
    unpacked += chunk.length;
    checkExpansion(unpacked, bytesRead());
  };
  try {
    // A failure on either side of a pipeline ends the iteration with its error, so the callback has nothing to do.
    const chunks = gunzip
      ? pipeline(stored(), gunzip, () => {})
      : isZstd(signature)
        ? unzstd(stored(), meter)
        : stored();
    for await (const chunk of chunks) {
      if (gunzip) meter(chunk);
      onRead?.(bytesRead());
      yield [chunk, unpacked / (gunzip?.bytesWritten ?? bytesRead())];
    }
  } catch (error) {
    if (error instanceof InputError || (error instanceof Error && "syscall" in error)) throw error;
    throw new InputError(
      `its ${isGzip ? "gzip" : "zstd"} data is damaged or cut short (${messageOf(error)}). Copy or download it again.`,
    );
  } finally {
    for (const file of files) file.destroy();
  }
}

type Meter = (chunk: Uint8Array) => void;

async function* unzstd(file: AsyncIterable<Buffer>, meter: Meter): AsyncIterable<Buffer> {
  const { Decompress } = await import("fzstd");
  const blocks: Buffer[] = [];
  const decoder = new Decompress((block) => {
    meter(block);
    if (block.length > 0) blocks.push(Buffer.from(block));
  });
  for await (const chunk of file) {
    for (let at = 0; at < chunk.length; at += ZSTD_STEP) {
      decoder.push(chunk.subarray(at, at + ZSTD_STEP));
      yield* blocks.splice(0);
    }
  }
  decoder.push(new Uint8Array(), true);
  yield* blocks;
}

/** The decoder allocates the window that a frame's header asks for (RFC 8878, 3.1.1.1). */
function checkZstdWindow(header: Buffer): void {
  const descriptor = header.readUInt8(4);
  const isSingleSegment = (descriptor & 0x20) !== 0;
  const contentSize = descriptor >> 6 >= 2 ? header.readUInt32LE(5) : 0;
  const window = isSingleSegment ? contentSize : 2 ** (10 + (header.readUInt8(5) >> 3));
  if (window > LIMITS.zstdWindow) {
    throw new InputError(
      `its zstd window is over ${LIMITS.zstdWindow / MB} MB, which is the limit. Unpack it first.`,
    );
  }
}
