import { type DerivedTable, isDerived, type TableCode } from "../../engine/catalogue/relations.ts";
import { cursorOn, isBehind, unreadChanges } from "../../engine/cursor.ts";
import type { Snapshot } from "../../lake/delta/snapshot.ts";
import { ALL_TIME, hull } from "../../lake/range.ts";
import { HOUR, MINUTE } from "../../time.ts";
import { flights, routes } from "../formatted.ts";
import type { Context, Settings } from "../settings.ts";

/** The table that each source of flights in progress keeps its observations in. */
export const SOURCE_TABLES = { sightings: routes, positions: flights };

export type Source = keyof typeof SOURCE_TABLES;

/**
 * How much of new positions makes a live run compute the flights again. Rankings of flights that last for hours say
 * nothing new every minute. Where sightings answer, it only keeps the table's backlog short.
 */
const REFRESH = { positions: 5 * MINUTE, sightings: HOUR };

/** What `routes.source` means in a lake with these tables. */
export function sourceOf({ routes: { source } }: Settings, tables: readonly Snapshot[]): Source {
  if (source !== "auto") return source;
  const has = (each: Source): boolean =>
    tables.some(({ spec, totals }) => spec === SOURCE_TABLES[each] && totals.rows > 0);
  return has("positions") && !has("sightings") ? "positions" : "sightings";
}

/** It rests while it has rows, and all that is new to it is a short stretch of positions. */
async function rests({ lake, settings, now }: Context, table: DerivedTable): Promise<boolean> {
  const own = await lake.snapshot(table);
  if (own.totals.rows === 0) return false;
  const given = table.inputs.map((input) => input.table).filter((input) => !isDerived(input));
  const cursors = await Promise.all(given.map((input) => cursorOn(lake, own, input)));
  const [news, ...more] = cursors.filter(isBehind);
  if (news?.input.spec !== flights || more.length > 0) return false;
  const source = sourceOf(
    settings,
    cursors.map(({ input }) => input),
  );
  // By the clock too, for a feed that is slow or has stopped.
  if (source === "positions" && Math.abs(now() - own.state.committed) >= REFRESH.positions) return false;
  const { from, to } = hull((await unreadChanges(news))?.flatMap(({ ranges }) => ranges) ?? [ALL_TIME]);
  return to - from < REFRESH[source];
}

export const flightsInProgressCode: TableCode<Settings> = {
  rests,
  rowsFrom: (settings, inputs) => SOURCE_TABLES[sourceOf(settings, inputs)],
};
