import { expect, test } from "vitest";
import { Database } from "../../src/lake/duckdb/database.ts";

// When one of several reads fails, the command ends and closes the lake while the others go on.
test("work that is starting as the database closes still ends, and later work is refused", async () => {
  const database = await Database.open({ memoryMb: 0, threads: 1, setup: () => "" });
  const work = () => database.withWorkspace((workspace) => workspace.number("select 42"));
  const starting = Array.from({ length: 16 }, work);
  await database.close();
  expect(await Promise.all(starting)).toEqual(Array(16).fill(42));
  await expect(work()).rejects.toThrow("The lake is closed.");
});
