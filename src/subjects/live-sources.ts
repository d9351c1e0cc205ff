import { internationalSigmets, usSigmets } from "./hazards/live/aviationweather.ts";
import { worldMetars, worldPireps } from "./live/cache-files.ts";
import type { LiveSource } from "./live/source.ts";
import { adsbLol } from "./positions/live/adsb-lol.ts";
import { opensky } from "./positions/live/opensky.ts";
import { readsb } from "./positions/live/readsb.ts";
import { flightradar24 } from "./routes/live/flightradar24.ts";
import { standingData } from "./standing-data/live.ts";
import { openMeteo } from "./weather/live/open-meteo.ts";

/** What `run` polls, where switched on. */
export const LIVE_SOURCES: readonly LiveSource[] = [
  opensky,
  readsb,
  adsbLol,
  openMeteo,
  worldMetars,
  internationalSigmets,
  usSigmets,
  worldPireps,
  flightradar24,
  standingData,
];
