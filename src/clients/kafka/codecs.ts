import { compressionsAlgorithms } from "@platformatic/kafka";
import { decompress as unzstd } from "fzstd";

// Two kinds of batch that other producers write, and that the library cannot read by itself.

/** Java producers frame snappy: this, two version numbers, then blocks that each follow their length. */
const SNAPPY_FRAME = Buffer.from("\x82SNAPPY\0", "latin1");
const SNAPPY_HEADER_BYTES = 16;

const { snappy, zstd } = compressionsAlgorithms;
const unsnappyBlock = snappy.decompressSync;

function unsnappy(data: Buffer): Buffer {
  if (!data.subarray(0, SNAPPY_FRAME.length).equals(SNAPPY_FRAME)) return unsnappyBlock(data);
  const blocks: Buffer[] = [];
  for (let at = SNAPPY_HEADER_BYTES; at < data.length; ) {
    const end = at + 4 + data.readUInt32BE(at);
    blocks.push(unsnappyBlock(data.subarray(at + 4, end)));
    at = end;
  }
  return Buffer.concat(blocks);
}

/** Node has zstd from 22.15 on. */
export const canWriteZstd = zstd.available;

export function completeCodecs(): void {
  Object.assign(snappy, { decompressSync: unsnappy });
  if (!zstd.available) Object.assign(zstd, { decompressSync: (data: Buffer) => Buffer.from(unzstd(data)) });
}
