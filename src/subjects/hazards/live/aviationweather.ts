import { isObject } from "../../../input/json.ts";
import { count } from "../../../log.ts";
import { MINUTE } from "../../../time.ts";
import { call, dataOf, endpoint, neverLeft } from "../../live/call.ts";
import { afterInterval, type LiveSource } from "../../live/source.ts";

/** aviationweather.gov asks that an endpoint be called at most this often. */
const SHORTEST_INTERVAL = MINUTE;

export const internationalSigmets = sigmetFeed("international", "/isigmet");
export const usSigmets = sigmetFeed("us", "/airsigmet");

function sigmetFeed(feed: "international" | "us", path: string): LiveSource {
  return {
    name: `sigmet_${feed}`,
    dataset: "sigmets",

    whyOff({ sigmet }) {
      if (!sigmet.enabled) return "sigmet.enabled is false";
      return sigmet[feed] ? undefined : `sigmet.${feed} is false`;
    },

    usualGap: ({ sigmet }) => sigmet.interval,

    wait({ settings, state }) {
      const interval = Math.max(state.error ? 0 : settings.sigmet.interval, SHORTEST_INTERVAL);
      return afterInterval(state.lastAttempt, interval);
    },

    async *fetch(poll) {
      const answer = await call(poll, {
        service: "The Aviation Weather Center",
        url: endpoint(poll.settings.sigmet.url, path, { format: "json" }),
        retry: neverLeft,
      });
      if (answer.status === 204) return;
      const data = dataOf(poll, answer, isWarnings);
      const { length } = Array.isArray(data) ? data : data.features;
      if (length > 0) yield { body: answer.body, summary: count(length, "warning") };
    },
  };
}

function isWarnings(json: unknown): json is unknown[] | { features: unknown[] } {
  return Array.isArray(json) || (isObject(json) && Array.isArray(json.features));
}
