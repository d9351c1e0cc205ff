import { retryAfter } from "../../../clients/http/client.ts";
import { count } from "../../../log.ts";
import { MINUTE, SECOND } from "../../../time.ts";
import { boxOf, squareDegrees } from "../../live/area.ts";
import { type Answer, call, dataOf, endpoint, quotaError } from "../../live/call.ts";
import { type Allowance, afterPoll, dueAt, spentUntil } from "../../live/pace.ts";
import type { LiveSource, Poll } from "../../live/source.ts";
import type { Settings } from "../../settings.ts";
import { isStatesResponse } from "../readers/opensky.ts";
import { CREDENTIALS, keptToken, newToken } from "./opensky-token.ts";

const DAILY_CREDITS = { anonymous: 400, account: 4000 };
/** A poll costs 1 credit, and 1 more for each of these sizes, in square degrees, that the area exceeds. */
const PRICE_STEPS = [25, 100, 400];
const WAIT_IF_UNSTATED = 10 * MINUTE;

export const opensky: LiveSource = {
  name: "opensky",
  dataset: "flights",
  whyOff: (settings) => (settings.opensky.enabled ? undefined : "opensky.enabled is false"),
  account: ({ opensky }) => (opensky.relay_url ? "relay" : `client ${opensky.client_id ?? ""}`),

  wait(poll) {
    const { pace } = poll.state;
    if (!pace || !poll.settings.opensky.pacing) return undefined;
    const reason = `making ${count(pace.left, "credit")} last the day`;
    return { until: dueAt(pace, allowanceOf(poll)), reason };
  },

  async *fetch(poll) {
    const { state, settings, now } = poll;
    const { relay_url } = settings.opensky;
    const answer = await (relay_url ? askRelay(poll, relay_url) : askOpenSky(poll));
    if (answer.status === 429) {
      const seconds = numberIn(answer, "x-rate-limit-retry-after-seconds");
      const wait = seconds === undefined ? retryAfter(answer, now()) : seconds * SECOND;
      const error = quotaError(poll, answer, wait ?? WAIT_IF_UNSTATED);
      state.pace = spentUntil(state.pace, error.until);
      state.creditsLeft = 0;
      throw error;
    }
    const credentials = relay_url ? "opensky.relay_url and opensky.relay_token" : CREDENTIALS;
    const { states } = dataOf(poll, answer, isStatesResponse, credentials);
    state.pace = afterPoll(state.pace, allowanceOf(poll), now(), numberIn(answer, "x-rate-limit-remaining"));
    state.creditsLeft = state.pace.left;
    yield { body: answer.body, summary: `${count(states?.length ?? 0)} aircraft` };
  },
};

async function askOpenSky(poll: Poll): Promise<Answer> {
  const { opensky, area } = poll.settings;
  const box = { lamin: area.south, lomin: area.west, lamax: area.north, lomax: area.east };
  const url = endpoint(opensky.url, "/states/all", { ...(!area.world && box), extended: 1 });
  const ask = (token?: string): Promise<Answer> =>
    call(poll, { service: "OpenSky", url, headers: bearer(token) });
  if (!opensky.client_id && !opensky.client_secret) return ask();
  const answer = await ask((await keptToken(poll)) ?? (await newToken(poll)));
  return answer.status === 401 ? ask(await newToken(poll)) : answer;
}

function askRelay(poll: Poll, url: string): Promise<Answer> {
  const { south, north, west, east } = boxOf(poll.settings);
  return call(poll, {
    service: "The OpenSky relay",
    url,
    headers: { "content-type": "application/json", ...bearer(poll.settings.opensky.relay_token) },
    body: JSON.stringify({ bounding_box: [south, north, west, east] }),
  });
}

function bearer(token: string | undefined): Record<string, string> {
  return token ? { authorization: `Bearer ${token}` } : {};
}

/** A feeder's larger allowance shows in the balances that OpenSky states, so it needs no setting. */
function allowanceOf({ settings, state }: Poll): Allowance {
  const { daily_credits, client_id, relay_url } = settings.opensky;
  const usual = client_id || relay_url ? DAILY_CREDITS.account : DAILY_CREDITS.anonymous;
  return { daily: daily_credits || Math.max(usual, state.pace?.highest ?? 0), cost: costOf(settings) };
}

function costOf(settings: Settings): number {
  const size = squareDegrees(boxOf(settings));
  return 1 + PRICE_STEPS.filter((step) => size > step).length;
}

function numberIn({ headers }: Answer, name: string): number | undefined {
  const value = Number.parseFloat(headers[name] ?? "");
  return Number.isFinite(value) ? Math.max(value, 0) : undefined;
}
