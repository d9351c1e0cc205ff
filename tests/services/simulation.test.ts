import { expect, test } from "vitest";
import { simulate } from "../support/simulation.ts";

const [first, last] = (process.env.SKYSAFE_TEST_SEEDS ?? "7-26").split("-").map(Number);

test(`through commands and accidents, a lake is never silently wrong: seeds ${first} to ${last}`, async () => {
  const verdicts = { equal: 0, reported: 0, mended: 0 };
  const failures: string[] = [];
  for (let seed = first; seed <= last; seed++) {
    await simulate(seed).then(
      ({ verdict }) => verdicts[verdict]++,
      (error) => failures.push(error.message),
    );
  }
  console.info(verdicts, failures.join("\n\n"));
  expect(failures.length).toBe(0);
  // A lake that always complained would pass otherwise.
  expect(verdicts.equal).toBeGreaterThan((last - first) / 2);
}, 0);
