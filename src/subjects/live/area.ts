import type { Settings } from "../settings.ts";

export const EARTH_KM = 6371;
export const RADIANS = Math.PI / 180;

export type Point = [latitude: number, longitude: number];

/** One that crosses longitude 180 runs on beyond it, as from 178 to 182. */
export interface Box {
  south: number;
  north: number;
  west: number;
  east: number;
}

/** The flight rows in a small cell, and their mean position. */
export interface Traffic {
  latitude: number;
  longitude: number;
  flights: number;
}

export function wholeBoxOf({ area }: Settings): Box {
  return area.world ? { south: -90, north: 90, west: -180, east: 180 } : area;
}

/** The area as a provider that is asked for a box can take it. */
export function boxOf(settings: Settings): Box {
  return cutAt180(wholeBoxOf(settings));
}

export function cutAt180({ south, north, west, east }: Box): Box {
  return { south, north, west: Math.max(west, -180), east: Math.min(east, 180) };
}

/** A longitude from -180 to 180, rounded. */
export function wrapped(longitude: number, decimals: number): number {
  const turn = Math.abs(longitude) > 180 ? Math.sign(longitude) * 360 : 0;
  return Number((longitude - turn).toFixed(decimals));
}

export function distanceKm([fromLatitude, fromLongitude]: Point, [latitude, longitude]: Point): number {
  const [a, b, apart] = [fromLatitude * RADIANS, latitude * RADIANS, (longitude - fromLongitude) * RADIANS];
  return (
    EARTH_KM *
    Math.acos(
      Math.min(Math.max(Math.sin(a) * Math.sin(b) + Math.cos(a) * Math.cos(b) * Math.cos(apart), -1), 1),
    )
  );
}

/** The smallest box that holds a circle. */
export function boxAround([latitude, longitude]: Point, km: number): Box {
  const high = km / EARTH_KM / RADIANS;
  const down = (degrees: number): number => Math.floor(degrees * 100) / 100;
  const up = (degrees: number): number => -down(-degrees);
  const [south, north] = [Math.max(down(latitude - high), -90), Math.min(up(latitude + high), 90)];
  if (Math.abs(latitude) + high >= 90) return { south, north, west: -180, east: 180 };
  const wide = Math.asin(Math.sin(high * RADIANS) / Math.cos(latitude * RADIANS)) / RADIANS;
  return { south, north, west: down(longitude - wide), east: up(longitude + wide) };
}

export function squareDegrees({ south, north, west, east }: Box): number {
  return (north - south) * (east - west);
}

export function gridSize(box: Box, step: number): number {
  return cellsAcross(box.south, box.north, step) * cellsAcross(box.west, box.east, step);
}

/** The centres of the cells, `step` degrees wide, that cover the box. */
export function gridOver(box: Box, step: number): Point[] {
  const centres = (from: number, to: number): number[] => {
    const length = cellsAcross(from, to, step);
    const first = (from + to - (length - 1) * step) / 2;
    return Array.from({ length }, (_, index) => Number((first + index * step).toFixed(4)));
  };
  const longitudes = centres(box.west, box.east);
  return centres(box.south, box.north).flatMap((latitude) =>
    longitudes.map((longitude): Point => [latitude, wrapped(longitude, 4)]),
  );
}

function cellsAcross(from: number, to: number, step: number): number {
  return Math.max(1, Math.ceil((to - from) / step - 1e-9));
}
