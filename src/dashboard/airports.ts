import { airportHours, events } from "../subjects/catalogue.ts";
import { DAY, floorTo, HOUR } from "../time.ts";
import type { AirportDay, AirportHour, AirportTraffic, FlightEvent } from "./data.ts";
import { pack } from "./packing.ts";
import type { Reader } from "./reader.ts";
import { movements } from "./tables.ts";

export const AIRPORT_HISTORY = DAY;
/** Bounds a page's weight, whatever the lake holds. */
export const MOST_ROWS = 10_000;

/** The airports' 24 hours that end with that of `at`, without anything that happened after `knownUntil`. */
export async function airportTraffic(
  reader: Reader,
  at: number,
  knownUntil: number,
): Promise<AirportTraffic> {
  const hour = floorTo(at, HOUR);
  const day = { from: hour + HOUR - AIRPORT_HISTORY, to: knownUntil + 1 };
  await reader.mount(airportHours, day);
  if (knownUntil > at) await reader.workspace.table("known_hours", `from ${airportHours.name}`);
  else await keepHoursUpTo(reader, hour, at);
  for (const table of [movements, events]) await reader.mount(table, day);
  return {
    days: pack(await reader.rows<AirportDay>("airport_days", { at_ms: at })),
    hours: pack(await reader.rows<AirportHour>("airport_hours", { most: MOST_ROWS })),
    events: pack(await reader.rows<FlightEvent>("events", { most: MOST_ROWS, until: new Date(knownUntil) })),
  };
}

/** A stored hour counts what came later in it, so the table's own query is run on the part that had passed. */
async function keepHoursUpTo(reader: Reader, hour: number, at: number): Promise<void> {
  const query = await reader.queryOf(airportHours, { from: hour, to: at + 1 });
  await reader.endEventsAt(at);
  await reader.workspace.table("hour_so_far", query);
  await reader.keep("known_hours", { hour: new Date(hour) });
}
