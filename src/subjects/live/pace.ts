// Spreads a day's credits over the day, however often skysafe is run.
import { DAY, floorTo, MINUTE } from "../../time.ts";

/** How many polls may be made early, so that trying a command again need not wait. */
const POLLS_AHEAD = 2;

export interface Allowance {
  daily: number;
  /** Credits for one poll. */
  cost: number;
}

export interface Pace {
  left: number;
  /** When the credits are expected back: midnight UTC, until the provider shows otherwise. */
  renewsAt: number;
  /** The next poll's place in an even schedule. Being a running sum, it loses nothing to a scheduler's ticks. */
  nextAt: number;
  /** The highest balance that the provider has stated. */
  highest?: number;
}

export function dueAt(pace: Pace, allowance: Allowance): number {
  if (pace.left < allowance.cost) return pace.renewsAt;
  return Math.min(pace.nextAt - lead(allowance), pace.renewsAt);
}

/** The pace after a poll. `stated` is the balance that came with the reply, and is believed. */
export function afterPoll(
  earlier: Pace | undefined,
  allowance: Allowance,
  now: number,
  stated?: number,
): Pace {
  const pace = renewed(earlier, allowance, now);
  const left = stated ?? Math.max(pace.left - allowance.cost, 0);
  const wasRefilled = pace.highest !== undefined && left > pace.left;
  const renewsAt = wasRefilled ? now + DAY : pace.renewsAt;
  const slot = Math.min(Math.max(pace.nextAt, now), now + lead(allowance));
  const affordableGap = (renewsAt - slot) / (Math.floor(left / allowance.cost) + 1);
  // Never faster than the daily rate: the credits then last even if they come back later than expected.
  const nextAt = Math.round(slot + Math.max(evenGap(allowance), affordableGap));
  const highest = stated === undefined ? pace.highest : Math.max(pace.highest ?? 0, stated + allowance.cost);
  return { left, renewsAt, nextAt, highest };
}

/** The pace once the provider has said that there are no credits before `until`. */
export function spentUntil(earlier: Pace | undefined, until: number): Pace {
  return { ...earlier, left: 0, renewsAt: until, nextAt: until };
}

function renewed(pace: Pace | undefined, { daily }: Allowance, now: number): Pace {
  if (pace && now < pace.renewsAt) return pace;
  const phase = pace?.renewsAt ?? 0;
  return { ...pace, left: daily, renewsAt: phase + floorTo(now - phase, DAY) + DAY, nextAt: now };
}

function evenGap({ daily, cost }: Allowance): number {
  return (DAY * cost) / daily;
}

function lead(allowance: Allowance): number {
  return Math.max(POLLS_AHEAD * evenGap(allowance), MINUTE);
}
