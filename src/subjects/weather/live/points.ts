import { InputError } from "../../../errors.ts";
import { count } from "../../../log.ts";
import { boxOf, gridOver, gridSize, type Point } from "../../live/area.ts";
import type { Poll } from "../../live/source.ts";
import type { Settings } from "../../settings.ts";

const MOST_POINTS = 10_000;

/** With their positions from OurAirports, so that the default needs no look-up. */
export const DEFAULT_AIRPORTS = new Map<string, Point>([
  ["LFPG", [49.0128, 2.55]],
  ["LFBO", [43.6291, 1.3638]],
  ["LFLL", [45.7256, 5.0811]],
  ["LFML", [43.4393, 5.2214]],
  ["LFRS", [47.1532, -1.6107]],
  ["LFQQ", [50.5633, 3.0869]],
]);

export function pointCount(settings: Settings): number {
  const { grid_step } = settings.open_meteo;
  return listedPoints(settings).length + (grid_step > 0 ? gridSize(boxOf(settings), grid_step) : 0);
}

/** Where the weather is fetched: the listed airports and coordinates, then the grid. */
export async function weatherPoints({ settings, findAirports }: Poll): Promise<Point[]> {
  if (pointCount(settings) > MOST_POINTS) {
    throw new InputError(
      `${count(pointCount(settings))} weather points are more than ${count(MOST_POINTS)}. Raise open_meteo.grid_step.`,
    );
  }
  const listed = listedPoints(settings);
  const codes = listed.filter((point) => typeof point === "string");
  const others = codes.filter((code) => !DEFAULT_AIRPORTS.has(code));
  const airports = new Map([...DEFAULT_AIRPORTS, ...(others.length > 0 ? await findAirports(others) : [])]);
  const unknown = others.filter((code) => !airports.has(code));
  if (unknown.length > 0) {
    throw new InputError(
      `open_meteo.points names ${unknown.join(", ")}, which reference.airports does not place. ` +
        "Correct the code, or give coordinates such as 48.85/2.35.",
    );
  }
  const { grid_step } = settings.open_meteo;
  return [
    ...listed.map((point) => (typeof point === "string" ? (airports.get(point) as Point) : point)),
    ...(grid_step > 0 ? gridOver(boxOf(settings), grid_step) : []),
  ];
}

function listedPoints({ open_meteo: { points, grid_step } }: Settings): (string | Point)[] {
  return points.length > 0 || grid_step > 0 ? points : [...DEFAULT_AIRPORTS.keys()];
}
