import { type DerivedTable, isDerived, type TableCode } from "../../engine/catalogue/relations.ts";
import { cursorOn, isBehind, unreadChanges } from "../../engine/cursor.ts";
import type { Snapshot } from "../../lake/delta/snapshot.ts";
import type { Lake } from "../../lake/lake.ts";
import { hull } from "../../lake/range.ts";
import { MINUTE } from "../../time.ts";
import { flights } from "../positions/tables.ts";
import type { Settings } from "../settings.ts";
import { routes } from "./tables.ts";

/** The table that each source of flights in progress keeps its observations in. */
export const SOURCE_TABLES = { sightings: routes, positions: flights };

export type Source = keyof typeof SOURCE_TABLES;

/** Rankings of flights that last for hours say nothing new every minute. */
const REFRESH = 5 * MINUTE;

/** What `routes.source` means in a lake with these tables. */
export function sourceOf({ routes: { source } }: Settings, tables: readonly Snapshot[]): Source {
  if (source !== "auto") return source;
  const has = (each: Source): boolean =>
    tables.some(({ spec, totals }) => spec === SOURCE_TABLES[each] && totals.rows > 0);
  return has("positions") && !has("sightings") ? "positions" : "sightings";
}

/** It rests while it has rows, and all that is new to it is a few minutes of positions. */
async function rests(lake: Lake, table: DerivedTable, now: number): Promise<boolean> {
  const own = await lake.snapshot(table);
  const age = now - own.state.committed;
  if (own.totals.rows === 0 || age < 0 || age >= REFRESH) return false;
  for (const { table: input } of table.inputs) {
    const isFromPositions = input === flights || isDerived(input);
    if (!isFromPositions && isBehind(await cursorOn(lake, own, input))) return false;
  }
  const unread = await unreadChanges(await cursorOn(lake, own, flights));
  if (!unread?.length) return false;
  const { from, to } = hull(unread.flatMap(({ ranges }) => ranges));
  return to - from < REFRESH;
}

export const flightsInProgressCode: TableCode<Settings> = {
  rests,
  rowsFrom: (settings, inputs) => SOURCE_TABLES[sourceOf(settings, inputs)],
};
