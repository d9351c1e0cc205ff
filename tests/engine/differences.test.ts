import { expect, test } from "vitest";
import { byName } from "../../src/engine/catalogue/catalogue.ts";
import { ALL_TIME } from "../../src/lake/range.ts";
import { catalogue } from "../../src/subjects/catalogue.ts";
import { MINUTE } from "../../src/time.ts";
import { airfield, csv, fly, landing } from "../subjects/movements/support.ts";
import { NOON } from "../support/feeds.ts";

const manoeuvres = byName(catalogue.derived, "enriched.manoeuvres");

test("a commit reports only the times whose rows differ, unless it is a rebuild", {
  tags: ["slow"],
}, async () => {
  const { runway, add, run, lake } = await airfield("KDEN", "35R");
  /** The minutes from noon that the manoeuvres' readers are told to look at again. */
  async function reported(work: () => Promise<unknown>) {
    const before = (await lake.snapshot(manoeuvres)).lastChange();
    await work();
    const changes = await (await lake.snapshot(manoeuvres)).changesSince(before);
    return changes.flatMap(({ ranges }) =>
      ranges.map(({ from, to }) => [from, to].map((ms) => (ms - NOON * 1000) / MINUTE)),
    );
  }
  const arrive = (lines: string[]) => add("flights", [csv(lines)]).then(() => run());
  await arrive(fly(runway, landing(630)));

  expect(await reported(() => arrive(fly(runway, landing(1230), { icao24: "abc002" })))).toEqual([[20, 21]]);
  const twoMore = [750, 1470].flatMap((time, index) =>
    fly(runway, landing(time), { icao24: `abc01${index}` }),
  );
  expect(await reported(() => arrive(twoMore))).toEqual([
    [12, 13],
    [24, 25],
  ]);
  const cruise = fly(
    runway,
    [
      [900, 0, 50, 11_000],
      [1200, 70, 50, 11_000],
    ],
    { icao24: "abc003" },
  );
  expect(await reported(() => arrive(cruise))).toEqual([]);
  const [[from, to]] = await reported(() => run({ tables: [manoeuvres.name], redo: ALL_TIME }));
  expect([from <= 10, to >= 21]).toEqual([true, true]);
});
