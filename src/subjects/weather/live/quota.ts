// Open-Meteo's limits. Each place in a request counts as one call.
import { ceilTo, DAY, MINUTE } from "../../../time.ts";
import type { Settings } from "../../settings.ts";

/** How often `current` changes. */
export const QUARTER_HOUR = 15 * MINUTE;
export const FREE_CALLS_PER_MINUTE = 600;
/** What the monthly limits of the free and the Standard plan leave for a day. */
const DAILY_CALLS = { free: 9600, paid: 32_000 };

export function dailyCalls({ open_meteo: { daily_calls, api_key } }: Settings): number {
  return daily_calls || (api_key ? DAILY_CALLS.paid : DAILY_CALLS.free);
}

export function isRationed({ open_meteo }: Settings): boolean {
  return open_meteo.pacing && !open_meteo.api_key;
}

/** The fewest quarter hours between polls that keep a day within its calls. */
export function intervalOf(settings: Settings, points: number): number {
  return settings.open_meteo.pacing
    ? ceilTo((DAY * points) / dailyCalls(settings), QUARTER_HOUR)
    : QUARTER_HOUR;
}

/** The calls that a day's regular polls leave for trying again. */
export function spareCalls(settings: Settings, points: number): number {
  if (!settings.open_meteo.pacing) return Number.POSITIVE_INFINITY;
  return dailyCalls(settings) - points * Math.ceil(DAY / intervalOf(settings, points));
}
