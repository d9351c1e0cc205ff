import { expect, test } from "vitest";
import { simulate } from "../../support/simulation.ts";

test.each([1, 2, 3, 4, 5, 6])(
  "through commands and accidents, a lake is never silently wrong: seed %i",
  { tags: ["slow"] },
  async (seed) => {
    const { verdict } = await simulate(seed);
    expect(seed % 3 === 0 ? ["equal"] : ["equal", "reported", "mended"]).toContain(verdict);
  },
);
