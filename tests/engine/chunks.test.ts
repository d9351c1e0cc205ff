import { expect, test } from "vitest";
import { planChunks } from "../../src/engine/chunks.ts";
import { flights } from "../../src/subjects/formatted.ts";
import { HOUR, MINUTE } from "../../src/time.ts";

/** The hours in each chunk of a day that has so many rows an hour. */
async function hoursInChunks(rows: number): Promise<number[]> {
  const day = Array.from({ length: 24 }, (_, hour) => ({ from: hour * HOUR, to: (hour + 1) * HOUR, rows }));
  const chunks = await planChunks(day, { table: flights, grain: MINUTE, budget: 800_000 });
  return chunks.map(({ from, to }) => (to - from) / HOUR);
}

test("a receiver's day is one chunk", async () => {
  expect(await hoursInChunks(5000)).toEqual([24]);
});

test("a region's hours share a chunk only as far as their unwritten row groups fit in memory", async () => {
  expect(await hoursInChunks(50_000)).toEqual([7, 7, 7, 3]);
});

test("larger hours share one up to the budget, and an hour over it is cut", async () => {
  expect(await hoursInChunks(200_000)).toEqual(Array(6).fill(4));
  expect(await hoursInChunks(1_200_000)).toEqual(Array(48).fill(0.5));
});
