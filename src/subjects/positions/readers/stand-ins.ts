import { createHash } from "node:crypto";
import type { RawRecord } from "../../../input/reader.ts";
import { MINUTE } from "../../../time.ts";

// A track that names no aircraft still needs an address, to hold its positions together.

const PREFIX = "track-";
/** A callsign may be corrected in mid-track. The next point is then this near, in time and in degrees. */
const NEAR = { time: 10 * MINUTE, degrees: 0.5 };

/** It is no hexadecimal number, so it is never a real address. Every copy of a track gets the same one. */
export function standInFor(firstPoint: readonly unknown[]): string {
  return PREFIX + createHash("sha256").update(JSON.stringify(firstPoint)).digest("hex").slice(0, 10);
}

export function isStandIn(address: unknown): boolean {
  return typeof address === "string" && address.startsWith(PREFIX);
}

/** Makes the function that gives each row of a table its stand-in. Tracks that were joined are told apart by callsign. */
export function rowStandIns(): (row: RawRecord) => string {
  const byCallsign = new Map<unknown, string>();
  let last: { row: RawRecord; address: string } | undefined;
  let first: { key: string; address: string } | undefined;
  return (row) => {
    const point = [row.observation_time, row.latitude, row.longitude];
    // A batch may be read twice, and must then start as it did.
    if (first && first.key === point.join()) last = { row, address: first.address };
    const before = last?.row ?? {};
    const apart = (field: string): number => Math.abs(Number(row[field]) - Number(before[field]));
    const followsOn =
      row.callsign === null ||
      (apart("observation_time") <= NEAR.time &&
        Math.max(apart("latitude"), apart("longitude")) <= NEAR.degrees);
    const address = byCallsign.get(row.callsign) ?? (last && followsOn ? last.address : standInFor(point));
    if (row.callsign !== null) byCallsign.set(row.callsign, address);
    last = { row, address };
    first ??= { key: point.join(), address };
    return address;
  };
}
