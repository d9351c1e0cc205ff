import { flightradar24 } from "./flightradar24.ts";
import { openMeteo } from "./open-meteo.ts";
import { opensky } from "./opensky.ts";
import { readsb } from "./readsb.ts";
import { internationalSigmets, usSigmets } from "./sigmets.ts";
import type { LiveSource } from "./source.ts";

/** What `run` polls, where switched on. */
export const LIVE_SOURCES: readonly LiveSource[] = [
  opensky,
  readsb,
  openMeteo,
  internationalSigmets,
  usSigmets,
  flightradar24,
];
