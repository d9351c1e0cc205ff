import type { RawRecord, Reader } from "../../../input/reader.ts";

/** A reader that, with `onlyArea`, passes over a file without any position in it. A raw file is never cut. */
export function keepingToArea(read: Reader): Reader {
  return async (path, options) => {
    const reading = await read(path, options);
    if (!options.onlyArea) return reading;
    const { south, north, west, east } = options.onlyArea;
    // The area may run past longitude 180.
    const isInside = ({ latitude, longitude }: RawRecord): boolean =>
      typeof latitude === "number" &&
      typeof longitude === "number" &&
      latitude >= south &&
      latitude <= north &&
      (longitude - west + 720) % 360 <= east - west;
    const cameIn = new Map<unknown, boolean>();
    async function* batches(): AsyncIterable<RawRecord[]> {
      for await (const batch of reading.batches) {
        for (const record of batch)
          if (!record.problem && !cameIn.get(record.icao24)) cameIn.set(record.icao24, isInside(record));
        yield batch;
      }
      if (new Set(cameIn.values()).size > 1)
        reading.notes.push(
          "It is stored whole, though some of its aircraft stay outside the area: --only-area chooses among files.",
        );
    }
    return { ...reading, batches: batches(), isUnwanted: () => ![...cameIn.values()].includes(true) };
  };
}
