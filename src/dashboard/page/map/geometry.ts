import { geoMercator } from "d3-geo";

// The map's plane is a Mercator square that repeats east and west. Mercator keeps angles, so tracks point true.

export const WORLD = 1024;
const MAX_LATITUDE = 85.05;
const EARTH_RADIUS_KM = 6371;

export interface Point {
  x: number;
  y: number;
}

export interface Box {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

/** A window on the plane: a point is at `point × k + (x, y)` in it. */
export interface View extends Point {
  k: number;
  width: number;
  height: number;
}

/** The middle of a view, and its `k`. */
export interface Viewpoint {
  latitude: number;
  longitude: number;
  zoom: number;
}

export const mercator = geoMercator()
  .scale(WORLD / (2 * Math.PI))
  .translate([WORLD / 2, WORLD / 2])
  .precision(0);

/** A longitude beyond ±180 lands in the next copy of the world, which keeps a shape in one piece. */
export function project(longitude: number, latitude: number): Point {
  const [, y = 0] = mercator([0, Math.max(-MAX_LATITUDE, Math.min(MAX_LATITUDE, latitude))]) ?? [];
  return { x: (longitude / 360 + 0.5) * WORLD, y };
}

/** An outline whose edges are straight in degrees, as the lake takes them, and so bend on the map. */
export function projectRing(ring: readonly [number, number][]): Point[] {
  return ring.flatMap(([longitude, latitude], index) => {
    const [nextLongitude, nextLatitude] = ring[index + 1] ?? [longitude, latitude];
    const [east, north] = [nextLongitude - longitude, nextLatitude - latitude];
    const length = Math.max(1, Math.ceil(Math.hypot(east, north)));
    return Array.from({ length }, (_, step) =>
      project(longitude + (east * step) / length, latitude + (north * step) / length),
    );
  });
}

/** The copy of `x` that is nearest to `reference`. */
export function near(x: number, reference: number): number {
  return x + Math.round((reference - x) / WORLD) * WORLD;
}

/** Where in a view something appears. */
export interface Sighting<Thing> extends Point {
  of: Thing;
}

/** Every place in the view, or within `margin` of it, at which one of the things appears. */
export function sightings<Thing extends Point>(
  things: readonly Thing[],
  view: View,
  margin = 0,
): Sighting<Thing>[] {
  const period = WORLD * view.k;
  const seen: Sighting<Thing>[] = [];
  for (const thing of things) {
    const [anyX, y] = [thing.x * view.k + view.x, thing.y * view.k + view.y];
    if (y < -margin || y > view.height + margin) continue;
    const firstX = anyX - Math.floor((anyX + margin) / period) * period;
    for (let x = firstX; x <= view.width + margin; x += period) seen.push({ of: thing, x, y });
  }
  return seen;
}

export function nearest<Thing>(
  seen: readonly Sighting<Thing>[],
  to: Point,
  reach: number,
): Thing | undefined {
  let [best, least]: [Thing | undefined, number] = [undefined, reach ** 2];
  for (const { of, x, y } of seen) {
    const squared = (x - to.x) ** 2 + (y - to.y) ** 2;
    if (squared < least) [best, least] = [of, squared];
  }
  return best;
}

export function boxAround(points: readonly Point[]): Box {
  const xs = Float64Array.from(points, ({ x }) => x).sort();
  const ys = Float64Array.from(points, ({ y }) => y).sort();
  return { left: xs[0] ?? 0, right: xs.at(-1) ?? WORLD, top: ys[0] ?? 0, bottom: ys.at(-1) ?? WORLD };
}

/** A box around the points that crosses the antimeridian, if that is the shorter way and they are not worldwide. */
export function narrowestBoxAround(points: readonly Point[]): Box {
  const box = boxAround(points);
  const xs = Float64Array.from(points, ({ x }) => x).sort();
  xs.forEach((x, index) => {
    const wrapped = (xs[index - 1] ?? Infinity) + WORLD;
    if (wrapped - x < Math.min(box.right - box.left, 0.75 * WORLD))
      Object.assign(box, { left: x, right: wrapped });
  });
  return box;
}

/** The length of a pixel in the middle of the view. */
export function kilometresPerPixel(view: View): number {
  const { latitude, zoom: k } = viewpointOf(view);
  return (2 * Math.PI * EARTH_RADIUS_KM * Math.cos((latitude * Math.PI) / 180)) / (WORLD * k);
}

export function viewpointOf({ x, y, k, width, height }: View): Viewpoint {
  const [longitude = 0, latitude = 0] =
    mercator.invert?.([near((width / 2 - x) / k, WORLD / 2), (height / 2 - y) / k]) ?? [];
  return { latitude, longitude, zoom: k };
}
