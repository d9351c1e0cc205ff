import { HttpError, type HttpRequest, retryAfter } from "../../../clients/http/client.ts";
import { count } from "../../../log.ts";
import { MINUTE, SECOND } from "../../../time.ts";
import { boxOf, squareDegrees } from "../../live/area.ts";
import { type Answer, call, dataOf, endpoint, neverLeft, quotaError } from "../../live/call.ts";
import type { LiveSource, Poll } from "../../live/source.ts";
import type { Settings } from "../../settings.ts";
import { isStatesResponse } from "../readers/opensky.ts";
import { type Allowance, afterPoll, dueAt, evenGap, PACED, type Paced, spentUntil } from "./opensky-pace.ts";
import { CREDENTIALS, keptToken, newToken } from "./opensky-token.ts";

const DAILY_CREDITS = { anonymous: 400, account: 4000 };
/** A poll costs 1 credit, and 1 more for each of these sizes, in square degrees, that the area exceeds. */
const PRICE_STEPS = [25, 100, 400];
const WAIT_IF_UNSTATED = 10 * MINUTE;
/** With fewer polls than this left for the day, none is spent on trying again. */
const POLLS_TO_SPARE = 20;

/** What one poll has cost: the requests that may have been charged, and the balance that OpenSky stated. */
interface Charge {
  requests: number;
  stated?: number | undefined;
}

/** Sends a request that costs credits. */
type Send = (request: HttpRequest) => Promise<Answer>;

export const opensky: LiveSource<Paced> = {
  name: "opensky",
  dataset: "flights",
  memory: PACED,
  whyOff: (settings) => (settings.opensky.enabled ? undefined : "opensky.enabled is false"),
  account: ({ opensky }) => (opensky.relay_url ? "relay" : `client ${opensky.client_id ?? ""}`),
  usualGap: (settings) => evenGap(allowanceOf({ settings, state: {} })),

  wait(poll) {
    const { pace } = poll.state;
    if (!pace || !poll.settings.opensky.pacing) return undefined;
    const reason = `making ${count(pace.left, "credit")} last the day`;
    return { until: dueAt(pace, allowanceOf(poll)), reason };
  },

  async *fetch(poll) {
    const { state, settings, now } = poll;
    const { relay_url } = settings.opensky;
    const charge: Charge = { requests: 0 };
    const send = counting(poll, charge);
    const answer = await (relay_url ? askRelay(poll, send, relay_url) : askOpenSky(poll, send)).finally(
      () => {
        if (charge.requests === 0) return;
        state.pace = afterPoll(state.pace, allowanceOf(poll), now(), charge.stated, charge.requests);
        state.creditsLeft = state.pace.left;
      },
    );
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
    yield { body: answer.body, summary: `${count(states?.length ?? 0)} aircraft` };
  },
};

/** Counts each request that may have been charged: OpenSky charges before it answers, even if the reply is lost. */
function counting(poll: Poll<Paced>, charge: Charge): Send {
  const { daily, cost } = allowanceOf(poll);
  const { failures = 0, pace } = poll.state;
  const canSpare = failures === 0 && (pace?.left ?? daily) >= POLLS_TO_SPARE * cost;
  return async (request) => {
    const answer = await call(poll, {
      ...request,
      retry: (outcome) => neverLeft(outcome) || (canSpare && !(outcome instanceof HttpError)),
      onAttempt(outcome) {
        const isRefusal = !(outcome instanceof HttpError) && outcome.status >= 400 && outcome.status < 500;
        if (!neverLeft(outcome) && !isRefusal) charge.requests++;
      },
    });
    charge.stated = numberIn(answer, "x-rate-limit-remaining");
    return answer;
  };
}

async function askOpenSky(poll: Poll, send: Send): Promise<Answer> {
  const { opensky, area } = poll.settings;
  const { south, north, west, east } = boxOf(poll.settings);
  const box = { lamin: south, lomin: west, lamax: north, lomax: east };
  const url = endpoint(opensky.url, "/states/all", { ...(!area.world && box), extended: 1 });
  const ask = (token?: string): Promise<Answer> => send({ service: "OpenSky", url, headers: bearer(token) });
  if (!opensky.client_id && !opensky.client_secret) return ask();
  const answer = await ask((await keptToken(poll)) ?? (await newToken(poll)));
  return answer.status === 401 ? ask(await newToken(poll)) : answer;
}

function askRelay(poll: Poll, send: Send, url: string): Promise<Answer> {
  const { south, north, west, east } = boxOf(poll.settings);
  return send({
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
function allowanceOf({ settings, state }: Pick<Poll<Paced>, "settings" | "state">): Allowance {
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
