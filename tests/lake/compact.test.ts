import { expect, test } from "vitest";
import { flights } from "../../src/subjects/formatted.ts";
import { NOON, snapshot } from "../support/feeds.ts";
import { testLake } from "../support/lake.ts";
import { smallCatalogue as catalogue } from "../support/small-catalogue.ts";

/** A merge is large from 20 rows. Noon's hour has 24 in each of two tables, in two files. */
async function liveLake() {
  const lake = await testLake({ catalogue, settings: { "engine.chunk_rows": 100 } });
  const tables = catalogue.tables.filter(({ name }) => /flights|track_points/.test(name));

  /** Gives how many files that hour has in each table afterwards. */
  async function poll(minute: number, aircraft: number) {
    const states = Array.from({ length: aircraft }, (_, index) => ({ icao24: `a000${10 + index}` }));
    await lake.add("flights", [snapshot(NOON + 60 * minute, states)]);
    await lake.run({ isBounded: true });
    const hour = { from: NOON * 1000, to: (NOON + 3600) * 1000 };
    return Promise.all(
      tables.map(async (table) => (await (await lake.lake.snapshot(table)).files(hour)).length),
    );
  }
  await poll(1, 12);
  await poll(2, 12);
  return poll;
}

test("a live lake lets an hour settle for 30 minutes, and then merges one large table in each run", async () => {
  const poll = await liveLake();
  expect(await poll(89, 1)).toEqual([2, 2]);
  expect(await poll(90, 1)).toEqual([1, 2]);
  expect(await poll(91, 1)).toEqual([1, 1]);
});

test("after 50 minutes it merges all that are left", async () => {
  const poll = await liveLake();
  expect(await poll(110, 1)).toEqual([1, 1]);
});

test("a record from the future closes no hour", async () => {
  const now = (NOON + 5 * 3600) * 1000;
  const { add, run, lake } = await testLake({ catalogue, now: () => now });
  for (const time of [now / 1000 + 3600, NOON, NOON + 60])
    await add("flights", [snapshot(time, [{}])]).then(() => run());
  expect(await (await lake.snapshot(flights)).files({ from: NOON * 1000, to: now })).toHaveLength(2);
});
