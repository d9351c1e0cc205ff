import { isObject } from "../../../input/json.ts";
import { readNumber } from "../../../input/values.ts";

// A warning's areas, from any of the ways that providers spell them, as one GeoJSON MultiPolygon (RFC 7946):
// closed rings, outlines anticlockwise, cut at the antimeridian. Edges are straight in longitude and latitude.

type Point = [longitude: number, latitude: number];
/** Its last point joins its first, and is not a copy of it. */
type Ring = Point[];
/** An outline, then its holes. */
type Polygon = Ring[];

/** An area that cannot be trusted. The message is the reason for rejecting its warning. */
export class BadArea extends Error {}

/** In square degrees: about a square metre. Points in a line give less. */
const SMALLEST_AREA = 1e-10;
/** Real areas have a few hundred points at most, and a few rings. */
const MOST_NUMBERS_AND_LISTS = 30_000;

/** The `coords` of a JSON reply: a list of `{lat, lon}`, or a list of such lists. Null if none encloses anything. */
export function areaOfCoords(coords: unknown): string | null {
  if (!Array.isArray(coords)) return null;
  checkDetail(coords);
  const rings = coords.some(Array.isArray) ? coords : [coords];
  return multiPolygon(rings.flatMap((ring) => polygonsOf([arrayIn(ring).filter(isObject)])));
}

/** A GeoJSON geometry. Null for points and lines. */
export function areaOfGeometry(geometry: unknown): string | null {
  checkDetail(geometry);
  return multiPolygon(polygonsIn(geometry));
}

function checkDetail(area: unknown): void {
  const partsOf = (value: unknown): number =>
    typeof value === "object" && value !== null
      ? Object.values(value).reduce((sum, part) => sum + partsOf(part), 1)
      : 1;
  if (partsOf(area) > MOST_NUMBERS_AND_LISTS) throw new BadArea("area too detailed");
}

function polygonsIn(geometry: unknown): Polygon[] {
  if (!isObject(geometry)) return [];
  if (geometry.type === "Polygon") return polygonsOf(geometry.coordinates);
  if (geometry.type === "MultiPolygon") return arrayIn(geometry.coordinates).flatMap(polygonsOf);
  return geometry.type === "GeometryCollection" ? arrayIn(geometry.geometries).flatMap(polygonsIn) : [];
}

/** The former API lists separate areas where GeoJSON has holes, so only a ring inside the first is a hole. */
function polygonsOf(rings: unknown): Polygon[] {
  const [outline, ...others] = arrayIn(rings).map(ringOf).filter(enclosesSomething);
  if (!outline) return [];
  const polygon = [outline];
  const separate: Polygon[] = [];
  for (const ring of others) {
    const hole = [0, 360, -360]
      .map((by) => shifted(ring, by))
      .find((moved) => moved.every((point) => contains(outline, point)));
    if (hole) polygon.push(hole);
    else separate.push([ring]);
  }
  return [polygon, ...separate];
}

function ringOf(vertices: unknown): Ring {
  const points = arrayIn(vertices).flatMap(pointOf);
  return unwrapped(withoutRepeats(points));
}

/** A vertex that lacks a coordinate is left out. */
function pointOf(vertex: unknown): Point[] {
  const pair = isObject(vertex) ? [vertex.lon ?? vertex.lng, vertex.lat] : arrayIn(vertex);
  const [longitude, latitude] = [readNumber(pair[0], "."), readNumber(pair[1], ".")];
  if (longitude === undefined || latitude === undefined) throw new BadArea("unreadable area");
  if (longitude === null || latitude === null) return [];
  if (Math.abs(latitude) > 90 || Math.abs(longitude) > 360) throw new BadArea("area out of range");
  return [[longitude, latitude]];
}

/** The ring with longitudes that run on past ±180 instead of jumping. One that circles a pole is closed over it. */
function unwrapped(ring: Ring): Ring {
  const longitudeAt = (index: number): number => at(ring, index)[0];
  const points: Ring = [];
  let offset = 0;
  for (const [index, [longitude, latitude]] of ring.entries()) {
    points.push([longitude + offset, latitude]);
    const step = longitudeAt(index + 1) - longitude;
    // An edge from one side of the map to the other, between two that run along those sides, is meant as drawn.
    const spansMap =
      Math.abs(step) === 360 &&
      longitudeAt(index - 1) === longitude &&
      longitudeAt(index + 2) === longitudeAt(index + 1);
    if (Math.abs(step) > 180 && !spansMap) offset -= 360 * Math.round(step / 360);
  }
  if (offset === 0) return points;
  if (Math.abs(offset) > 360) throw new BadArea("area out of range");
  const [longitude, latitude] = at(ring, 0);
  const pole = ring.reduce((sum, point) => sum + point[1], 0) < 0 ? -90 : 90;
  return [...points, [longitude + offset, latitude], [longitude + offset, pole], [longitude, pole]];
}

function multiPolygon(polygons: Polygon[]): string | null {
  const coordinates = polygons
    .flatMap(cutAtAntimeridian)
    .map((polygon) => polygon.map((ring, index) => closed(ring, index === 0)));
  return coordinates.length > 0 ? JSON.stringify({ type: "MultiPolygon", coordinates }) : null;
}

function cutAtAntimeridian(polygon: Polygon): Polygon[] {
  return [720, 360, 0, -360, -720].flatMap((by) => {
    const rings = polygon.map((ring) =>
      withoutRepeats(clipped(clipped(shifted(ring, by), -180), 180).map(rounded)),
    );
    return enclosesSomething(rings[0] ?? []) ? [rings.filter(enclosesSomething)] : [];
  });
}

/** The part of a ring on Greenwich's side of a meridian (Sutherland–Hodgman). */
function clipped(ring: Ring, meridian: number): Ring {
  const isKept = (longitude: number): boolean => longitude / meridian <= 1;
  return ring.flatMap(([x1, y1], index) => {
    const [x2, y2] = at(ring, index + 1);
    const points: Ring = isKept(x1) ? [[x1, y1]] : [];
    if (isKept(x1) !== isKept(x2)) points.push([meridian, y1 + ((meridian - x1) * (y2 - y1)) / (x2 - x1)]);
    return points;
  });
}

/** Starts at its westernmost point, so that one area has one spelling, and its warning one id. */
function closed(ring: Ring, anticlockwise: boolean): Point[] {
  const area = fanAreas(ring).reduce((sum, part) => sum + part, 0);
  const turned = area > 0 === anticlockwise ? ring : [...ring].reverse();
  const first = turned.reduce((best, point) =>
    (point[0] - best[0] || point[1] - best[1]) < 0 ? point : best,
  );
  const start = turned.indexOf(first);
  return [...turned.slice(start), ...turned.slice(0, start + 1)];
}

/** The signed areas of the triangles between the first point and each edge. */
function fanAreas(ring: Ring): number[] {
  return ring.map(([x1, y1], index) => {
    const [[x0, y0], [x2, y2]] = [at(ring, 0), at(ring, index + 1)];
    return ((x1 - x0) * (y2 - y0) - (x2 - x0) * (y1 - y0)) / 2;
  });
}

/** Not by the total area, which is 0 for a ring that crosses itself evenly. */
function enclosesSomething(ring: Ring): boolean {
  return fanAreas(ring).some((area) => Math.abs(area) > SMALLEST_AREA);
}

function contains(ring: Ring, [x, y]: Point): boolean {
  const crossed = ring.filter(([x1, y1], index) => {
    const [x2, y2] = at(ring, index + 1);
    return y1 > y !== y2 > y && x < x1 + ((y - y1) * (x2 - x1)) / (y2 - y1);
  });
  return crossed.length % 2 === 1;
}

function withoutRepeats(ring: Ring): Ring {
  return ring.filter(([x, y], index) => x !== at(ring, index + 1)[0] || y !== at(ring, index + 1)[1]);
}

function shifted(ring: Ring, by: number): Ring {
  return ring.map(([longitude, latitude]) => [longitude + by, latitude]);
}

function rounded([longitude, latitude]: Point): Point {
  return [Math.round(longitude * 1e6) / 1e6, Math.round(latitude * 1e6) / 1e6];
}

function at(ring: Ring, index: number): Point {
  return ring[(index + ring.length) % ring.length] as Point;
}

function arrayIn(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}
