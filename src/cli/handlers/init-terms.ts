import type { Settings } from "../../jobs/settings.ts";
import { opensky } from "../../subjects/positions/live/opensky.ts";
import { formatDuration } from "../../time.ts";

/** What a user must know of the sources that are switched on, before polling them for long. */
export function termsOf(settings: Settings): string[] {
  const { client_id, relay_url } = settings.opensky;
  const usesOpenSky = !opensky.whyOff(settings);
  return [
    usesOpenSky &&
      "OpenSky's terms ask for a written agreement before any automated use, such as cron, even a non-profit one.",
    usesOpenSky &&
      !client_id &&
      !relay_url &&
      `Without an account, OpenSky can be polled every ${formatDuration(opensky.usualGap?.(settings) ?? 0)} here, ` +
        "which is too slow for tracks. Set opensky.client_id and opensky.client_secret (a free account), or " +
        "readsb.url (your own receiver, or adsb.lol).",
    settings.fr24.enabled &&
      "With fr24.token, set retention.routes to 30d: Flightradar24's terms allow its data to be kept for 30 days.",
  ].filter((line) => typeof line === "string");
}
