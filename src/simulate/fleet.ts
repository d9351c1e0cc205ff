import { contains, travel } from "../geo.ts";
import { deriveSeed, seededRandom } from "../models/random.ts";
import { MINUTE } from "../time.ts";
import { AIRLINERS, PERFORMANCE, type Performance } from "./aircraft-types.ts";
import type { Airline } from "./airlines.ts";
import { AIRPORTS, type Airport } from "./airports.ts";
import { type Route, routePicker } from "./network.ts";
import { between, entry, pick, type Random, type Range, weightedPicker } from "./numbers.ts";
import { INNER_AREAS, type Operator, type Passage, passageOf, type Slot } from "./passage.ts";
import { pathBetween, type Stand, standAt } from "./path.ts";
import { type Leg, planLeg } from "./profile.ts";
import { type Scenario, streamSeed } from "./scenario.ts";
import { stormArrivals } from "./storm-arrivals.ts";

type Plan = Operator & { legs: Leg[] };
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

/** A slot depends on the seed, the region and the slots before it, so a larger fleet contains a smaller one. */
export function buildFleet(scenario: Scenario): Slot[] {
  const area = INNER_AREAS[scenario.region];
  const pickRoute = routePicker(area);
  const fields = AIRPORTS.filter((airport) => contains(area, airport));
  const pickField = weightedPicker(fields, (airport) => 1 / airport.traffic);
  const serials = new Map<Airline, number>();

  function ordinaryFlights(index: number, random: Random): Pick<Slot, "passages" | "epoch" | "flownBy"> {
    const kind = ODD_FLIGHTS[index % ODD_FLIGHT_SPACING] ?? drawKind(random);
    for (;;) {
      const plan =
        kind === "airliner" || kind === "businessJet"
          ? roundTrip(pickRoute(random), kind, random)
          : localFlight(pickField(random), kind, random);
      const passages = plan.legs.flatMap((leg) => passageOf(leg, scenario.region, plan) ?? []);
      const flownBy = passages.length === plan.legs.length ? crewingOf(passages) : undefined;
      if (flownBy) return { passages, epoch: -Math.round(random() * periodOf(passages)), flownBy };
    }
  }

  return Array.from({ length: scenario.aircraft }, (_, index): Slot => {
    const seed = deriveSeed(streamSeed(scenario, "fleet"), index);
    const random = seededRandom(seed);
    const { passages, epoch, flownBy } =
      stormArrivals(scenario, index, random) ?? ordinaryFlights(index, random);
    for (const service of new Set(passages.flatMap((passage) => passage.service ?? []))) {
      service.serial = serials.get(service.airline) ?? 0;
      serials.set(service.airline, service.serial + 1);
    }
    return { index, seed, passages, period: periodOf(passages), epoch, flownBy };
  });
}

function periodOf(passages: Passage[]): number {
  return passages.reduce((sum, { enters, leaves }) => sum + leaves - enters, 0);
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
  const [away, home] = [standAt(far, random), standAt(near, random)];
  const fly = (from: Stand, to: Stand): Leg =>
    planLeg(
      pathBetween(from, to, { performance }),
      { performance, turnAround: between(random, TURN_AROUND_MINUTES) * MINUTE, dives: false },
      random,
    );
  return {
    country: airline.country,
    service: kind === "airliner" ? { airline, type, serial: 0 } : undefined,
    legs: [fly(away, home), fly(home, away)],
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
  const stand = standAt(field, random);
  const path = pathBetween(stand, stand, { performance, via: [first, second] });
  const options = { performance, turnAround: between(random, rest) * MINUTE, dives: kind === "testJet" };
  return { country: field.country.name, service: undefined, legs: [planLeg(path, options, random)] };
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
