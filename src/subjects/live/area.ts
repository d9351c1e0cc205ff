import type { Settings } from "../settings.ts";

export const EARTH_KM = 6371;

export type Point = [latitude: number, longitude: number];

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

export function boxOf({ area }: Settings): Box {
  return area.world ? { south: -90, north: 90, west: -180, east: 180 } : area;
}

/** The smallest box that holds a circle, cut at the poles and at longitude 180. */
export function boxAround([latitude, longitude]: Point, km: number): Box {
  const radians = Math.PI / 180;
  const high = km / EARTH_KM / radians;
  const holdsPole = Math.abs(latitude) + high >= 90;
  const wide = holdsPole ? 360 : Math.asin(Math.sin(high * radians) / Math.cos(latitude * radians)) / radians;
  const down = (degrees: number, limit: number): number => Math.max(Math.floor(degrees * 100) / 100, -limit);
  const up = (degrees: number, limit: number): number => -down(-degrees, limit);
  return {
    south: down(latitude - high, 90),
    north: up(latitude + high, 90),
    west: down(longitude - wide, 180),
    east: up(longitude + wide, 180),
  };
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
    longitudes.map((longitude): Point => [latitude, longitude]),
  );
}

function cellsAcross(from: number, to: number, step: number): number {
  return Math.max(1, Math.ceil((to - from) / step - 1e-9));
}
