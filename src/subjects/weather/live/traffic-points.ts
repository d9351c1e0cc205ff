import { distanceKm, type Point, type Traffic } from "../../live/area.ts";
import type { Settings } from "../../settings.ts";

/** With the usual points, a fortnight's request then fits the free plan's minute. */
const MOST_POINTS = 500;
/** In degrees. Each is tried in turn, until few enough cells have flights. */
const CELL_SIZES = [0.5, 1, 2, 4, 6];
/** How far a flight can be from the mean of its half-degree cell. */
const CELL_KM = 80;

/** Weather points for the traffic that none of the `usual` points reaches, the busiest first. */
export function pointsForTraffic(traffic: Traffic[], usual: Point[], { weather }: Settings): Point[] {
  const reach = Math.max(weather.max_distance_km - CELL_KM, 0);
  const unreached = traffic.filter(({ latitude, longitude }) =>
    usual.every((point) => distanceKm(point, [latitude, longitude]) > reach),
  );
  let cells: Traffic[] = [];
  for (const size of CELL_SIZES) {
    cells = merged(unreached, size);
    if (cells.length <= MOST_POINTS) break;
  }
  const rounded = (degrees: number): number => Number(degrees.toFixed(2));
  return cells
    .sort((a, b) => b.flights - a.flights)
    .slice(0, MOST_POINTS)
    .map(({ latitude, longitude }) => [rounded(latitude), rounded(longitude)]);
}

function merged(traffic: Traffic[], size: number): Traffic[] {
  const cells = new Map<string, Traffic>();
  for (const { latitude, longitude, flights } of traffic) {
    const key = `${Math.floor(latitude / size)} ${Math.floor(longitude / size)}`;
    const cell = cells.get(key) ?? { latitude, longitude, flights: 0 };
    cell.flights += flights;
    cell.latitude += ((latitude - cell.latitude) * flights) / cell.flights;
    cell.longitude += ((longitude - cell.longitude) * flights) / cell.flights;
    cells.set(key, cell);
  }
  return [...cells.values()];
}
