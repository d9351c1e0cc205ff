import { headerOf } from "../../engine/catalogue/built-in.ts";
import { byName } from "../../engine/catalogue/catalogue.ts";
import { withParameters } from "../../engine/sql-files.ts";
import { mountView } from "../../engine/views.ts";
import { InputError } from "../../errors.ts";
import { excerpt } from "../../input/quote.ts";
import { rangeParameters, type SqlParameters } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import type { Range } from "../../lake/range.ts";
import { DAY, HOUR, MINUTE } from "../../time.ts";
import { airports, catalogue, flightFeatures, hindsight, legs, runways } from "../catalogue.ts";
import { flights } from "../formatted.ts";
import type { Context } from "../settings.ts";

export interface LegFilter {
  /** Legs that were in the air at some time in it. */
  range: Range;
  /** An ICAO or IATA code, of either end. */
  airport?: string | undefined;
  /** An address, a callsign, a registration or a leg's id. */
  aircraft?: string | undefined;
}

/** A row of `usage.legs`, with the columns that code reads. */
export interface Leg {
  leg_id: string;
  icao24: string;
  callsign: string | null;
  first_seen: Date;
  last_seen: Date;
  origin_icao: string | null;
  destination_icao: string | null;
}

/** `usage.legs` follows a flight for no longer. */
export const LONGEST_LEG = 2 * DAY + HOUR;
/** A take-off that was not seen can be this long before the leg's first position. */
const BEFORE_FIRST_SEEN = 15 * MINUTE;
/** Takes in the runway at either end of a leg, and a late report of its last position. */
export const AROUND_LEG = 6 * MINUTE;
const knownAircraft = byName(catalogue.views, "reference.aircraft");

/** The text of a query in `sql/flights/`. */
export function flightsSql(name: string, parameters: SqlParameters = {}): string {
  return withParameters(headerOf(`flights/${name}`).file, parameters);
}

/** Defines `chosen_legs`, the rows of `usage.legs` that a filter selects, and gives their number. */
export async function chooseLegs(context: Context, workspace: Workspace, filter: LegFilter): Promise<number> {
  const reach = { from: filter.range.from - LONGEST_LEG, to: filter.range.to + BEFORE_FIRST_SEEN };
  const aircraft = filter.aircraft?.trim().toUpperCase();
  const airport = filter.airport === undefined ? undefined : await icaoOf(context, workspace, filter.airport);
  await workspace.mount(await context.lake.snapshot(legs), reach);
  const chooseWith = async (source: string): Promise<number> => {
    await workspace.table("addresses", flightsSql("addresses", { source, aircraft }));
    await workspace.view(
      "chosen_legs",
      flightsSql("legs", { ...rangeParameters(filter.range), airport, aircraft }),
    );
    return workspace.number("select count(*) from chosen_legs");
  };

  await mountView(context, workspace, knownAircraft);
  const found = await chooseWith(knownAircraft.name);
  if (found > 0 || aircraft === undefined) return found;
  // Some sources give a registration with each position. Those are many, so they are read only as a last resort.
  await workspace.mount(await context.lake.snapshot(flights), reach);
  return chooseWith(flights.name);
}

/** The ICAO code of the airport that the user named. It leaves the airports and their runways defined. */
export async function icaoOf(context: Context, workspace: Workspace, code: string): Promise<string> {
  for (const view of [airports, runways, byName(catalogue.views, "reference.airport_aliases")])
    await mountView(context, workspace, view);
  const [found] = await workspace.rows<{ icao: string }>(
    flightsSql("airport", { airport: code.trim().toUpperCase() }),
  );
  if (found) return found.icao;
  throw new InputError(
    `No airport has the code ${excerpt(code)}. Give an ICAO code such as LFPG, or an IATA code such as CDG.`,
  );
}

/** Defines `track`, the sound positions of a leg. It reads only the leg's own time. */
export async function loadTrack(context: Context, workspace: Workspace, leg: Leg): Promise<void> {
  const { icao24, first_seen, last_seen } = leg;
  const range = { from: first_seen.getTime() - AROUND_LEG, to: last_seen.getTime() + AROUND_LEG };
  for (const table of [flightFeatures, hindsight])
    await workspace.mount(await context.lake.snapshot(table), range);
  await mountView(context, workspace, runways);
  await workspace.table("track", flightsSql("track", { icao24, first_seen, last_seen }));
}
