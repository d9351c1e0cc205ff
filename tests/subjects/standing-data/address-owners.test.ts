import { expect, test } from "vitest";
import { catalogueOf } from "../../../src/engine/catalogue/catalogue.ts";
import { allOutdated } from "../../../src/engine/provenance/history.ts";
import { ALL_TIME } from "../../../src/lake/range.ts";
import { catalogue as whole } from "../../../src/subjects/catalogue.ts";
import { flights } from "../../../src/subjects/formatted.ts";
import { referenceSubject } from "../../../src/subjects/reference/tables.ts";
import { standingDataSubject } from "../../../src/subjects/standing-data/tables.ts";
import { NOON, snapshot } from "../../support/feeds.ts";
import { testLake } from "../../support/lake.ts";
import { standingArchive } from "../../support/standing-data.ts";

const catalogue = catalogueOf(
  [referenceSubject, standingDataSubject, { formatted: [flights], derived: [] }],
  whole,
);
const reply = (now: number, ...aircraft: object[]) => ({
  now,
  ac: aircraft.map((each) => ({ lat: 48, lon: 2, ...each })),
});
const OWNERS =
  "select icao24, origin_country, is_military from formatted.flights order by observation_time, icao24";

test.each(["before", "after"])(
  "standing data that comes %s the positions fills in what their feed left out",
  async (when) => {
    const { add, run, query, context } = await testLake({ catalogue });
    const addresses = ["390001", "3b7001", "3b7002", "f00000", "~390001", "39"].map((hex) => ({ hex }));
    const positions = [
      reply(NOON, ...addresses.with(2, { hex: "3b7002", dbFlags: 8 })),
      snapshot(NOON + 1, [{ icao24: "a00001", country: "As the feed says" }]),
    ];
    const steps = [
      async () => add("standing-data", [await standingArchive()]),
      () => add("flights", positions),
    ];
    for (const step of when === "before" ? steps : steps.reverse()) await step().then(() => run());
    expect((await query(OWNERS)).map(Object.values)).toEqual([
      ["39", null, null],
      ["390001", "France", false],
      ["3b7001", "France", true],
      ["3b7002", "France", false],
      ["f00000", null, null],
      ["~390001", null, null],
      ["a00001", "As the feed says", false],
    ]);
    expect(await allOutdated(context)).toEqual([]);
  },
);

test("a long history waits for a rebuild, and a newer edition changes only later positions", {
  tags: ["slow"],
}, async () => {
  const { add, run, query, context } = await testLake({ catalogue, settings: { "engine.chunk_rows": 1 } });
  const countries = async () => (await query(OWNERS)).map((row) => row.origin_country);
  const at = (hour: number) => reply(NOON + 3600 * hour, { hex: "390001" });
  await add("flights", [at(0), at(1)]).then(() => run());
  await add("standing-data", [await standingArchive()]).then(() => run());
  expect(await countries()).toEqual([null, "France"]);
  expect(await allOutdated(context)).toMatchObject([
    { table: "formatted.flights", from: NOON * 1000, cause: "reference.address_blocks was empty then" },
  ]);
  await run({ redo: ALL_TIME });
  expect(await countries()).toEqual(["France", "France"]);

  await add("standing-data", [
    await standingArchive({ date: "2024-02-01T00:00Z", blocks: ["380000,3BFFFF,0,DE"] }),
  ]);
  expect((await run()).map(({ table }) => table)).not.toContain("formatted.flights");
  await add("flights", [at(2)]).then(() => run());
  expect([await countries(), await allOutdated(context)]).toEqual([["France", "France", "Germany"], []]);
});
