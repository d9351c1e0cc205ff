import type { Settings } from "../settings.ts";

export type Point = [latitude: number, longitude: number];

export interface Box {
  south: number;
  north: number;
  west: number;
  east: number;
}

export function boxOf({ area }: Settings): Box {
  return area.world ? { south: -90, north: 90, west: -180, east: 180 } : area;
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
