import { InputError } from "../../../errors.ts";
import { count } from "../../../log.ts";
import { DAY, HOUR } from "../../../time.ts";
import { type Box, gridOver, gridSize, type Point, wholeBoxOf } from "../../live/area.ts";
import { isFrance } from "../../live/settings.ts";
import type { Poll } from "../../live/source.ts";
import type { Settings } from "../../settings.ts";
import { dailyCalls, QUARTER_HOUR } from "./quota.ts";

const MOST_POINTS = 10_000;
/** Points that follow the area leave a fifth of the day's calls for past weather, and for trying again. */
const SHARE_OF_CALLS = 0.8;
/** In degrees. The forecast models resolve little more than the first. */
const GRID_STEPS = [0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 30, 45, 90, 360];
/** A wider grid leaves gaps in the weather's reach, so it is better made finer and fetched hourly. */
const WIDEST_FREQUENT_STEP = 6;

/** Airport codes and coordinates, and a grid over a box. */
interface Wanted {
  listed: (string | Point)[];
  grid?: [box: Box, step: number];
}

/** With their positions from OurAirports, so that the default needs no look-up. */
const FRENCH_AIRPORTS = new Map<string, Point>([
  ["LFPG", [49.0128, 2.55]],
  ["LFBO", [43.6291, 1.3638]],
  ["LFLL", [45.7256, 5.0811]],
  ["LFML", [43.4393, 5.2214]],
  ["LFRS", [47.1532, -1.6107]],
  ["LFQQ", [50.5633, 3.0869]],
]);

/** The user's own points and grid; or else those that follow the area. */
export function pointsWanted(settings: Settings): Wanted {
  const { points, grid_step } = settings.open_meteo;
  const box = wholeBoxOf(settings);
  if (grid_step > 0) return { listed: points, grid: [box, grid_step] };
  const french = [...FRENCH_AIRPORTS.keys()];
  // Earlier starter configurations spell out the French airports, which is no choice of the user's.
  if (points.length > 0 && String(points) !== String(french)) return { listed: points };
  const holds = ([latitude, longitude]: Point): boolean =>
    latitude >= box.south && latitude <= box.north && longitude >= box.west && longitude <= box.east;
  if (isFrance(box) || (points.length > 0 && [...FRENCH_AIRPORTS.values()].some(holds)))
    return { listed: french };
  const stepFor = (interval: number): number => {
    const most = (SHARE_OF_CALLS * dailyCalls(settings) * interval) / DAY;
    return GRID_STEPS.find((step) => gridSize(box, step) <= most) ?? 360;
  };
  const step = stepFor(QUARTER_HOUR);
  return { listed: [], grid: [box, step <= WIDEST_FREQUENT_STEP ? step : stepFor(HOUR)] };
}

export function pointCount(settings: Settings): number {
  const { listed, grid } = pointsWanted(settings);
  return listed.length + (grid ? gridSize(...grid) : 0);
}

/** Where the weather is fetched: the listed airports and coordinates, then the grid. */
export async function weatherPoints({ settings, findAirports }: Poll): Promise<Point[]> {
  if (pointCount(settings) > MOST_POINTS) {
    throw new InputError(
      `${count(pointCount(settings))} weather points are more than ${count(MOST_POINTS)}. Raise open_meteo.grid_step.`,
    );
  }
  const { listed, grid } = pointsWanted(settings);
  const codes = listed.filter((point) => typeof point === "string");
  const others = codes.filter((code) => !FRENCH_AIRPORTS.has(code));
  const airports = new Map([...FRENCH_AIRPORTS, ...(others.length > 0 ? await findAirports(others) : [])]);
  const unknown = others.filter((code) => !airports.has(code));
  if (unknown.length > 0) {
    throw new InputError(
      `open_meteo.points names ${unknown.join(", ")}, which reference.airports does not place. ` +
        "Correct the code, or give coordinates such as 48.85/2.35.",
    );
  }
  return [
    ...listed.map((point) => (typeof point === "string" ? (airports.get(point) as Point) : point)),
    ...(grid ? gridOver(...grid) : []),
  ];
}
