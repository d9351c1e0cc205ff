// The traffic is a fixed number of slots, each of which repeats its legs for ever, so any instant can be computed
// without the ones before it. When an aircraft leaves the area, another enters and takes over its slot.
import { deriveSeed, seededRandom } from "../models/random.ts";
import { MINUTE } from "../time.ts";
import { AIRLINERS, type AirlinerType, PERFORMANCE, type Performance } from "./aircraft-types.ts";
import type { Airline } from "./airlines.ts";
import { AIRPORTS, type Airport } from "./airports.ts";
import { type Box, contains, travel } from "./geo.ts";
import { type Route, routePicker } from "./network.ts";
import { between, entry, pick, type Random, type Range, weightedPicker } from "./numbers.ts";
import { departure, type Path, pathThrough } from "./path.ts";
import { type Leg, motionAt, planLeg } from "./profile.ts";
import { AREAS, type Scenario, streamSeed } from "./scenario.ts";

/** The part of a leg that lies in the area, in the leg's own time. */
export interface Passage {
  leg: Leg;
  enters: number;
  leaves: number;
}

export interface Slot {
  index: number;
  seed: number;
  country: string;
  /** Absent for private flights. `serial` counts the airline's slots. */
  service: { airline: Airline; type: AirlinerType; serial: number } | undefined;
  passages: Passage[];
  /** How long its passages take together, and an instant at which the first one starts. */
  period: number;
  epoch: number;
  /** Who flies it: one aircraft that never leaves, a new one for each round trip, or a new one for each leg. */
  flownBy: "resident" | "visitors" | "overflights";
}

type Plan = Pick<Slot, "country" | "service"> & { legs: Leg[] };
type LocalKind = keyof typeof LOCAL_FLIGHTS;

/** Flights that return to where they started: how far out they go (m), and how long they rest (minutes). */
const LOCAL_FLIGHTS = {
  light: { reach: [25_000, 80_000], rest: [4, 12] },
  helicopter: { reach: [15_000, 50_000], rest: [3, 8] },
  lowLevelJet: { reach: [200_000, 300_000], rest: [1, 2] },
  testJet: { reach: [300_000, 400_000], rest: [1, 2] },
} satisfies Record<string, { reach: Range; rest: Range }>;

/** The odd flights have fixed places in every run of so many slots. */
const ODD_FLIGHT_SPACING = 300;
const ODD_FLIGHTS: Record<number, LocalKind> = {
  7: "lowLevelJet",
  17: "testJet",
  97: "testJet",
  197: "testJet",
};
const SHARES = { light: 0.12, helicopter: 0.03, businessJet: 0.04 };
const TURN_AROUND_MINUTES: Range = [15, 25];
const SHORTEST_PASSAGE = 8 * MINUTE;
/** Degrees that passages keep from the area's edge, since they are only checked once a minute. */
const EDGE_MARGIN = 0.05;

/** A slot depends on the seed, the region and the slots before it, so a larger fleet contains a smaller one. */
export function buildFleet(scenario: Scenario): Slot[] {
  const area = scenario.region === "world" ? undefined : shrunk(AREAS[scenario.region]);
  const pickRoute = routePicker(area ?? AREAS.world);
  const fields = AIRPORTS.filter((airport) => contains(area ?? AREAS.world, airport));
  const pickField = weightedPicker(fields, (airport) => 1 / airport.traffic);
  const serials = new Map<Airline, number>();

  return Array.from({ length: scenario.aircraft }, (_, index): Slot => {
    const seed = deriveSeed(streamSeed(scenario, "fleet"), index);
    const random = seededRandom(seed);
    const kind = ODD_FLIGHTS[index % ODD_FLIGHT_SPACING] ?? drawKind(random);
    for (;;) {
      const { country, service, legs } =
        kind === "airliner" || kind === "businessJet"
          ? roundTrip(pickRoute(random), kind, random)
          : localFlight(pickField(random), kind, random);
      const passages = legs.flatMap((leg) => passageOf(leg, area) ?? []);
      const flownBy = passages.length === legs.length ? crewingOf(passages) : undefined;
      if (!flownBy) continue;
      if (service) {
        service.serial = serials.get(service.airline) ?? 0;
        serials.set(service.airline, service.serial + 1);
      }
      const period = passages.reduce((sum, { enters, leaves }) => sum + leaves - enters, 0);
      return {
        index,
        seed,
        country,
        service,
        passages,
        period,
        epoch: -Math.round(random() * period),
        flownBy,
      };
    }
  });
}

function drawKind(random: Random): keyof typeof SHARES | "airliner" {
  let rest = random();
  for (const kind of ["light", "helicopter", "businessJet"] as const) {
    rest -= SHARES[kind];
    if (rest < 0) return kind;
  }
  return "airliner";
}

function roundTrip(
  { airline, near, far, types }: Route,
  kind: "airliner" | "businessJet",
  random: Random,
): Plan {
  // Fleets list their commonest type first.
  const type = entry(types, Math.floor(random() ** 1.5 * types.length));
  const performance: Performance = PERFORMANCE[kind === "airliner" ? AIRLINERS[type].kind : kind];
  const points = [
    ...departure(far, near, performance.groundRoll, random),
    ...departure(near, far, performance.groundRoll, random).reverse(),
  ];
  const fly = (path: Path): Leg =>
    planLeg(
      path,
      { performance, turnAround: between(random, TURN_AROUND_MINUTES) * MINUTE, dives: false },
      random,
    );
  return {
    country: airline.country,
    service: kind === "airliner" ? { airline, type, serial: 0 } : undefined,
    legs: [fly(pathThrough(far, points, near)), fly(pathThrough(near, points.toReversed(), far))],
  };
}

function localFlight(field: Airport, kind: LocalKind, random: Random): Plan {
  const performance = PERFORMANCE[kind];
  const { reach, rest } = LOCAL_FLIGHTS[kind];
  const course = between(random, [0, 360]);
  const first = travel(field, course, between(random, reach));
  const second = travel(
    field,
    course + pick(random, [-1, 1]) * between(random, [25, 60]),
    between(random, reach),
  );
  const out = departure(field, first, performance.groundRoll, random);
  const back = departure(field, second, performance.groundRoll, random).slice(1).reverse();
  const path = pathThrough(field, [...out, first, second, ...back, entry(out, 0)], field);
  const options = { performance, turnAround: between(random, rest) * MINUTE, dives: kind === "testJet" };
  return { country: field.country.name, service: undefined, legs: [planLeg(path, options, random)] };
}

/** Undefined when the leg only clips the area, or leaves it and comes back. */
function passageOf(leg: Leg, area: Box | undefined): Passage | undefined {
  const end = Math.ceil(leg.duration);
  if (!area) return { leg, enters: 0, leaves: end };
  let passage: Passage | undefined;
  let hasLeft = false;
  for (let minute = 0; minute < end + MINUTE; minute += MINUTE) {
    const time = Math.min(minute, end);
    if (!contains(area, motionAt(leg, time))) hasLeft = passage !== undefined;
    else if (hasLeft) return undefined;
    else if (passage) passage.leaves = time;
    else passage = { leg, enters: time, leaves: time };
  }
  return passage && passage.leaves - passage.enters >= SHORTEST_PASSAGE ? passage : undefined;
}

/** Undefined when the passages fit no pattern, as at an airport on the very edge of the area. */
function crewingOf(passages: Passage[]): Slot["flownBy"] | undefined {
  const ends = passages.map(
    ({ leg, enters, leaves }) =>
      `${enters > 0 ? "edge" : "stand"}-${leaves < leg.duration ? "edge" : "stand"}`,
  );
  if (ends.every((pair) => pair === "stand-stand")) return "resident";
  if (ends.every((pair) => pair === "edge-edge")) return "overflights";
  return ends.join() === "edge-stand,stand-edge" ? "visitors" : undefined;
}

function shrunk({ south, north, west, east }: Box): Box {
  return {
    south: south + EDGE_MARGIN,
    north: north - EDGE_MARGIN,
    west: west + EDGE_MARGIN,
    east: east - EDGE_MARGIN,
  };
}
