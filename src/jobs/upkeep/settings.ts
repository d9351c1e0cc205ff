import * as z from "zod/mini";
import { duration, number, optionalDuration, section } from "../../config/fields.ts";

export const engine = section({
  /** 0 to suit the number of threads. */
  memory_mb: number(0, { whole: true }),
  /** 0 for every core. */
  threads: number(0, { max: 1024, whole: true }),
  /** Enough for an hour of one-minute world snapshots, which then needs no compaction. */
  chunk_rows: number(800_000, { min: 1, whole: true }),
});

export const maintain = section({
  grace: duration("7d"),
  keep_log: duration("30d"),
});

// Someone who means three months must not lose all but three minutes.
const period = z.optional(
  z.pipe(
    z.unknown().check(
      z.refine((value) => !/\d ?m$/.test(String(value)), {
        error: 'is in minutes. Write days, such as "90d"',
      }),
    ),
    optionalDuration,
  ),
);

export const retention = section({
  raw: period,
  formatted: period,
  enriched: period,
  usage: period,
});

export const status = section({ stale_after: duration("30m") });
