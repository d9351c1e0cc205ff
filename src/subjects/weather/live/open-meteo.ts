import { setTimeout } from "node:timers/promises";
import * as z from "zod/mini";
import { HttpError, type HttpRequest, retryAfter } from "../../../clients/http/client.ts";
import { InputError, messageOf, SkysafeError } from "../../../errors.ts";
import { isObject } from "../../../input/json.ts";
import { count } from "../../../log.ts";
import { ceilTo, DAY, floorTo, formatDuration, HOUR, isoTime, MINUTE } from "../../../time.ts";
import type { Point } from "../../live/area.ts";
import { type Answer, call, dataOf, endpoint, neverLeft, quotaError } from "../../live/call.ts";
import { fingerprint, type LiveSource, type Poll, QuotaError } from "../../live/source.ts";
import { kept, time } from "../../live/state.ts";
import type { Settings } from "../../settings.ts";
import { isForecast, WEATHER_VARIABLES } from "../readers/open-meteo.ts";
import { pointCount, pointsWanted, weatherPoints } from "./points.ts";
import { FREE_CALLS_PER_MINUTE, intervalOf, isRationed, QUARTER_HOUR, spareCalls } from "./quota.ts";
import { pointsForTraffic } from "./traffic-points.ts";

// A call is one place, with up to ten variables, for up to two weeks.
const DAYS_PER_CALL = 14;
const POINTS_PER_REQUEST = 1000;
/** Servers refuse much longer addresses, so more points than this are posted. */
const POINTS_PER_ADDRESS = 200;
/** Open-Meteo clears its counters a little after the hour and the day begin, and clocks differ. */
const CLEARING_TIME = 10 * MINUTE;

const CALLS = z.object({
  /** A fingerprint of the places that were last asked for. */
  places: kept(z.string()),
  /** The calls of one day, beyond those of the regular polls. */
  extra: kept(z.object({ day: time, calls: z.number().check(z.gte(-1e6)) })),
  /** The start of the interval whose regular poll was last sent. */
  paidSlot: kept(time),
});

type Calls = z.output<typeof CALLS>;

export const openMeteo: LiveSource<Calls> = {
  name: "open_meteo",
  dataset: "weather",
  memory: { fields: CALLS },
  whyOff: (settings) => (settings.open_meteo.enabled ? undefined : "open_meteo.enabled is false"),
  account: (settings) => (settings.open_meteo.api_key ? "paid" : "free"),
  usualGap: (settings) => intervalOf(settings, pointCount(settings)),

  wait(poll) {
    const { settings, state } = poll;
    const { lastAttempt, lastSuccess, error, places } = state;
    if (lastAttempt === undefined || places !== placesOf(settings)) return;
    const points = pointCount(settings);
    const hasFailed = error !== undefined || lastSuccess !== lastAttempt;
    if (hasFailed && extraCalls(poll) + points <= spareCalls(settings, points)) return;
    const interval = intervalOf(settings, points);
    const isSaving = hasFailed || interval > QUARTER_HOUR;
    const reason = isSaving ? "making the day's calls last" : "the weather is still current";
    return { until: floorTo(lastAttempt, QUARTER_HOUR) + interval, reason };
  },

  async *fetch(poll) {
    const { settings, state, now } = poll;
    const total = pointCount(settings);
    const interval = intervalOf(settings, total);
    const batches = inBatches(await checkedPoints(poll));
    if (interval > settings.weather.max_age_minutes * MINUTE) {
      poll.log.warn(
        `The quota lets weather be fetched only every ${formatDuration(interval)}, so some flights will ` +
          "have none. Use fewer points, or raise open_meteo.daily_calls.",
      );
    }
    state.places = placesOf(settings);
    const spend = (calls: number): void => {
      state.extra = { day: floorTo(now(), DAY), calls: extraCalls(poll) + calls };
    };
    // The first poll of each interval is paid for already.
    const slot = floorTo(now(), interval);
    if (state.paidSlot !== slot) spend(-total);
    state.paidSlot = slot;
    for (const points of batches) {
      const query = { current: WEATHER_VARIABLES.join() };
      const body = await ask(poll, baseOf(settings, "api"), points, query, (outcome) => {
        // A reply is charged in full before it is sent, and an error costs one call.
        if (outcome instanceof HttpError) spend(neverLeft(outcome) ? 0 : points.length);
        else spend(outcome.status === 200 ? points.length : 1);
      });
      yield { body, summary: count(points.length, "point") };
    }
  },
};

function extraCalls({ state: { extra }, now }: Poll<Calls>): number {
  return extra?.day === floorTo(now(), DAY) ? extra.calls : 0;
}

/** The hourly weather from `from` up to `to`, as it was forecast at the time, wherever the lake has flights. */
export function openMeteoHistory(from: number, to: number): LiveSource {
  return {
    name: "open_meteo_history",
    dataset: "weather",
    whyOff: () => undefined,
    account: openMeteo.account,

    async *fetch(poll) {
      const { settings, log } = poll;
      const base = settings.open_meteo.history_url ?? baseOf(settings, "historical-forecast-api");
      // Hours still to come would be stored as if they had happened.
      const [first, end] = [floorTo(from, HOUR), ceilTo(Math.min(to, poll.now()), HOUR)];
      const usual = await checkedPoints(poll);
      const more = pointsForTraffic(await poll.findTraffic({ from, to }), usual, settings);
      const batches = [...inBatches(usual), ...inBatches(more)];
      let callsThisMinute = 0;
      for (let start = first; start < end; start += DAYS_PER_CALL * DAY) {
        const stop = Math.min(start + DAYS_PER_CALL * DAY, end);
        const query = { hourly: WEATHER_VARIABLES.join(), ...period(start, stop) };
        for (const points of batches) {
          callsThisMinute += points.length;
          if (isRationed(settings) && callsThisMinute > FREE_CALLS_PER_MINUTE) {
            log.info("Waiting a minute, to keep within Open-Meteo's free limit.");
            callsThisMinute = await setTimeout(MINUTE, points.length);
          }
          const body = await ask(poll, base, points, query).catch((error) => {
            throw start === first ? error : withPlaceToResume(error, start);
          });
          yield {
            body,
            summary: `${count(points.length, "point")} for ${count((stop - start) / HOUR, "hour")}`,
          };
        }
        log.progress("past weather", (stop - first) / HOUR, (end - first) / HOUR);
      }
    },
  };
}

/** Both ends are included in Open-Meteo's ranges. */
function period(start: number, stop: number): Record<string, string> {
  const [first, last] = [isoTime(start), isoTime(stop - HOUR)];
  if (start % DAY === 0 && stop % DAY === 0)
    return { start_date: first.slice(0, 10), end_date: last.slice(0, 10) };
  return { start_hour: first.slice(0, 16), end_hour: last.slice(0, 16) };
}

function withPlaceToResume(error: unknown, start: number): Error {
  const failure = error instanceof QuotaError ? error : new SkysafeError(messageOf(error));
  failure.message += ` Earlier hours are stored: go on with --from ${isoTime(start)}.`;
  return failure;
}

async function ask(
  poll: Poll,
  base: string,
  points: Point[],
  query: Record<string, string>,
  onAttempt?: HttpRequest["onAttempt"],
): Promise<Buffer> {
  const { api_key } = poll.settings.open_meteo;
  const parameters = {
    latitude: points.map(([latitude]) => latitude).join(),
    longitude: points.map(([, longitude]) => longitude).join(),
    ...query,
    timeformat: "unixtime",
  };
  const answer = await call(poll, {
    service: "Open-Meteo",
    retry: (outcome) => neverLeft(outcome) || !(outcome instanceof HttpError),
    onAttempt,
    headers: api_key ? { "x-api-key": api_key } : {},
    ...(points.length > POINTS_PER_ADDRESS
      ? { url: endpoint(base, "/forecast"), body: new URLSearchParams(parameters) }
      : { url: endpoint(base, "/forecast", parameters) }),
  });
  if (answer.status === 429) throw quotaError(poll, answer, waitAfter(answer, poll.now()));
  dataOf(poll, answer, isWeather, "the request's times and the open_meteo settings");
  return answer.body;
}

function isWeather(json: unknown): json is object {
  const places = [json].flat();
  return places.length > 0 && places.every(isForecast);
}

/** Open-Meteo states no time, but names the limit, and each starts afresh on the UTC clock. */
function waitAfter(answer: Answer, now: number): number {
  const reason = isObject(answer.json) ? String(answer.json.reason) : "";
  const span = /^Daily/.test(reason) ? DAY : /^Hourly/.test(reason) ? HOUR : undefined;
  const isUncleared = span === undefined || now % span < Math.min(CLEARING_TIME, span / 20);
  return retryAfter(answer, now) ?? (isUncleared ? MINUTE : span - (now % span));
}

function checkedPoints(poll: Poll): Promise<Point[]> {
  const total = pointCount(poll.settings);
  if (isRationed(poll.settings) && total > FREE_CALLS_PER_MINUTE) {
    throw new InputError(
      `${count(total)} weather points are more than the ${FREE_CALLS_PER_MINUTE} that Open-Meteo gives free at ` +
        "once. Raise open_meteo.grid_step, or set open_meteo.api_key.",
    );
  }
  return weatherPoints(poll);
}

function inBatches(points: Point[]): Point[][] {
  return Array.from({ length: Math.ceil(points.length / POINTS_PER_REQUEST) }, (_, index) =>
    points.slice(index * POINTS_PER_REQUEST, (index + 1) * POINTS_PER_REQUEST),
  );
}

/** A replaced address serves the history too, so that whoever uses a mirror never reaches the public host. */
function baseOf({ open_meteo: { url, api_key } }: Settings, host: string): string {
  return url ?? `https://${api_key ? "customer-" : ""}${host}.open-meteo.com/v1`;
}

function placesOf(settings: Settings): string {
  return fingerprint(pointsWanted(settings));
}
