import { deriveSeed } from "../models/random.ts";
import { entry, modulo } from "./numbers.ts";
import type { Passage, Slot } from "./passage.ts";
import { type Scenario, streamSeed } from "./scenario.ts";

/** One leg flown once. All times are instants. */
export interface Flight extends Pick<Passage, "country" | "service" | "leg" | "delay"> {
  /** Counts the slot's flights. */
  sequence: number;
  seed: number;
  /** The instant from which the leg's own times count. */
  zero: number;
  /** It is in the area from `enters` up to `leaves`. */
  enters: number;
  leaves: number;
  icao24: string;
  callsign: string;
  /** The digits of its flight number. */
  number: number;
  squawk: string;
}

/** Aircraft that take turns in a slot: enough that each has time to finish its trip before it is seen again. */
const AIRFRAMES = 128;
/** Flights of a slot before its flight numbers repeat. */
const NUMBERS = 8;

/** The flight that holds a slot at an instant. */
export function flightAt(scenario: Scenario, slot: Slot, time: number): Flight {
  const round = Math.floor((time - slot.epoch) / slot.period);
  let enters = slot.epoch + round * slot.period;
  for (let index = 0; ; index++) {
    const passage = entry(slot.passages, index);
    const leaves = enters + passage.leaves - passage.enters;
    if (time >= leaves) {
      enters = leaves;
      continue;
    }
    const sequence = round * slot.passages.length + index;
    const turn = { resident: 0, visitors: round, overflights: sequence }[slot.flownBy];
    const airframe = slot.index * AIRFRAMES + modulo(turn, AIRFRAMES);
    const seed = deriveSeed(slot.seed, sequence);
    const { country, service, leg, delay } = passage;
    // Each airline counts from a number of its own.
    const first = Number.parseInt(service?.airline.icao ?? "0", 36);
    const number =
      100 + (((first + (service?.serial ?? 0) * NUMBERS + modulo(sequence, NUMBERS)) * 1237) % 9900);
    return {
      country,
      service,
      leg,
      delay,
      sequence,
      seed,
      zero: enters - passage.enters,
      enters,
      leaves,
      icao24: addressOf(airframe, streamSeed(scenario, "addresses")),
      callsign: service ? `${service.airline.icao}${number}` : privateCallsign(airframe),
      number,
      // From 1000 to 6777, clear of the codes that mean an emergency.
      squawk: (0o1000 + (seed % 0o6000)).toString(8),
    };
  }
}

/** Multiplying by an odd number permutes the 24-bit numbers, so no two aircraft share an address. */
function addressOf(airframe: number, seed: number): string {
  return ((Math.imul(airframe, 0x9e3779) + seed) & 0xffffff).toString(16).padStart(6, "0");
}

function privateCallsign(airframe: number): string {
  return `SIM${airframe.toString(36).toUpperCase().padStart(3, "0")}`;
}
