import { InputError } from "../../errors.ts";
import type { Context } from "../../jobs/context.ts";
import { type Box, boxAround, type Point } from "../../subjects/live/area.ts";
import { FRANCE } from "../../subjects/live/settings.ts";

export interface AreaFlags {
  around?: string;
  radius?: number;
  area?: Box;
  world?: boolean;
}

export type Area = Box & { world: boolean };

/** Up to 58° north or south, a box of this radius costs one OpenSky credit. */
const USUAL_RADIUS_KM = 200;

/** The `area` settings that the flags ask for, if they ask for any. */
export async function areaOf(context: Context, flags: AreaFlags): Promise<Area | undefined> {
  const { around, radius = USUAL_RADIUS_KM, area, world } = flags;
  if (flags.radius !== undefined && around === undefined)
    throw new InputError("--radius needs a centre. Add --around <airport>.");
  if (world) return { ...FRANCE, world };
  if (around === undefined) return area && { ...area, world: false };
  const [latitude, longitude] = await centreOf(context, around);
  const box = boxAround([latitude, longitude], radius);
  if (Math.abs(longitude - (box.west + box.east) / 2) > 0.1)
    context.log.warn("The area cannot cross longitude 180, so it ends there. --world covers both sides.");
  return { ...box, world: false };
}

async function centreOf(context: Context, airport: string): Promise<Point> {
  const code = airport.trim().toUpperCase();
  const { airportPositions } = await import("../../subjects/reference/airport-positions.ts");
  const centre = (await airportPositions(context, [code])).get(code);
  if (centre) return centre;
  throw new InputError(
    `No airport with a known position has the code "${airport}". ` +
      "Give --around an ICAO or IATA code, such as KJFK or JFK, or give a box with --area.",
  );
}

export function describeArea({ south, north, west, east, world }: Area): string {
  return world ? "the whole world" : `latitudes ${south} to ${north} and longitudes ${west} to ${east}`;
}
