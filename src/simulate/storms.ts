// Thunderstorms follow one another without a pause. Each grows, drifts over a busy airport at its height, and
// dies away, so at any time one of them is at its height.

import { type Point, travel } from "../geo.ts";
import { deriveSeed, seededRandom } from "../models/random.ts";
import { HOUR, MINUTE } from "../time.ts";
import { type Airport, airportsNamed } from "./airports.ts";
import { between, clamp, entry, modulo } from "./numbers.ts";
import { type Region, type Scenario, streamSeed } from "./scenario.ts";

export interface Storm {
  airport: Airport;
  centre: Point;
  /** Where it is heading, in degrees. */
  course: number;
  /** 1 at its height, 0 before and after its life. */
  strength: number;
}

/** Metres an hour. */
export const STORM_SPEED = 24_000;
export const HEIGHT_LASTS = 90 * MINUTE;
const GROWTH_LASTS = 45 * MINUTE;

/** The airports that storms visit in turn. */
export const STORM_AIRPORTS: Record<Region, Airport[]> = {
  france: airportsNamed("CDG LYS ORY MRS CDG TLS ORY NCE"),
  world: airportsNamed("ATL CDG DFW DEL ORD LHR MIA HND"),
};

/** The storm that is at its height, then the one before it and the one after it. */
export function stormsAt(scenario: Scenario, time: number): [Storm, Storm, Storm] {
  const number = Math.floor(time / HEIGHT_LASTS);
  return [
    storm(scenario, number, time),
    storm(scenario, number - 1, time),
    storm(scenario, number + 1, time),
  ];
}

/** Storm 0 reached its height at the start of 1970. */
export function stormAirport(scenario: Scenario, number: number): Airport {
  const airports = STORM_AIRPORTS[scenario.region];
  return entry(airports, modulo(streamSeed(scenario, "storms") + number, airports.length));
}

function storm(scenario: Scenario, number: number, time: number): Storm {
  const airport = stormAirport(scenario, number);
  const course = between(seededRandom(deriveSeed(streamSeed(scenario, "storms"), number)), [30, 100]);
  const sinceOverhead = time - (number + 0.5) * HEIGHT_LASTS;
  return {
    airport,
    centre: travel(airport, course, (STORM_SPEED * sinceOverhead) / HOUR),
    course,
    strength: clamp(1 - (Math.abs(sinceOverhead) - HEIGHT_LASTS / 2) / GROWTH_LASTS, 0, 1),
  };
}
