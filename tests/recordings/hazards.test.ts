import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { testLake } from "../support/lake.ts";
import { recording } from "../support/recordings.ts";

const fileOf = (name: string) => readFileSync(recording(`aviationweather/${name}`));

test.each([
  // Three warnings are listed twice, and one item is `{}`.
  ["isigmet-2026-07-29.json", { read: 137, written: 133, duplicates: 3, rejected: 1 }, "not a SIGMET"],
  // Three warnings are points.
  ["isigmet-2018-09-17.geojson", { read: 93, written: 90, duplicates: 0, rejected: 3 }, "no area"],
])("every item of %s is accounted for", async (name, counts, reason) => {
  const lake = await testLake();
  await lake.add("sigmets", [fileOf(name)]);
  expect(await lake.run()).toContainEqual(expect.objectContaining({ table: "formatted.sigmets", ...counts }));
  expect(await lake.query("select distinct reason from formatted.rejected")).toEqual([{ reason }]);
  expect(
    await lake.query("select raw_text from formatted.sigmets where series is null or top_ft = 0"),
  ).toEqual([]);
});

test.each(["metar-2026-07-29.json", "metar-europe-2018-09-17.geojson"])("%s is refused", async (name) => {
  await expect((await testLake()).add("sigmets", [fileOf(name)])).rejects.toThrow("it holds METARs");
});
