import { InputError } from "../../errors.ts";
import type { Context } from "../context.ts";
import { type Arrival, withCopyOf } from "./arrivals.ts";
import { withdrawById } from "./life-cycle.ts";
import type { RawFile } from "./raw-files.ts";

/**
 * Takes a file off the list, so that the next run removes its rows, and gives its entries. It is known by its
 * bytes; or, if there is no such file, by its id or the path of its object. That object stays in the store.
 */
export async function withdraw({ lake }: Context, dataset: string, arrival: Arrival): Promise<RawFile[]> {
  const named = /^(?:([0-9a-f]{8,64})|(?:.*\/)?([0-9a-f]{64})\b[^/]*)$/.exec(arrival.name);
  const id = named?.[1] ?? named?.[2];
  const hash = await withCopyOf(arrival, async (_, hash) => hash).catch((error) => {
    if (id === undefined || !(error instanceof InputError)) throw error;
  });
  // A stored object that is damaged no longer has the bytes that its name gives.
  for (const each of [hash, id]) {
    const entries = each ? await withdrawById(lake, dataset, each) : [];
    if (entries.length > 0) return entries;
  }
  throw new InputError(
    `the lake has no ${dataset} file with ${hash ? "these bytes. If it has changed since, give its id" : "this id"}: see raw_id in raw.files.`,
  );
}
