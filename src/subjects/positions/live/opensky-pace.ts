// Spreads a day's credits over the day, however often skysafe is run.
import * as z from "zod/mini";
import { DAY, floorTo, MINUTE } from "../../../time.ts";
import { amount, kept, type Memory, time } from "../../live/state.ts";

/** How many unused polls can be made up for, so that trying a command again need not wait. */
const POLLS_SAVED = 2;

export interface Allowance {
  daily: number;
  /** Credits for one poll. */
  cost: number;
}

export interface Pace {
  left: number;
  /** When the credits are expected back: midnight UTC, until the provider shows otherwise. */
  renewsAt: number;
  /** When the next poll is due. Being a running sum, it loses nothing to a scheduler's ticks. */
  nextAt: number;
  /** The highest balance that the provider has stated, and the latest. */
  highest?: number | undefined;
  stated?: number | undefined;
}

export interface Paced {
  pace?: Pace | undefined;
}

export const PACED: Memory<Paced> = {
  fields: z.object({
    pace: kept(
      z.object({ left: amount, renewsAt: time, nextAt: time, highest: kept(amount), stated: kept(amount) }),
    ),
  }),
  isOfAccount: true,
  waitEnds: ({ pace }) => Math.max(pace?.nextAt ?? 0, pace?.renewsAt ?? 0),
  // What was spent stays spent.
  setBack: ({ pace }, by, now) => ({
    pace: pace && {
      ...pace,
      nextAt: now,
      renewsAt: pace.left > 0 ? Math.min(pace.renewsAt - by, now + DAY) : now,
    },
  }),
};

export function dueAt(pace: Pace, { cost }: Allowance): number {
  return pace.left < cost ? pace.renewsAt : pace.nextAt;
}

/**
 * The pace after a poll. `stated` is the balance that came with the reply, and is believed. Without one, each of the
 * `requests` that may have reached the provider is taken to be charged.
 */
export function afterPoll(
  earlier: Pace | undefined,
  allowance: Allowance,
  now: number,
  stated?: number,
  requests = 1,
): Pace {
  const { cost } = allowance;
  const pace = renewed(earlier, allowance, now);
  const left = stated ?? Math.max(pace.left - requests * cost, 0);
  const polls = Math.floor(left / cost);
  const renewsAt = renewalShown(earlier, allowance, now, stated) ?? pace.renewsAt;
  const slot = Math.min(Math.max(pace.nextAt, now - saved(allowance)), now);
  // The last poll that the credits pay for falls on their renewal, which may so come a little late.
  const affordableGap = (renewsAt - slot) / Math.max(polls, 1);
  // Never faster than the daily rate: the credits then last even if they come back much later than expected.
  const nextAt = Math.round(slot + Math.max(evenGap(allowance), affordableGap));
  const highest = stated === undefined ? pace.highest : Math.max(pace.highest ?? 0, stated + cost);
  return { left, renewsAt, nextAt, highest, stated: stated ?? pace.stated };
}

/** The pace once the provider has said that there are no credits before `until`. */
export function spentUntil(earlier: Pace | undefined, until: number): Pace {
  return { ...earlier, left: 0, renewsAt: until, nextAt: until, stated: undefined };
}

export function evenGap({ daily, cost }: Allowance): number {
  return DAY / (Math.floor(daily / cost) || daily / cost);
}

function renewed(pace: Pace | undefined, { daily }: Allowance, now: number): Pace {
  if (pace && now < pace.renewsAt) return pace;
  const phase = pace?.renewsAt ?? 0;
  return { nextAt: now - DAY, ...pace, left: daily, renewsAt: phase + floorTo(now - phase, DAY) + DAY };
}

/** When the credits will be back, if a stated balance shows that it is not when they were expected. */
function renewalShown(
  earlier: Pace | undefined,
  allowance: Allowance,
  now: number,
  stated: number | undefined,
): number | undefined {
  if (earlier?.stated === undefined || stated === undefined) return undefined;
  // A poll without a balance may have passed the expected time already.
  const wasExpected = now >= earlier.renewsAt || earlier.left > earlier.stated;
  if (stated > earlier.stated) return wasExpected ? undefined : now + DAY;
  if (!wasExpected) return undefined;
  // They have not come, or the clock is wrong. Having been spent evenly, but for the polls that were made up for,
  // the rest should last until they do.
  const polls = Math.floor(stated / allowance.cost);
  return now + Math.max(polls + Math.min(POLLS_SAVED + 1, polls / 2), 1) * evenGap(allowance);
}

function saved(allowance: Allowance): number {
  return Math.max(POLLS_SAVED * evenGap(allowance), MINUTE);
}
