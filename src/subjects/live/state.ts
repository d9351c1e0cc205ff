// What is remembered of a source between runs. It is kept in the lake, so it never holds a secret.
import * as z from "zod/mini";
import { isObject } from "../../input/json.ts";
import { DAY, MINUTE } from "../../time.ts";

/** Machines that share a lake may disagree on the time by this much. */
const CLOCK_TOLERANCE = MINUTE;
export const LONGEST_BLOCK = 31 * DAY;

const amount = z.number().check(z.gte(0), z.lte(Number.MAX_SAFE_INTEGER));
const time = z.number().check(z.gte(-Date.UTC(9000, 0)), z.lte(Date.UTC(9000, 0)));
const bill = z.object({ spent: amount, lastCharge: time });

/** A field of the wrong shape is forgotten, and the others are kept. */
function kept<T extends z.ZodMiniType>(schema: T): z.ZodMiniCatch<z.ZodMiniOptional<T>> {
  return z.catch(z.optional(schema), undefined);
}

const STATE = z.object({
  /** A fingerprint of the account that the quota belongs to. */
  account: kept(z.string()),
  lastAttempt: kept(time),
  lastSuccess: kept(time),
  error: kept(z.string()),
  /** How many polls in a row have failed. */
  failures: kept(amount),
  /** The provider asked that nothing be sent before this time. */
  blockedUntil: kept(time),
  creditsLeft: kept(z.number()),
  /** OpenSky's daily credits. */
  pace: kept(
    z.object({ left: amount, renewsAt: time, nextAt: time, highest: kept(amount), stated: kept(amount) }),
  ),
  /** Flightradar24's credits, in the month of the last charge, and in the month that was charged before it. */
  bill: kept(bill),
  earlierBill: kept(bill),
  /** A fingerprint of the places that Open-Meteo was last asked for. */
  places: kept(z.string()),
  /** Open-Meteo's calls on one day, beyond those of the regular polls. */
  extra: kept(z.object({ day: time, calls: z.number().check(z.gte(-1e6)) })),
  /** The start of the interval whose regular poll Open-Meteo was last sent. */
  paidSlot: kept(time),
  /** The `Last-Modified` of the file that was last stored. */
  modified: kept(z.string().check(z.regex(/^[ -~]{1,80}$/))),
  /** By a fingerprint of each host: when it was last asked, its own block, and the address to ask first. */
  hosts: kept(
    z.record(z.string(), z.object({ askedAt: time, blockedUntil: kept(time), first: kept(amount) })),
  ),
});

export type SourceState = Partial<z.output<typeof STATE>>;

/** The state in a note, whatever the note holds and whatever clock wrote it. */
export function stateIn(note: unknown, now: number): SourceState {
  const state: SourceState = STATE.parse(isObject(note) ? note : {});
  const { lastAttempt = 0, lastSuccess = 0, blockedUntil = 0, pace } = state;
  const waitEnds = Math.max(blockedUntil, pace?.nextAt ?? 0, pace?.renewsAt ?? 0);
  const ahead = Math.max(lastAttempt, lastSuccess, waitEnds - LONGEST_BLOCK) - now;
  return ahead > CLOCK_TOLERANCE ? setBack(state, ahead, now) : state;
}

/**
 * The clock has been set back since the last poll, so no stored time says how long is left to wait. The source
 * is due: a provider that still refuses will say for how long. What was spent stays spent.
 */
function setBack(state: SourceState, by: number, now: number): SourceState {
  const { pace } = state;
  return {
    ...state,
    lastAttempt: undefined,
    lastSuccess: undefined,
    blockedUntil: undefined,
    hosts: undefined,
    pace: pace && {
      ...pace,
      nextAt: now,
      renewsAt: pace.left > 0 ? Math.min(pace.renewsAt - by, now + DAY) : now,
    },
  };
}
