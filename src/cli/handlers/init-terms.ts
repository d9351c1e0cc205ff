import type { Settings } from "../../jobs/settings.ts";
import { count } from "../../log.ts";
import { circlePaths } from "../../subjects/positions/live/adsb-lol.ts";
import { opensky } from "../../subjects/positions/live/opensky.ts";
import { formatDuration } from "../../time.ts";

/** What a user must know of the sources that are switched on, before polling them for long. */
export function termsOf(settings: Settings): string[] {
  const { client_id, relay_url } = settings.opensky;
  const usesOpenSky = !opensky.whyOff(settings);
  return [
    settings.adsb_lol.enabled &&
      `Each run asks adsb.lol for ${count(circlePaths(settings).length, "circle")}. Volunteers feed it, and its data is ` +
        "under the Open Database License: credit adsb.lol in what you publish, and tell it of any use in production.",
    settings.adsb_lol.enabled &&
      !/^https?:/i.test(settings.live.contact ?? "") &&
      "It has been known to refuse a contact that is not a web address. If it answers 403, give --contact one.",
    settings.standing_data.enabled &&
      "Routes and airlines come from Virtual Radar Server's standing data, which a run fetches about weekly.",
    usesOpenSky &&
      "OpenSky's terms ask for a written agreement before any automated use, such as cron, even a non-profit one.",
    usesOpenSky &&
      !client_id &&
      !relay_url &&
      `Without an account, OpenSky can be polled every ${formatDuration(opensky.usualGap?.(settings) ?? 0)} here, ` +
        "which is too slow for tracks. Set opensky.client_id and opensky.client_secret (a free account).",
    usesOpenSky &&
      !settings.adsb_lol.enabled &&
      'For positions every minute with no account, run "skysafe init --source adsb.lol --contact <your address>", ' +
        'or "skysafe init --source <host or path of aircraft.json>" for your own receiver.',
    settings.fr24.enabled &&
      (settings.fr24.token !== undefined || !settings.standing_data.enabled) &&
      "With fr24.token, set retention.routes to 30d: Flightradar24's terms allow its data to be kept for 30 days.",
  ].filter((line) => typeof line === "string");
}
