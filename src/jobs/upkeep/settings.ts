import * as z from "zod/mini";
import { duration, optionalDuration, section } from "../../config/fields.ts";

export const maintain = section({
  /** How often `run` and `stream` do it by themselves; 0s for never. */
  every: duration("1h"),
  grace: duration("7d"),
  keep_log: duration("30d"),
});

// Someone who means three months must not lose all but three minutes.
const notMinutes = z.refine((value) => !/\d ?m$/.test(String(value)), {
  error: 'is in minutes. Write days, such as "90d"',
});
const period = z.optional(z.pipe(z.unknown().check(notMinutes), optionalDuration));

export const retention = section({
  raw: period,
  formatted: period,
  enriched: period,
  usage: period,
  custom: period,
  // A dataset's own period holds in every layer.
  flights: period,
  weather: period,
  metars: period,
  sigmets: period,
  pireps: period,
  routes: period,
  road: period,
});

export const status = section({ stale_after: duration("30m") });
