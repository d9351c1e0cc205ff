import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import type { WorkspaceUse } from "../../src/lake/duckdb/database.ts";
import { testLake } from "../support/lake.ts";

test("a workspace is kept by its name, but not after work that fails or is large", async () => {
  const { lake } = await testLake();
  let queries = 0;
  /** The number of the query that made the table which this work sees. */
  const visit = (use: WorkspaceUse, key = "same", after = "select 1") =>
    lake.withWorkspace(async (workspace) => {
      await workspace.keptTable("kept", key, `select ${++queries}`);
      await workspace.run(after);
      return workspace.number("from kept");
    }, use);
  const a = { keepAs: "a" };

  expect([await visit(a), await visit({ keepAs: "b" }), await visit({}), await visit(a)]).toEqual([
    1, 2, 3, 1,
  ]);
  expect([await visit(a, "other"), await visit(a)]).toEqual([5, 6]);
  await expect(visit(a, "same", "select error('broken')")).rejects.toThrow("broken");
  expect([await visit(a), await visit({ ...a, rows: 1e6 }), await visit(a)]).toEqual([8, 8, 10]);
});

test("two pieces of work share the catalog, and a failure waits for the other", async () => {
  const { lake } = await testLake();
  await lake.withWorkspace(async (workspace) => {
    await workspace.view("shown.given", "select 7 as n");
    const both = workspace.together(
      () => workspace.run("select error('broken')"),
      async (beside) => {
        await setTimeout(50);
        await beside.table("made", "select n + 1 from shown.given");
      },
    );
    await expect(both).rejects.toThrow("broken");
    expect(await workspace.number("from made")).toBe(8);
  });
});
