// What is remembered of a source between runs. It is kept in the lake, so it never holds a secret.
import * as z from "zod/mini";
import { isObject } from "../../input/json.ts";
import { DAY, MINUTE } from "../../time.ts";

/** Machines that share a lake may disagree on the time by this much. */
const CLOCK_TOLERANCE = MINUTE;
export const LONGEST_BLOCK = 31 * DAY;

export const amount = z.number().check(z.gte(0), z.lte(Number.MAX_SAFE_INTEGER));
export const time = z.number().check(z.gte(-Date.UTC(9000, 0)), z.lte(Date.UTC(9000, 0)));

/** A field of the wrong shape is forgotten, and the others are kept. */
export function kept<T extends z.ZodMiniType>(schema: T): z.ZodMiniCatch<z.ZodMiniOptional<T>> {
  return z.catch(z.optional(schema), undefined);
}

const EVERY_SOURCE = z.object({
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
  /** For positions: the time that the newest reply states, and when a poll first brought it. */
  newestData: kept(time),
  newestSince: kept(time),
});

export type SourceState = Partial<z.output<typeof EVERY_SOURCE>>;

/** What one source remembers besides. */
export interface Memory<Own> {
  fields: { parse(note: object): Own };
  /** It is forgotten when the account changes. */
  isOfAccount?: boolean;
  /** The furthest time that it waits for. */
  waitEnds?(own: Own): number;
  /** What changes when the clock has been set back by so much. */
  setBack?(own: Own, by: number, now: number): Own;
}

/**
 * The state in a note, whatever the note holds and whatever clock wrote it. Where the clock has been set back, no stored
 * time says how long is left to wait. The source is then due: a provider that still refuses will say for how long.
 */
export function stateIn(note: unknown, now: number, memory: Memory<object> | undefined): SourceState {
  const given = isObject(note) ? note : {};
  const state: SourceState = { ...EVERY_SOURCE.parse(given), ...memory?.fields.parse(given) };
  const { lastAttempt = 0, lastSuccess = 0, blockedUntil = 0 } = state;
  const waitEnds = Math.max(blockedUntil, memory?.waitEnds?.(state) ?? 0);
  const ahead = Math.max(lastAttempt, lastSuccess, waitEnds - LONGEST_BLOCK) - now;
  if (ahead <= CLOCK_TOLERANCE) return state;
  const due = { lastAttempt: undefined, lastSuccess: undefined, blockedUntil: undefined };
  return { ...state, ...due, ...memory?.setBack?.(state, ahead, now) };
}

/** The state without what was learnt of any other account's quota. */
export function forAccount(
  state: SourceState,
  account: string,
  memory: Memory<object> | undefined,
): SourceState {
  if (state.account === account) return state;
  const { blockedUntil, creditsLeft, failures, ...rest } = state;
  return { ...(memory?.isOfAccount ? EVERY_SOURCE.parse(rest) : rest), account };
}
