// Each storm makes one airliner hold and another go around. Their slots keep the storms' time instead of their own.
import { MINUTE } from "../time.ts";
import { AIRLINERS, PERFORMANCE } from "./aircraft-types.ts";
import type { Delay } from "./approach.ts";
import { shortRoutesTo } from "./network.ts";
import { entry, pick, type Random } from "./numbers.ts";
import { type Passage, passageOf, type Slot } from "./passage.ts";
import { pathBetween, standAt } from "./path.ts";
import { planLeg } from "./profile.ts";
import type { Scenario } from "./scenario.ts";
import { HEIGHT_LASTS, STORM_AIRPORTS, stormAirport } from "./storms.ts";

/** A flight to the storm can take longer than a storm lasts, so two slots take the storms in turn. */
const TURNS = 2;
const FIRST_SLOT = 20;
const DELAYS: Delay[] = ["hold", "goAround"];
/** Since the storm reached its height: when each delay begins, and when the aircraft, parked by then, falls silent. */
const BEGINS: Record<Delay, number> = { hold: 2 * MINUTE, goAround: 7 * MINUTE };
const SILENT = 35 * MINUTE;

/** What the slot of that index flies, if it is one of the storms'. */
export function stormArrivals(
  scenario: Scenario,
  index: number,
  random: Random,
): Pick<Slot, "passages" | "epoch" | "flownBy"> | undefined {
  const delay = DELAYS[Math.floor((index - FIRST_SLOT) / TURNS)];
  if (!delay) return undefined;
  const first = index % TURNS;
  const passages = Array.from({ length: STORM_AIRPORTS[scenario.region].length / TURNS }, (_, turn) =>
    arrival(scenario, first + turn * TURNS, delay, random),
  );
  return { passages, epoch: (first - TURNS) * HEIGHT_LASTS + SILENT, flownBy: "overflights" };
}

/** It waits on its stand for as long as puts its delay at the right time. */
function arrival(scenario: Scenario, storm: number, delay: Delay, random: Random): Passage {
  const lasts = TURNS * HEIGHT_LASTS;
  const routes = shortRoutesTo(stormAirport(scenario, storm));
  for (;;) {
    const { airline, near, far, types } = pick(random, routes);
    const type = entry(types, 0);
    const performance = PERFORMANCE[AIRLINERS[type].kind];
    const path = pathBetween(standAt(far, random), standAt(near, random), { performance, delay });
    const leg = planLeg(path, { performance, turnAround: lasts, dives: false }, random);
    const passage = passageOf(leg, scenario.region, {
      country: airline.country,
      service: { airline, type, serial: 0 },
    });
    const enters = Math.round(leg.delayed - (lasts - SILENT + BEGINS[delay]));
    const staysInArea = passage?.enters === 0 && passage.leaves >= leg.duration;
    if (staysInArea && enters < leg.offBlock) return { ...passage, enters, leaves: enters + lasts, delay };
  }
}
