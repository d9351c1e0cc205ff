// Where a flight goes over the ground: stand, taxiway, runway, climb-out, great circle, approach, runway, stand.

import { bearing, type Point, RADIAN, signedAngle, travel } from "../geo.ts";
import type { Performance } from "./aircraft-types.ts";
import type { Airport } from "./airports.ts";
import { type Approach, approachOf, type Delay, turnRadius } from "./approach.ts";
import { between, type Random } from "./numbers.ts";
import { type Line, Pen, type Pose } from "./pen.ts";

export interface Stand {
  airport: Airport;
  /** Metres along the runway, and to its right. */
  along: number;
  across: number;
}

export interface Path {
  origin: Airport;
  destination: Airport;
  line: Line;
  approach: Approach;
  /** The metres of its parts, in order. The approach comes after `enRoute`. */
  taxiOut: number;
  takeOffRoll: number;
  enRoute: number;
  rollOut: number;
  taxiIn: number;
}

export interface PathOptions {
  performance: Performance;
  /** Points to fly over. */
  via?: Point[];
  delay?: Delay | undefined;
}

/** Metres past the threshold. */
const TOUCHDOWN = 300;
const TAXIWAY_OFFSET = 180;
const SHORTEST_CLIMB_OUT = 3000;
/** About the most that an aircraft flies at near an airport, in m/s. */
const TERMINAL_SPEED = 165;

/** A place to park, on the side of the runway where the airport's centre is. */
export function standAt(airport: Airport, random: Random): Stand {
  const { runway } = airport;
  const side = signedAngle(bearing(runway, airport) - runway.heading) < 0 ? -1 : 1;
  return {
    airport,
    along: runway.length * between(random, [0.2, 0.45]),
    across: side * between(random, [350, 700]),
  };
}

export function pathBetween(from: Stand, to: Stand, { performance, via = [], delay }: PathOptions): Path {
  const [start, end] = [from.airport.runway, to.airport.runway];
  const { groundRoll, cruiseSpeed } = performance;
  const radius = turnRadius(Math.min(cruiseSpeed, TERMINAL_SPEED));
  const approach = approachOf(performance, delay);
  const touchdown = end.displaced + TOUCHDOWN;
  const gate = travel(end, end.heading, touchdown - approach.gate.length);

  const pen = new Pen(beside(from, from.along, from.across));
  pen.lineTo(beside(from, from.along)).lineTo(beside(from, 0)).lineTo(start);
  const taxiOut = pen.line.length;
  const takeOffRoll = Math.min(groundRoll, 0.8 * start.length);
  pen.forward(takeOffRoll + Math.max(SHORTEST_CLIMB_OUT, 5 * groundRoll), start.heading);
  for (const point of via) pen.turn(pen.turnToFace(point, radius), radius).lineTo(point);

  // The turn onto the approach is found backwards from its end. It moves what the turn before must aim at.
  const turnIn = (since: Point): { degrees: number; begins: Point } => {
    const back = new Pen({ latitude: gate.latitude, longitude: gate.longitude, track: gate.track + 180 });
    const degrees = back.turnToFace(since, radius);
    return { degrees: -degrees, begins: back.turn(degrees, radius).pose };
  };
  pen.turn(pen.turnToFace(turnIn(pen.pose).begins, radius), radius);
  const { degrees, begins } = turnIn(pen.pose);
  pen.lineTo(begins).turn(degrees, radius);
  const enRoute = pen.line.length - taxiOut - takeOffRoll;

  pen.pose = gate;
  for (const { length, turn } of approach.stages) {
    if (turn) pen.turn(turn, length / (turn * RADIAN));
    else pen.forward(length);
  }
  const rollOut = Math.min(0.8 * groundRoll, 0.9 * end.length - touchdown);
  const exit = pen.forward(rollOut).line.length;
  pen
    .lineTo(beside(to, touchdown + rollOut))
    .lineTo(beside(to, to.along))
    .lineTo(beside(to, to.along, to.across));
  const { line } = pen;
  const taxiIn = line.length - exit;
  return {
    origin: from.airport,
    destination: to.airport,
    line,
    approach,
    taxiOut,
    takeOffRoll,
    enRoute,
    rollOut,
    taxiIn,
  };
}

/** A point beside a stand's runway: by default, on the taxiway that runs along it. */
function beside(
  stand: Stand,
  along: number,
  across: number = Math.sign(stand.across) * TAXIWAY_OFFSET,
): Pose {
  const { runway } = stand.airport;
  return travel(travel(runway, runway.heading, along), runway.heading + 90, across);
}
