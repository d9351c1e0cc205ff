import type { Input } from "../../../input/input.ts";
import type { RawRecord } from "../../../input/reader.ts";
import { count } from "../../../log.ts";
import { isStandIn } from "./stand-ins.ts";

/** Passes the records on, and then tells of the addresses that were made up and the values that were dropped. */
export async function* reviewed(
  batches: AsyncIterable<RawRecord[]>,
  input: Input,
): AsyncIterable<RawRecord[]> {
  const standIns = new Set<unknown>();
  const drops = new Map<string, number>();
  for await (const batch of batches) {
    for (const { icao24, dropped } of batch) {
      if (standIns.size < 2 && isStandIn(icao24)) standIns.add(icao24);
      if (dropped !== undefined)
        for (const field of dropped.split(" ")) drops.set(field, (drops.get(field) ?? 0) + 1);
    }
    yield batch;
  }
  const [first, second] = standIns;
  if (second) input.note(`Its tracks have no addresses, so made-up ones such as ${first} stand in.`);
  else if (first)
    input.note(
      `Its track has no address, so ${first} stands in. If you know it, give --set icao24=<address>.`,
    );
  if (drops.size > 0) {
    const fields = [...drops].map(([field, rows]) => `${field} in ${count(rows, "position")}`);
    input.note(`Impossible values were left out, and their positions kept: ${fields.join(", ")}.`);
  }
}
