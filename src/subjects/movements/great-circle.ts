import { bearing, distance, type Point, travel } from "../../geo.ts";

export interface TrackPoint extends Point {
  time: Date;
  /** Metres above the sea. */
  altitude: number;
}

/** Two degrees of arc. A shorter step is drawn straight. */
const LONGEST_STRAIGHT_M = 222_390;
const STEP_M = LONGEST_STRAIGHT_M / 4;

/** The points between two that are far apart, on the shortest way, with times and altitudes evenly spread. */
export function alongGreatCircle(from: TrackPoint, to: TrackPoint): TrackPoint[] {
  const metres = distance(from, to);
  if (metres <= LONGEST_STRAIGHT_M) return [];
  const steps = Math.ceil(metres / STEP_M);
  return Array.from({ length: steps - 1 }, (_, index) => {
    const share = (index + 1) / steps;
    const { latitude, longitude } = travel(from, bearing(from, to), share * metres);
    return {
      time: new Date(+from.time + (+to.time - +from.time) * share),
      latitude,
      longitude,
      altitude: from.altitude + (to.altitude - from.altitude) * share,
    };
  });
}
