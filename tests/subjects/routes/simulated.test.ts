import { expect, it } from "vitest";
import { DEMO } from "../../../src/simulate/index.ts";
import { simulateRoutes } from "../../../src/simulate/routes.ts";
import { testLake } from "../../support/lake.ts";
import { indicators } from "./support.ts";

it("answers every indicator from simulated routes, leaving no flight out", async () => {
  const sightings = [...simulateRoutes({ ...DEMO, aircraft: 60 })];
  const lake = await testLake();
  await lake.add("routes", [sightings]);
  await lake.run();
  const { flights, ...answers } = await indicators(lake);

  const newest = Math.max(...sightings.map(({ time }) => time.other.updated));
  const latest = new Map(sightings.map((each) => [each.identification.id, each.time.estimated.arrival ?? 0]));
  expect(flights).toBe([...latest.values()].filter((arrival) => arrival > newest).length);
  expect(Object.keys(answers)).toHaveLength(8);
  for (const [name, answer] of Object.entries(answers))
    expect(answer, name).toEqual({ leftOut: 0, rows: expect.arrayContaining([expect.anything()]) });
});
