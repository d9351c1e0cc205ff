import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import {
  DEMO,
  simulateFlights,
  simulateMetars,
  simulateSensors,
  simulateWeather,
} from "../../src/simulate/index.ts";
import { readFlights } from "../../src/subjects/positions/readers/index.ts";
import { readRoad } from "../../src/subjects/road/reader.ts";
import { readMetars } from "../../src/subjects/weather/metars/reader.ts";
import { readWeather } from "../../src/subjects/weather/readers/index.ts";
import { temporaryFolder } from "../support/temporary.ts";

test.each([
  ["flights", simulateFlights, readFlights, 60 * 300],
  ["weather", simulateWeather, readWeather, 4 * 437],
  ["metars", simulateMetars, readMetars, 2 * 21],
  ["sensors", simulateSensors, readRoad, 3600],
])("simulated %s are read without a problem", async (_, simulate, read, count) => {
  const path = join(temporaryFolder(), "simulated.jsonl");
  writeFileSync(path, Array.from(simulate(DEMO), (line) => `${JSON.stringify(line)}\n`).join(""));
  const records = [];
  for await (const batch of (await read(path, {})).batches) records.push(...batch);
  expect(records.filter((record) => record.problem)).toEqual([]);
  expect(records).toHaveLength(count);
});
