// Where a flight goes over the ground: stand, runway, turn on course, great circle, turn to final, runway, stand.
import type { Airport } from "./airports.ts";
import { bearing, distance, type Point, signedAngle, travel } from "./geo.ts";
import { between, entry, intervalOf, type Random } from "./numbers.ts";

/** A piece of great circle. */
interface Stretch extends Point {
  course: number;
}

export interface Path {
  origin: Airport;
  destination: Airport;
  stretches: Stretch[];
  /** The metres into the path at which each stretch starts. */
  starts: number[];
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
  const starts: number[] = [];
  const stretches = points.slice(1).map((to, index) => {
    const from = entry(points, index);
    starts.push(length);
    length += distance(from, to);
    return { latitude: from.latitude, longitude: from.longitude, course: bearing(from, to) };
  });
  const taxiIn = length - entry(starts, starts.length - 1);
  return { origin, destination, stretches, starts, length, taxiOut: entry(starts, 1), taxiIn };
}

export function pointAlong({ stretches, starts }: Path, along: number): Point & { track: number } {
  const index = intervalOf(starts, along);
  const stretch = entry(stretches, index);
  return travel(stretch, stretch.course, along - entry(starts, index));
}
