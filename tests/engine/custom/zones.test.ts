import fc from "fast-check";
import { DateTime } from "luxon";
import { expect, test } from "vitest";
import { grainAt } from "../../../src/engine/grain.ts";
import { verify } from "../../../src/jobs/upkeep/verify.ts";
import { ALL_TIME } from "../../../src/lake/range.ts";
import { DAY, HOUR, MINUTE } from "../../../src/time.ts";
import { snapshot } from "../../support/feeds.ts";
import { smallCatalogue } from "../../support/small-catalogue.ts";
import { customLake } from "./support.ts";

/** With clocks that change at midnight, and by half an hour. */
const CHANGES = {
  "America/New_York": ["2026-03-08", "2026-11-01"],
  "America/Santiago": ["2026-04-05", "2026-09-06"],
  "Australia/Lord_Howe": ["2026-04-05", "2026-10-04"],
  "Asia/Kathmandu": ["2026-01-01", "2026-07-01"],
};

test("grains tile time, and a day is the zone's", () => {
  const cases = Object.entries(CHANGES).flatMap(([timezone, days]) => days.map((day) => ({ timezone, day })));
  const near = fc.integer({ min: -24 * 60, max: 48 * 60 });
  const property = fc.property(
    fc.constantFrom(...cases),
    near,
    fc.constantFrom(DAY, 6 * HOUR, HOUR, 30 * MINUTE),
    ({ timezone, day }, minutes, grain) => {
      const time = Date.parse(day) + minutes * MINUTE;
      const { from, to } = grainAt(time, { grain, timezone });
      expect([from <= time, time < to]).toEqual([true, true]);
      expect([grainAt(from, { grain, timezone }), grainAt(to - 1, { grain, timezone })]).toEqual([
        { from, to },
        { from, to },
      ]);
      expect(grainAt(to, { grain, timezone }).from).toBe(to);
      const dateOf = (instant: number) => DateTime.fromMillis(instant, { zone: timezone }).toISODate();
      if (grain === DAY)
        expect([from - 1, from, to - 1, to].map((each) => dateOf(each) === dateOf(time))).toEqual([
          false,
          true,
          true,
          false,
        ]);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("local days are counted right across a change of clocks and of month, however the query finds them", {
  tags: ["slow"],
}, async () => {
  const days = {
    plain: "date_trunc('day', observation_time)",
    dated: "observation_time::date",
    stated: "date_trunc('day', observation_time at time zone 'America/New_York')",
  };
  const header = "-- time: day\n-- grain: 1d\n-- timezone: America/New_York\n";
  const tables = Object.entries(days).map(([name, day]) => [
    name,
    `${header}select ${day} as day, count(*) as n from flights group by all`,
  ]);
  const lake = await customLake(
    {
      ...Object.fromEntries(tables),
      utc_hours: "-- kind: view\nselect observation_time, hour(observation_time) as utc from flights",
      midnights: `${header}select observation_time::date as day, arg_min(utc, observation_time) as utc from utc_hours group by all`,
    },
    { catalogue: smallCatalogue, settings: { "engine.chunk_rows": 20 } },
  );
  const start = Date.parse("2026-10-31T04:00:00Z") / 1000;
  const hours = Array.from({ length: 73 }, (_, hour) => snapshot(start + 3600 * hour, [{}]));
  for (const part of [hours.slice(0, 22), hours.slice(50), hours.slice(22, 24), hours.slice(24, 50)])
    await lake.add("flights", part).then(() => lake.run());
  for (const name of Object.keys(days)) {
    expect(await lake.sorted(`from ${name}`), name).toEqual([
      { day: "2026-10-31T04:00:00Z", n: 24 },
      { day: "2026-11-01T04:00:00Z", n: 25 },
      { day: "2026-11-02T05:00:00Z", n: 24 },
    ]);
  }
  expect((await lake.sorted("from midnights")).map(({ utc }) => utc)).toEqual([4, 4, 5]);
  expect((await verify(lake.context, ALL_TIME)).problems).toEqual([]);
});
