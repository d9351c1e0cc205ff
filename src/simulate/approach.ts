// The end of a flight, from where it is lined up with the runway until it touches down.

import { RADIAN } from "../geo.ts";
import type { Performance } from "./aircraft-types.ts";

export type Delay = "goAround" | "hold";

/** A stage ends at this speed, and at this height above the runway. */
export interface Stage {
  length: number;
  height: number;
  speed: number;
  /** Degrees to the right. */
  turn?: number;
}

export interface Approach {
  /** Where it begins: on the centreline, so many metres before the touchdown. */
  gate: Stage;
  stages: Stage[];
  /** How many stages come before the go-around or the hold. */
  beforeDelay: number;
}

const SLOPE = Math.tan(3 * RADIAN);
const FINAL = 17_000;
/** Flown level and lined up, before the final. */
const INTERCEPT = 2000;
/** A go-around begins at this height. It climbs, and goes on straight ahead, for these lengths. */
const MISS = { height: 100, climb: 7000, level: 7000 };
const HOLD = { distance: 38_000, height: 2300, speed: 120, legSeconds: 60, loops: 3 };

/** The radius of a turn at 25° of bank. */
export function turnRadius(speed: number): number {
  return speed ** 2 / (9.81 * Math.tan(25 * RADIAN));
}

const ordinary = new Map<Performance, Approach>();

/** Aircraft of one kind share their ordinary approach. */
export function approachOf(performance: Performance, delay?: Delay): Approach {
  if (delay) return planApproach(performance, delay);
  const approach = ordinary.get(performance) ?? planApproach(performance);
  ordinary.set(performance, approach);
  return approach;
}

function planApproach(performance: Performance, delay?: Delay): Approach {
  const { runwaySpeed, groundRoll, cruiseAltitude } = performance;
  const [fast, slow] = [1.3 * runwaySpeed, 0.92 * runwaySpeed];
  // An aircraft that cruises below the top of the final stays level until it meets the slope.
  const top = Math.min(FINAL * SLOPE, cruiseAltitude[0]);
  const steady = 3 * groundRoll;
  const gate = { length: FINAL + INTERCEPT, height: top, speed: fast };
  const finalDownTo = (height: number): Stage[] => [
    { length: gate.length - top / SLOPE, height: top, speed: fast },
    { length: top / SLOPE - steady, height: steady * SLOPE, speed: slow },
    { length: steady - height / SLOPE, height, speed: slow },
  ];

  if (delay === "goAround") {
    const firstTry = finalDownTo(MISS.height);
    const downwind = gate.length - MISS.height / SLOPE + MISS.climb + MISS.level;
    const circuit = [
      { ...gate, length: MISS.climb },
      { ...gate, length: MISS.level },
      ...turnBack({ ...gate, length: downwind }),
    ];
    return { gate, stages: [...firstTry, ...circuit, ...finalDownTo(0)], beforeDelay: firstTry.length };
  }
  if (delay === "hold") {
    const leg = { length: HOLD.legSeconds * HOLD.speed, height: HOLD.height, speed: HOLD.speed };
    const loops = Array.from({ length: HOLD.loops }, () => [leg, ...turnBack(leg)]).flat();
    const descent = { ...gate, length: HOLD.distance - gate.length };
    return {
      gate: { ...leg, length: HOLD.distance },
      stages: [...loops, descent, ...finalDownTo(0)],
      beforeDelay: 1,
    };
  }
  return { gate, stages: finalDownTo(0), beforeDelay: 0 };
}

/** Half a turn, a leg the other way, and half a turn back onto the centreline. */
function turnBack(leg: Stage): Stage[] {
  const half = { ...leg, length: Math.PI * turnRadius(leg.speed), turn: 180 };
  return [half, leg, half];
}
