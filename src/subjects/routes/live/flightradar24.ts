import { HttpError, type HttpReply } from "../../../clients/http/client.ts";
import { TryLaterError } from "../../../errors.ts";
import { isObject } from "../../../input/json.ts";
import { count } from "../../../log.ts";
import { DAY, HOUR, MINUTE } from "../../../time.ts";
import { boxOf } from "../../live/area.ts";
import { type Answer, call, dataOf, endpoint, neverLeft, quotaError } from "../../live/call.ts";
import { afterInterval, type LiveSource, type Poll } from "../../live/source.ts";
import type { Settings } from "../../settings.ts";
import { BILLS, type Bills, monthStart, setBill, spentInMonth } from "./budget.ts";

const CREDITS_PER_FLIGHT = 8;
const CREDITS_IF_EMPTY = 1;
const HIGHEST_LIMIT = 30_000;
const LONGEST_MONTH = 31 * DAY;
/** A 402 states no time: the user has to buy credits, or wait for the plan's. */
const WAIT_FOR_CREDITS = 6 * HOUR;
const SPENT = "fr24.monthly_credits are spent";

/** The official API. Its credits cost money, so the budget is never exceeded, not even by force. */
export const flightradar24: LiveSource<Bills> = {
  name: "fr24",
  dataset: "routes",
  costsMoney: true,
  memory: { fields: BILLS },

  whyOff({ fr24 }) {
    if (!fr24.enabled) return "fr24.enabled is false";
    return fr24.token ? undefined : "fr24.token (SKYSAFE_FR24_TOKEN) is not set";
  },
  account: ({ fr24 }) => fr24.token ?? "",
  usualGap: ({ fr24 }) => fr24.interval,

  wait({ settings, state, now }) {
    const { bill } = state;
    const spent = spentInMonth(state, now()) ?? 0;
    // A charge in the future was dated by a wrong clock. It counts for this month, and delays nothing.
    const isMisdated = bill !== undefined && bill.lastCharge > now() + MINUTE;
    if (limitOf(settings, spent) > 0)
      return isMisdated ? undefined : afterInterval(bill?.lastCharge, settings.fr24.interval);
    if (isMisdated) setBill(state, spent, now());
    return { until: monthStart(now(), 1), reason: SPENT, isFirm: true };
  },

  async *fetch(poll) {
    const { settings, state, now } = poll;
    const month = { from: monthStart(now()), to: monthStart(now(), 1) };
    // Without a bill, as when the note is lost, the stored replies tell what was bought.
    const spent = spentInMonth(state, now()) ?? (await poll.countStored(month)) * CREDITS_PER_FLIGHT;
    const limit = limitOf(settings, spent);
    const { bill, earlierBill, creditsLeft } = state;
    const refund = (): void => void Object.assign(state, { bill, earlierBill, creditsLeft });
    const charge = (credits: number): void => {
      setBill(state, spent + credits, now());
      state.creditsLeft = Math.max(settings.fr24.monthly_credits - spent - credits, 0);
    };
    if (limit <= 0) {
      charge(0);
      throw new TryLaterError(`${SPENT}.`);
    }
    // The dearest case stands unless the reply shows otherwise: a lost reply may well have been billed.
    charge(limit * CREDITS_PER_FLIGHT);
    await poll.save();
    const answer = await ask(poll, limit).catch((error) => {
      if (neverLeft(error)) refund();
      throw error;
    });
    if (isFree(answer)) refund();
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
    retry: isFree,
  });
}

function isFree(outcome: HttpReply | HttpError): boolean {
  return outcome instanceof HttpError ? neverLeft(outcome) : outcome.status >= 300;
}

function isFlights(json: unknown): json is { data: unknown[] } {
  return isObject(json) && Array.isArray(json.data);
}

/** How many flights this poll may buy. */
function limitOf(settings: Settings, spent: number): number {
  const { fr24 } = settings;
  const affordable = Math.floor((fr24.monthly_credits - spent) / CREDITS_PER_FLIGHT);
  return Math.min(fr24.flights_per_poll || evenShare(settings), affordable, HIGHEST_LIMIT);
}

function evenShare({ fr24 }: Settings): number {
  return Math.max(Math.floor((fr24.monthly_credits * fr24.interval) / LONGEST_MONTH / CREDITS_PER_FLIGHT), 1);
}
