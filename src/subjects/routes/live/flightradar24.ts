import { HttpError, type HttpReply, isTransient } from "../../../clients/http/client.ts";
import { isObject } from "../../../input/json.ts";
import { count } from "../../../log.ts";
import { DAY, HOUR } from "../../../time.ts";
import { boxOf } from "../../live/area.ts";
import { type Answer, call, dataOf, endpoint, quotaError } from "../../live/call.ts";
import { afterInterval, type LiveSource, type Poll } from "../../live/source.ts";
import type { Settings } from "../../settings.ts";

const CREDITS_PER_FLIGHT = 8;
const CREDITS_IF_EMPTY = 1;
const HIGHEST_LIMIT = 30_000;
const LONGEST_MONTH = 31 * DAY;
/** A 402 states no time: the user has to buy credits, or wait for the plan's. */
const WAIT_FOR_CREDITS = 6 * HOUR;

/** The official API. Its credits cost money, so the budget is never exceeded, not even by force. */
export const flightradar24: LiveSource = {
  name: "fr24",
  dataset: "routes",

  whyOff({ fr24 }) {
    if (!fr24.enabled) return "fr24.enabled is false";
    return fr24.token ? undefined : "fr24.token (SKYSAFE_FR24_TOKEN) is not set";
  },
  account: ({ fr24 }) => fr24.token ?? "",

  wait(poll) {
    const { settings, state, now } = poll;
    if (limitOf(poll) > 0) return afterInterval(state.bill?.lastCharge, settings.fr24.interval, now());
    return { until: monthStart(now(), 1), reason: "fr24.monthly_credits are spent", isFirm: true };
  },

  async *fetch(poll) {
    const { settings, state, now } = poll;
    const [limit, spent, { bill, creditsLeft }] = [limitOf(poll), spentThisMonth(poll), state];
    const charge = (credits: number): void => {
      state.bill = { spent: spent + credits, lastCharge: now() };
      state.creditsLeft = Math.max(settings.fr24.monthly_credits - state.bill.spent, 0);
    };
    // The dearest case stands unless the reply shows otherwise: a lost reply may well have been billed.
    charge(limit * CREDITS_PER_FLIGHT);
    await poll.save();
    const answer = await ask(poll, limit).catch((error) => {
      if (error instanceof HttpError && isFree(error)) Object.assign(state, { bill, creditsLeft });
      throw error;
    });
    if (isFree(answer)) Object.assign(state, { bill, creditsLeft });
    if (answer.status === 402) throw quotaError(poll, answer, WAIT_FOR_CREDITS);
    const { length } = dataOf(poll, answer, isFlights, "fr24.token").data;
    charge(length * CREDITS_PER_FLIGHT || CREDITS_IF_EMPTY);
    if (length >= limit) {
      poll.log.warn(
        `Flightradar24's reply was cut at the ${count(limit, "flight")} asked for, so the indicators describe ` +
          "a sample. Narrow the area, or raise fr24.monthly_credits, fr24.interval or fr24.flights_per_poll.",
      );
    }
    if (length > 0) yield { body: answer.body, summary: count(length, "flight") };
  },
};

function ask(poll: Poll, limit: number): Promise<Answer> {
  const { url, token } = poll.settings.fr24;
  const { north, south, west, east } = boxOf(poll.settings);
  return call(poll, {
    service: "Flightradar24",
    url: endpoint(url, "/api/live/flight-positions/full", {
      bounds: [north, south, west, east].join(),
      limit,
    }),
    headers: { authorization: `Bearer ${token}`, "accept-version": "v1", accept: "application/json" },
    retry: (outcome) => isTransient(outcome) && isFree(outcome),
  });
}

function isFree(outcome: HttpReply | HttpError): boolean {
  return outcome instanceof HttpError
    ? ["unreachable", "certificate"].includes(outcome.kind)
    : outcome.status >= 300;
}

function isFlights(json: unknown): json is { data: unknown[] } {
  return isObject(json) && Array.isArray(json.data);
}

/** How many flights this poll may buy. */
function limitOf(poll: Poll): number {
  const { fr24 } = poll.settings;
  const affordable = Math.floor((fr24.monthly_credits - spentThisMonth(poll)) / CREDITS_PER_FLIGHT);
  return Math.min(fr24.flights_per_poll || evenShare(poll.settings), affordable, HIGHEST_LIMIT);
}

function evenShare({ fr24 }: Settings): number {
  return Math.max(Math.floor((fr24.monthly_credits * fr24.interval) / LONGEST_MONTH / CREDITS_PER_FLIGHT), 1);
}

function spentThisMonth({ state: { bill }, now }: Poll): number {
  return bill && bill.lastCharge >= monthStart(now()) ? bill.spent : 0;
}

function monthStart(time: number, monthsLater = 0): number {
  const date = new Date(time);
  return Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + monthsLater);
}
