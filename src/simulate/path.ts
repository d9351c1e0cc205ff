// Where a flight goes over the ground: stand, runway, turn on course, great circle, turn to final, runway, stand.
import type { Airport } from "./airports.ts";
import { bearing, distance, type Point, signedAngle, travel } from "./geo.ts";
import { between, entry, type Random } from "./numbers.ts";

/** A piece of great circle that starts `along` metres into the path. */
interface Stretch extends Point {
  along: number;
  course: number;
}

export interface Path {
  origin: Airport;
  destination: Airport;
  stretches: Stretch[];
  length: number;
  /** Metres from the stand to the runway, and from the runway to the stand. */
  taxiOut: number;
  taxiIn: number;
}

const TURN_STEPS = 4;

/** The way from a stand, along the runway and round to face `target`. Reversed, it is an arrival from there. */
export function departure(airport: Airport, target: Point, groundRoll: number, random: Random): Point[] {
  const course = bearing(airport, target);
  // Runways are invented: each airport has one, roughly east to west, used in the direction that suits.
  const axis = 60 + ((airport.elevation * 7) % 60);
  const runway = Math.abs(signedAngle(course - axis)) <= 90 ? axis : axis + 180;
  const apron = travel(airport, axis + 90, between(random, [300, 700]));
  const stand = travel(apron, axis, between(random, [-500, 500]));
  const threshold = travel(airport, runway, -groundRoll * 0.7);
  const points = [stand, threshold, travel(threshold, runway, 6 * groundRoll)];
  for (let step = 1; step < TURN_STEPS; step++) {
    const heading = runway + (signedAngle(course - runway) * step) / TURN_STEPS;
    points.push(travel(entry(points, points.length - 1), heading, 1.5 * groundRoll));
  }
  return points;
}

export function pathThrough(origin: Airport, points: Point[], destination: Airport): Path {
  let length = 0;
  const stretches = points.slice(1).map((to, index) => {
    const from = entry(points, index);
    const along = length;
    length += distance(from, to);
    return { latitude: from.latitude, longitude: from.longitude, along, course: bearing(from, to) };
  });
  const taxiOut = entry(stretches, 1).along;
  const taxiIn = length - entry(stretches, stretches.length - 1).along;
  return { origin, destination, stretches, length, taxiOut, taxiIn };
}

export function pointAlong({ stretches }: Path, along: number): Point & { track: number } {
  let index = stretches.length - 1;
  while (index > 0 && entry(stretches, index).along > along) index--;
  const stretch = entry(stretches, index);
  return travel(stretch, stretch.course, along - stretch.along);
}
