import { deriveSeed } from "../models/random.ts";
import { floorTo, MINUTE } from "../time.ts";
import { flightAt } from "./flight.ts";
import { entry } from "./numbers.ts";
import type { Slot } from "./passage.ts";
import { type Scenario, streamSeed } from "./scenario.ts";

// Far more often than in life, so that almost any simulated hour holds one.
const EVERY = 75 * MINUTE;
const STARTS_AFTER = 10 * MINUTE;
const LASTS = 18 * MINUTE;

/** The slot that squawks 7700 at an instant: an airliner that is in the air, and in the area, throughout. */
export function emergencyAt(scenario: Scenario, fleet: Slot[], time: number): Slot | undefined {
  const start = floorTo(time - STARTS_AFTER, EVERY) + STARTS_AFTER;
  if (time >= start + LASTS) return undefined;
  const first = deriveSeed(streamSeed(scenario, "emergencies"), start);
  for (let tried = 0; tried < fleet.length; tried++) {
    const slot = entry(fleet, (first + tried) % fleet.length);
    const { service, leg, zero, leaves } = flightAt(scenario, slot, start);
    const staysUntil = Math.min(leaves, zero + leg.landing);
    if (service && zero + leg.takeOff < start && staysUntil > start + LASTS) return slot;
  }
  return undefined;
}
