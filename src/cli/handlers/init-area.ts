import { InputError } from "../../errors.ts";
import type { Context } from "../../jobs/context.ts";
import { type Box, boxAround, cutAt180, type Point } from "../../subjects/live/area.ts";
import { FRANCE } from "../../subjects/live/settings.ts";

export interface AreaFlags {
  /** An airport's code, or a position. */
  around?: string | Point;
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
  const box = boxAround(typeof around === "string" ? await centreOf(context, around) : around, radius);
  if (!context.settings.opensky.enabled) return { ...box, world: false };
  if (box.west < -180 || box.east > 180)
    context.log.warn(
      "OpenSky's area cannot cross longitude 180, so it ends there. --world, or --source adsb.lol, covers both sides.",
    );
  return { ...cutAt180(box), world: false };
}

async function centreOf(context: Context, airport: string): Promise<Point> {
  const code = airport.trim().toUpperCase();
  const { airportPositions } = await import("../../subjects/reference/airport-positions.ts");
  const centre = (await airportPositions(context, [code])).get(code);
  if (centre) return centre;
  throw new InputError(
    `No airport with a known position has the code "${airport}". ` +
      "Give --around an ICAO or IATA code, such as KJFK or JFK, or a position, such as 40.64,-73.78.",
  );
}

export function describeArea({ south, north, west, east, world }: Area): string {
  return world ? "the whole world" : `latitudes ${south} to ${north} and longitudes ${west} to ${east}`;
}
