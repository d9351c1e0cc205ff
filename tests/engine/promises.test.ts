import fc from "fast-check";
import { expect, test } from "vitest";
import { verify } from "../../src/jobs/upkeep/verify.ts";
import { ALL_TIME } from "../../src/lake/range.ts";
import { catalogue } from "../../src/subjects/catalogue.ts";
import { MINUTE } from "../../src/time.ts";
import { NOON, snapshot } from "../support/feeds.ts";
import { testLake } from "../support/lake.ts";
import { smallWorld } from "../support/small-world.ts";

test("the same files give the same rows in any order, batching or repetition, and after a rebuild", {
  tags: ["slow"],
}, async () => {
  const files = smallWorld();
  const together = await testLake();
  for (const { dataset, text } of files) await together.add(dataset, [text]);
  await together.run();
  const expected = await together.contents();
  const empty = catalogue.tables.map(({ name }) => name).filter((name) => !expected[name]);
  expect(empty).toEqual([
    "raw.files",
    "formatted.airports",
    "formatted.airlines",
    "formatted.runways",
    "formatted.aircraft",
    "formatted.standing_data",
    "formatted.road_counts",
    "work.standing_airlines",
    "work.standing_types",
    "work.emergency_reports",
    "work.altimeter_errors",
    "enriched.runway_overlay",
    "enriched.position_faults",
    "enriched.hindsight",
  ]);

  const twice = [...files.keys(), 1, 3, 7];
  const history = fc.record({
    order: fc.shuffledSubarray(twice, { minLength: twice.length }),
    runsAfter: fc.array(fc.constantFrom("nothing", "format", "all", "all"), {
      minLength: twice.length,
      maxLength: twice.length,
    }),
    chunkRows: fc.constantFrom(700, 400_000),
    rebuildFrom: fc.integer({ min: -40, max: 15 }),
  });
  await fc.assert(
    fc.asyncProperty(history, async ({ order, runsAfter, chunkRows, rebuildFrom }) => {
      const { add, run, contents } = await testLake({ settings: { "engine.chunk_rows": chunkRows } });
      for (const [turn, index] of order.entries()) {
        await add(files[index].dataset, [files[index].text]);
        if (runsAfter[turn] !== "nothing")
          await run(runsAfter[turn] === "format" ? { layers: ["formatted"] } : {});
      }
      await run();
      expect(await contents()).toEqual(expected);
      const from = Date.UTC(2026, 5, 10) + rebuildFrom * MINUTE + 123;
      await run({ redo: { from, to: from + 12 * MINUTE } });
      expect(await contents()).toEqual(expected);
    }),
    { seed: 20_260_302, numRuns: 2, endOnFailure: true },
  );

  const filesOf = async () =>
    (
      await Promise.all(
        catalogue.tables.slice(1).map(async (table) => (await together.lake.snapshot(table)).files()),
      )
    ).flat();
  const before = new Set((await filesOf()).map((file) => file.path));
  await together.run({ redo: ALL_TIME });
  expect(await together.contents()).toEqual(expected);
  expect((await filesOf()).filter((file) => before.has(file.path))).toEqual([]);
});

test("a view with a time gives the same rows for a period as it does when read whole", {
  tags: ["slow"],
}, async () => {
  const { add, run, query } = await testLake();
  for (const { dataset, text } of smallWorld()) await add(dataset, [text]);
  await run();
  const views = catalogue.views.filter(({ time }) => time);
  expect(views.map(({ name }) => name)).toContain("usage.arrivals");
  for (const { name, time } of views) {
    const whole = await query(`from ${name} order by all`);
    for (const [side, isKept] of [
      [">=", (row) => row[time] >= "2026-06-10"],
      ["<", (row) => row[time] < "2026-06-10"],
    ] as const) {
      const part = await query(`from ${name} where ${time} ${side} '2026-06-10' order by all`);
      expect(part, name).toEqual(whole.filter(isKept));
      if (name === "usage.arrivals") expect(part).not.toEqual([]);
    }
  }
});

test("every raw record is formatted, a duplicate, or rejected with a reason", {
  tags: ["slow"],
}, async () => {
  const good = fc.record({
    icao24: fc.constantFrom("aaaaa1", "AAAAA1", "aaaaa2", "aaaaa3"),
    altitude: fc.option(fc.integer({ min: 0, max: 12_000 })),
  });
  const bad = fc.oneof(
    fc.constantFrom(
      { icao24: null },
      { latitude: null },
      { latitude: 91 },
      { altitude: 1e9 },
      { rate: -1e200 },
      { timePosition: 1e13 },
    ),
    fc.string({ unit: "binary" }).map((text) => ({ velocity: `2x3 ${text}` as never })),
  );
  const record = fc.oneof(
    good.map((aircraft) => ({ aircraft, isGood: true })),
    bad.map((aircraft) => ({ aircraft, isGood: false })),
  );
  const file = fc.record({
    second: fc.constantFrom(0, 30, 3600),
    records: fc.array(record, { maxLength: 12 }),
  });
  await fc.assert(
    fc.asyncProperty(fc.array(file, { minLength: 1, maxLength: 4 }), async (files) => {
      const { add, run, query, context } = await testLake();
      const reported = { read: 0, written: 0, duplicates: 0, conflicts: 0, rejected: 0 };
      for (const [index, { second, records }] of files.entries()) {
        // The index makes each file's bytes its own; one record is always sound, so that no file is refused.
        await add("flights", [
          {
            ...snapshot(NOON + second, [{ icao24: "ffffff" }, ...records.map((each) => each.aircraft)]),
            index,
          },
        ]);
        const [step] = await run({ layers: ["formatted"] });
        for (const name of ["read", "written", "duplicates", "conflicts", "rejected"] as const)
          reported[name] += step[name] ?? 0;
      }
      const keys = files.flatMap(({ second, records }) =>
        [
          "ffffff",
          ...records.flatMap(({ aircraft, isGood }) =>
            isGood ? (aircraft as { icao24: string }).icao24 : [],
          ),
        ].map((icao24) => `${icao24.toLowerCase()} ${NOON + second}`),
      );
      const rejected = files.flatMap((each) => each.records).filter((each) => !each.isGood).length;
      const rows = await query(
        "select icao24 || ' ' || epoch(observation_time)::bigint as key from formatted.flights order by 1",
      );
      expect(rows.map((row) => row.key)).toEqual([...new Set(keys)].sort());
      expect(
        await query("select count(*) as rows, count(reason || record) as told from formatted.rejected"),
      ).toEqual([{ rows: rejected, told: rejected }]);
      expect([
        reported.read,
        reported.written + reported.duplicates + reported.conflicts,
        reported.rejected,
      ]).toEqual([keys.length + rejected, keys.length, rejected]);
      const verified = await verify(context, ALL_TIME);
      const [{ duplicates, conflicts }] = verified.accounts;
      expect(duplicates + conflicts).toBe(keys.length - rows.length);
      expect(verified).toMatchObject({
        problems: [],
        accounts: [
          {
            records: keys.length + rejected,
            formatted: rows.length,
            rejected,
          },
        ],
      });
    }),
    { seed: 2, numRuns: 6, endOnFailure: true },
  );
});
