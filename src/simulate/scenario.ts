import { InputError } from "../errors.ts";
import type { Box } from "../geo.ts";
import { deriveSeed } from "../models/random.ts";
import { floorTo, HOUR, MINUTE, SECOND } from "../time.ts";

export const REGIONS = ["france", "world"] as const;
export type Region = (typeof REGIONS)[number];

/** `seed`, `aircraft` and `region` define a world without beginning or end. The rest says when to look at it. */
export interface Scenario {
  seed: number;
  start: number;
  /** The period is `start` up to, and not including, `start + duration`. */
  duration: number;
  step: number;
  aircraft: number;
  region: Region;
}

/** A Tuesday in June, from 18:00 to 19:00 in Paris. */
export const DEMO: Scenario = {
  seed: 28,
  start: Date.UTC(2026, 5, 9, 16),
  duration: HOUR,
  step: MINUTE,
  aircraft: 300,
  region: "france",
};

export const AREAS: Record<Region, Box> = {
  france: { south: 41.3, north: 51.1, west: -5.1, east: 9.6 },
  world: { south: -90, north: 90, west: -180, east: 180 },
};

const MAX_AIRCRAFT = 100_000;
const LAST_YEAR = 2200;

const STREAMS = ["fleet", "addresses", "emergencies", "storms", "weather", "sigmets", "sensors"] as const;

/** Each part of the world has its own random numbers, so that none depends on what else was asked for. */
export function streamSeed({ seed }: Scenario, stream: (typeof STREAMS)[number]): number {
  return deriveSeed(STREAMS.indexOf(stream) + 1, seed);
}

export function checkScenario({ seed, start, duration, step, aircraft, region }: Scenario): void {
  if (!Number.isSafeInteger(seed)) throw new InputError(`The seed must be a whole number, not ${seed}.`);
  if (!(duration > 0)) throw new InputError("The duration must be more than 0, like 1h.");
  if (!(start >= 0 && start + duration <= Date.UTC(LAST_YEAR, 0))) {
    throw new InputError(`The simulated period must lie between the years 1970 and ${LAST_YEAR}.`);
  }
  if (!(step >= SECOND && Number.isFinite(step))) {
    throw new InputError("The step must be at least 1s, since snapshots are dated in whole seconds.");
  }
  if (!Number.isInteger(aircraft) || aircraft < 1 || aircraft > MAX_AIRCRAFT) {
    throw new InputError(
      `The number of aircraft must be a whole number from 1 to ${MAX_AIRCRAFT}, not ${aircraft}.`,
    );
  }
  if (!REGIONS.includes(region)) {
    throw new InputError(`There is no region "${region}". Choose ${REGIONS.join(" or ")}.`);
  }
}

/** The instants from `first` to the end of the period, `every` apart, in whole seconds. */
export function* instants({ start, duration }: Scenario, first: number, every: number): Generator<number> {
  for (let time = first; time < start + duration; time += every) yield floorTo(time, SECOND);
}
