// The traffic is a fixed number of slots, each of which repeats its legs for ever, so any instant can be computed
// without the ones before it. When an aircraft leaves the area, another enters and takes over its slot.

import { type Box, contains } from "../geo.ts";
import { MINUTE } from "../time.ts";
import type { AirlinerType } from "./aircraft-types.ts";
import type { Airline } from "./airlines.ts";
import type { Delay } from "./approach.ts";
import { type Leg, motionAt } from "./profile.ts";
import { AREAS, type Region } from "./scenario.ts";

export interface Operator {
  country: string;
  /** Absent for private flights. `serial` counts the airline's services. */
  service: { airline: Airline; type: AirlinerType; serial: number } | undefined;
}

/** The part of a leg that lies in the area, in the leg's own time. */
export interface Passage extends Operator {
  leg: Leg;
  enters: number;
  leaves: number;
  delay?: Delay | undefined;
}

export interface Slot {
  index: number;
  seed: number;
  passages: Passage[];
  /** How long its passages take together, and an instant at which the first one starts. */
  period: number;
  epoch: number;
  /** Who flies it: one aircraft that never leaves, a new one for each round trip, or a new one for each leg. */
  flownBy: "resident" | "visitors" | "overflights";
}

const SHORTEST_PASSAGE = 8 * MINUTE;
/** Degrees that passages keep from the area's edge, since they are only checked once a minute. */
const EDGE_MARGIN = 0.05;

export const INNER_AREAS: Record<Region, Box> = { france: shrunk(AREAS.france), world: AREAS.world };

/** Undefined when the leg only clips the area, or leaves it and comes back. */
export function passageOf(leg: Leg, region: Region, { country, service }: Operator): Passage | undefined {
  const end = Math.ceil(leg.duration);
  if (region === "world") return { country, service, leg, enters: 0, leaves: end };
  let passage: Passage | undefined;
  let hasLeft = false;
  for (let minute = 0; minute < end + MINUTE; minute += MINUTE) {
    const time = Math.min(minute, end);
    if (!contains(INNER_AREAS[region], motionAt(leg, time))) hasLeft = passage !== undefined;
    else if (hasLeft) return undefined;
    else if (passage) passage.leaves = time;
    else passage = { country, service, leg, enters: time, leaves: time };
  }
  return passage && passage.leaves - passage.enters >= SHORTEST_PASSAGE ? passage : undefined;
}

function shrunk({ south, north, west, east }: Box): Box {
  return {
    south: south + EDGE_MARGIN,
    north: north - EDGE_MARGIN,
    west: west + EDGE_MARGIN,
    east: east - EDGE_MARGIN,
  };
}
