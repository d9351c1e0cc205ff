// How high and how fast a flight is along its path. Speed and altitude change evenly between marks, so the
// positions, speeds and vertical rates that come out agree with one another.

import { bearing, FOOT, type Point, RADIAN } from "../geo.ts";
import { SECOND } from "../time.ts";
import type { Performance } from "./aircraft-types.ts";
import { between, entry, intervalOf, type Random } from "./numbers.ts";
import type { Path } from "./path.ts";
import { poseAlong } from "./pen.ts";

interface Mark {
  /** Milliseconds since the aircraft came on its stand. */
  time: number;
  along: number;
  altitude: number;
  speed: number;
}

/** A flight from stand to stand. Its times count from the start of the turn-around before it. */
export interface Leg {
  path: Path;
  /** Each mark's four numbers in turn, as a line keeps its pieces. */
  marks: number[];
  /** The times of all marks but the last, side by side in memory for a quick search. */
  starts: number[];
  offBlock: number;
  takeOff: number;
  /** When its go-around or its hold begins, if it has one. */
  delayed: number;
  landing: number;
  duration: number;
}

export interface Motion extends Point {
  track: number;
  altitude: number;
  speed: number;
  verticalRate: number;
  onGround: boolean;
}

export interface LegOptions {
  performance: Performance;
  turnAround: number;
  /** Whether it spends its cruise in steep dives and climbs. */
  dives: boolean;
}

/** A step of a climb or a descent: where it ends, and the metres of ground that it takes. */
interface Step {
  altitude: number;
  speed: number;
  length: number;
}

/** The shares of the cruise height at which a climb or a descent changes pace. */
const HEIGHTS = [0, 0.04, 0.13, 0.28, 0.5, 0.75, 1];
const TAXI_SPEED = 8;
const TAXI_BRAKING = 60;
/** In m/s². */
const MOST_ACCELERATION = 1.5;
const LEVEL = 1000 * FOOT;
const WESTERLY_PER_METRE = 0.002;
const DIVE = { depth: 3000, rate: 48 };

export function planLeg(path: Path, { performance, turnAround, dives }: LegOptions, random: Random): Leg {
  const { origin, destination, approach } = path;
  const { climb, descent } = fitProfile(path, performance, random);
  const cruise = entry(climb, climb.length - 1);

  let last: Mark = { time: turnAround, along: 0, altitude: origin.runway.elevation, speed: 0 };
  const marks = [0, 0, last.altitude, 0, turnAround, 0, last.altitude, 0];
  const starts = [0];
  function advance(length: number, speed: number, altitude: number = last.altitude): number {
    const time = last.time + ((2 * length) / (last.speed + speed)) * SECOND;
    starts.push(last.time);
    last = { time, along: last.along + length, altitude, speed };
    marks.push(time, last.along, altitude, speed);
    return time;
  }

  advance(TAXI_BRAKING, TAXI_SPEED);
  advance(path.taxiOut - TAXI_BRAKING, TAXI_SPEED / 2);
  const takeOff = advance(path.takeOffRoll, performance.runwaySpeed);
  for (const step of climb) advance(step.length, step.speed, step.altitude);
  let remaining = path.enRoute - lengthOf(climb) - lengthOf(descent);
  const diveLength = (cruise.speed * DIVE.depth) / DIVE.rate;
  for (; dives && remaining > 3 * diveLength; remaining -= 3 * diveLength) {
    advance(diveLength, cruise.speed, Math.max(cruise.altitude - DIVE.depth, cruise.altitude * 0.6));
    advance(2 * diveLength, cruise.speed, cruise.altitude);
  }
  advance(remaining, cruise.speed);
  const ground = destination.runway.elevation;
  // A descent is planned upwards from the approach, so each step is flown towards the one below it.
  for (let index = descent.length - 1; index >= 0; index--) {
    const below = descent[index - 1] ?? {
      speed: approach.gate.speed,
      altitude: ground + approach.gate.height,
    };
    advance(entry(descent, index).length, below.speed, below.altitude);
  }
  const times = [last.time];
  for (const { length, speed, height } of approach.stages)
    times.push(advance(length, speed, ground + height));
  const [delayed, landing] = [entry(times, approach.beforeDelay), last.time];
  advance(path.rollOut, TAXI_SPEED);
  advance(path.taxiIn - TAXI_BRAKING, TAXI_SPEED / 2);
  const duration = advance(TAXI_BRAKING, 0);
  return { path, marks, starts, offBlock: turnAround, takeOff, delayed, landing, duration };
}

/** Picks a cruise level, and lowers it until the climb and the descent leave some room for a cruise. */
function fitProfile(
  { origin, destination, approach, enRoute }: Path,
  performance: Performance,
  random: Random,
): { climb: Step[]; descent: Step[] } {
  const course = bearing(origin, destination);
  const liftOff = { altitude: origin.runway.elevation, speed: performance.runwaySpeed };
  const gate = { altitude: destination.runway.elevation + approach.gate.height, speed: approach.gate.speed };
  const ground = Math.max(liftOff.altitude, destination.runway.elevation);
  const lowest = Math.max(liftOff.altitude, gate.altitude);
  const wanted = between(random, performance.cruiseAltitude);
  const airSpeed = performance.cruiseSpeed * between(random, [0.94, 1.06]);
  const vigour = between(random, [0.85, 1.15]);
  // Aloft, eastbound flights keep to odd thousands of feet and westbound ones to even thousands.
  const parity = course < 180 ? 1 : 0;
  const level = (2 * Math.round((wanted / LEVEL - parity) / 2) + parity) * LEVEL;
  const highest = wanted > 3000 ? level : ground + wanted;

  for (let altitude = highest; ; altitude -= Math.min(2 * LEVEL, (altitude - lowest) / 2)) {
    const reach = Math.min(1, 0.3 + (0.7 * (altitude - ground)) / (highest - ground));
    const stillAir = performance.runwaySpeed + (airSpeed - performance.runwaySpeed) * reach;
    const speed = stillAir + altitude * WESTERLY_PER_METRE * Math.sin(course * RADIAN);
    const slope = (foot: typeof gate, rateAt: (height: number) => number): Step[] =>
      HEIGHTS.slice(1).map((height, index) => {
        const below = entry(HEIGHTS, index);
        const speedAt = (share: number): number => foot.speed + (speed - foot.speed) * share ** 0.65;
        const [from, to] = [speedAt(below), speedAt(height)];
        const rise = altitude - foot.altitude;
        const seconds = Math.max(((height - below) * rise) / rateAt(below), (to - from) / MOST_ACCELERATION);
        return { altitude: foot.altitude + height * rise, speed: to, length: (seconds * (from + to)) / 2 };
      });
    const climb = slope(liftOff, (height) => vigour * performance.climbRate * (1 - 0.75 * height));
    const descent = slope(gate, (height) => performance.descentRate * (1.15 + 2 * vigour * height));
    if (lengthOf(climb) + lengthOf(descent) < 0.85 * enRoute) return { climb, descent };
    if (altitude - lowest < 1)
      throw new RangeError(`${origin.iata} to ${destination.iata} is too short to fly.`);
  }
}

function lengthOf(steps: Step[]): number {
  return steps.reduce((sum, step) => sum + step.length, 0);
}

function markAt({ marks }: Leg, index: number): Mark {
  const at = 4 * index;
  return { time: marks[at], along: marks[at + 1], altitude: marks[at + 2], speed: marks[at + 3] } as Mark;
}

/** The aircraft at a time of its leg. After the leg it stays on its stand. */
export function motionAt(leg: Leg, time: number): Motion {
  const index = intervalOf(leg.starts, time);
  const from = markAt(leg, index);
  const to = markAt(leg, index + 1);
  const span = (to.time - from.time) / SECOND;
  const share = Math.min(1, (time - from.time) / (to.time - from.time));
  const speed = from.speed + (to.speed - from.speed) * share;
  const { latitude, longitude, track } = poseAlong(
    leg.path.line,
    from.along + (share * span * (from.speed + speed)) / 2,
  );
  return {
    latitude,
    longitude,
    track,
    altitude: from.altitude + (to.altitude - from.altitude) * share,
    speed,
    verticalRate: (to.altitude - from.altitude) / span,
    onGround: time <= leg.takeOff || time >= leg.landing,
  };
}
