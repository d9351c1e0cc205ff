import * as z from "zod/mini";
import { isSameChange, type Snapshot } from "../../lake/delta/snapshot.ts";
import type { Lake } from "../../lake/lake.ts";
import { ALL_TIME } from "../../lake/range.ts";
import type { TableSpec } from "../../lake/table-spec.ts";

/** A reader has had this range of a table as the change with this version and id left it. */
const place = z.object({
  from: z.number(),
  to: z.number(),
  version: z.int(),
  id: z.optional(z.number()),
  /** Tells the reader from a later one of its name. */
  reader_id: z.optional(z.string()),
});

export type Place = z.output<typeof place>;

/** A reader's places cover all time, in order. Rows in a gap would never be sent. */
function coversAllTime(all: Place[]): boolean {
  const follows = ({ from, to }: Place, index: number): boolean =>
    from < to && from === (all[index - 1]?.to ?? ALL_TIME.from);
  return all.at(-1)?.to === ALL_TIME.to && all.every(follows);
}

export const places = z.array(place).check(z.refine(coversAllTime));

export const NOTHING_HAD: readonly Place[] = [{ ...ALL_TIME, version: -1 }];

/** Where a reader's places are kept. */
export interface Bookmark {
  readonly places: readonly Place[];
  move(places: Place[]): Promise<void>;
}

export function isCurrent({ version, id }: Place, snapshot: Snapshot): boolean {
  return version === snapshot.lastChange() && isSameChange(id, snapshot.lastChangeId());
}

/** Places in a note of their own. A reader whose note is unusable, or whose `id` has changed, has had nothing. */
export async function bookmarkInNote(
  lake: Lake,
  reader: string,
  table: TableSpec,
  id?: string,
): Promise<Bookmark> {
  const name = `followers/${reader}.${table.name}`;
  const move = (next: readonly Place[]): Promise<void> =>
    lake.writeNote(
      name,
      next.map((each) => ({ ...each, reader_id: id })),
      { durable: true },
    );
  const note = await lake.readNote<unknown>(name);
  if (note === undefined) return { places: NOTHING_HAD, move };
  const { data: kept } = places.safeParse(note);
  if (!kept || kept.some(({ reader_id = id }) => reader_id !== id)) {
    const cause = kept ? "has been made anew" : "has a damaged note of its place";
    lake.log.warn(`${reader} ${cause}, so it starts again from the first row of ${table.name}.`);
    return { places: NOTHING_HAD, move };
  }
  // Earlier releases kept no id.
  if (kept.some(({ reader_id }) => reader_id !== id)) await move(kept);
  return { places: kept, move };
}
