import { expect, test } from "vitest";
import {
  afterPoll,
  dueAt,
  type Pace,
  spentUntil,
} from "../../../src/subjects/positions/live/opensky-pace.ts";
import { DAY, HOUR, MINUTE, SECOND } from "../../../src/time.ts";

const MIDNIGHT = Date.UTC(2026, 2, 2);

/** Runs a scheduler against an account that refills daily, and sums up the last whole day between refills. */
function simulate({
  daily = 4000,
  tick = MINUTE,
  refillHour = 0,
  statesBalance = true,
  othersUse = 0,
  days = 1,
}) {
  const allowance = { daily, cost: 3 };
  const start = MIDNIGHT + refillHour * HOUR;
  const lastDay = start + (days - 1) * DAY;
  const polls: number[] = [];
  let [balance, refusals] = [0, 0];
  let pace: Pace | undefined;
  for (let time = start; time < start + days * DAY; time += tick) {
    if ((time - start) % DAY === 0) balance = daily;
    if (time === lastDay + 6 * HOUR) balance -= othersUse;
    // A scheduler starts a run up to two seconds late.
    const now = time + (((time / tick) * 7919) % 2000);
    if (pace && now < dueAt(pace, allowance)) continue;
    if (balance < allowance.cost) {
      refusals++;
      pace = spentUntil(pace, time + DAY - ((time - start) % DAY));
      continue;
    }
    balance -= allowance.cost;
    pace = afterPoll(pace, allowance, now, statesBalance ? balance : undefined);
    if (time >= lastDay) polls.push(time);
  }
  const gaps = polls.map((time, index) => (polls[index + 1] ?? lastDay + DAY) - time);
  return { polls: polls.length, longestGap: Math.max(...gaps), refusals };
}

test.each([
  ["cron, on a standard account", {}, 1330, 4 * MINUTE],
  ["the same, days later", { days: 4 }, 1330, 4 * MINUTE],
  ["a relay that states no balance", { statesBalance: false, days: 2 }, 1330, 4 * MINUTE],
  ["a run every ten seconds", { tick: 10 * SECOND }, 1330, 4 * MINUTE],
  ["a refill at 07:00", { refillHour: 7, days: 3 }, 1330, 4 * MINUTE],
  ["anonymous use", { daily: 400, days: 3 }, 132, 12 * MINUTE],
  ["a feeder, who can afford every minute", { daily: 8000 }, 1440, MINUTE],
  ["another program spending half the credits", { othersUse: 2000 }, 663, 6 * MINUTE],
])("%s: the credits are used, evenly, and never overdrawn", (_, scenario, fewestPolls, longestGap) => {
  const day = simulate(scenario);
  expect(day.refusals).toBe(0);
  expect(day.polls).toBeGreaterThanOrEqual(fewestPolls);
  expect(day.longestGap).toBeLessThanOrEqual(longestGap);
});

test("three polls may come at once, but not a fourth", () => {
  const allowance = { daily: 400, cost: 3 };
  const now = MIDNIGHT + 9 * HOUR;
  let pace = afterPoll(undefined, allowance, now);
  const isDue = [1, 2, 3].map((second) => {
    const time = now + second * SECOND;
    const due = dueAt(pace, allowance) <= time;
    pace = afterPoll(pace, allowance, time);
    return due;
  });
  expect(isDue).toEqual([true, true, false]);
});
