export interface Point {
  latitude: number;
  longitude: number;
}

export interface Box {
  south: number;
  north: number;
  west: number;
  east: number;
}

export const FOOT = 0.3048;
export const KNOT = 1852 / 3600;
export const RADIAN = Math.PI / 180;
const EARTH_RADIUS = 6_371_000;

/** Great-circle distance in metres. */
export function distance(from: Point, to: Point): number {
  const north = Math.sin(((to.latitude - from.latitude) * RADIAN) / 2);
  const east = Math.sin(((to.longitude - from.longitude) * RADIAN) / 2);
  const shrink = Math.cos(from.latitude * RADIAN) * Math.cos(to.latitude * RADIAN);
  return 2 * EARTH_RADIUS * Math.asin(Math.min(1, Math.sqrt(north * north + shrink * east * east)));
}

/** The initial course, in degrees clockwise from north. */
export function bearing(from: Point, to: Point): number {
  const [start, end] = [from.latitude * RADIAN, to.latitude * RADIAN];
  const across = (to.longitude - from.longitude) * RADIAN;
  const north = Math.cos(start) * Math.sin(end) - Math.sin(start) * Math.cos(end) * Math.cos(across);
  return compass(Math.atan2(Math.sin(across) * Math.cos(end), north) / RADIAN);
}

/** Where a great circle leads after so many metres, and its course there. */
export function travel(from: Point, course: number, metres: number): Point & { track: number } {
  const sinArc = Math.sin(metres / EARTH_RADIUS);
  const cosArc = Math.cos(metres / EARTH_RADIUS);
  const sinStart = Math.sin(from.latitude * RADIAN);
  const cosStart = Math.cos(from.latitude * RADIAN);
  const north = Math.cos(course * RADIAN) * cosStart;
  const east = Math.sin(course * RADIAN) * cosStart;
  const sinEnd = sinStart * cosArc + north * sinArc;
  return {
    latitude: Math.asin(sinEnd) / RADIAN,
    longitude: signedAngle(from.longitude + Math.atan2(east * sinArc, cosArc - sinStart * sinEnd) / RADIAN),
    track: compass(Math.atan2(east, north * cosArc - sinStart * sinArc) / RADIAN),
  };
}

export function contains(box: Box, { latitude, longitude }: Point): boolean {
  return latitude >= box.south && latitude <= box.north && longitude >= box.west && longitude <= box.east;
}

/** An angle from 0 up to 360. */
export function compass(degrees: number): number {
  return degrees - 360 * Math.floor(degrees / 360);
}

/** An angle from −180 up to 180. */
export function signedAngle(degrees: number): number {
  return compass(degrees + 180) - 180;
}
