import { rmSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { followTable } from "../../../src/jobs/publish/follow.ts";
import { bookmarkInNote } from "../../../src/jobs/publish/places.ts";
import { compact } from "../../../src/lake/compact.ts";
import { ROWS } from "../../../src/lake/delta/snapshot.ts";
import { selectValues } from "../../../src/lake/duckdb/sql-text.ts";
import { ALL_TIME } from "../../../src/lake/range.ts";
import type { TableSpec } from "../../../src/lake/table-spec.ts";
import { Transaction } from "../../../src/lake/transaction.ts";
import { survey } from "../../../src/lake/vacuum.ts";
import { HOUR, MINUTE } from "../../../src/time.ts";
import { testLake } from "../../support/lake.ts";

const START = Date.UTC(2026, 2, 2);
const at = (minute: number) => START + minute * MINUTE;

const events: TableSpec = {
  name: "usage.events",
  path: "usage/events",
  description: "",
  time: "happened_at",
  partition: "hour",
  columns: [
    { name: "happened_at", type: "timestamp", description: "" },
    { name: "value", type: "text", description: "" },
    { name: "extracted_at", type: "timestamp", description: "" },
  ],
};

async function setUp() {
  const { context, lake, folder, warnings } = await testLake();
  let writes = 0;

  /** Replaces each minute's row, in one commit. */
  async function put(...rows: [number, string | null][]) {
    const transaction = await Transaction.begin(lake.table(events));
    const ranges = rows.map(([minute]) => ({ from: at(minute), to: at(minute + 1) }));
    await lake.withWorkspace(async (workspace) => {
      for (const [index, [minute, value]] of rows.entries()) {
        const row = { happened_at: new Date(at(minute)), value, extracted_at: new Date(at(writes++)) };
        await transaction.replace(workspace, ranges[index], selectValues(events.columns, [row]));
      }
    });
    await transaction.commit({ operation: "WRITE", changes: { [ROWS]: { ranges } } });
  }

  /** The rows delivered, until the reader fails at the given part. */
  async function read({
    reader = "test",
    id = undefined as string | undefined,
    before = undefined as number | undefined,
    failAt = -1,
  } = {}) {
    const rows: [number, string | null][] = [];
    const outage = new Error("outage");
    let part = 0;
    const deliver = async (workspace) => {
      if (part++ === failAt) throw outage;
      for (const { happened_at, value } of await workspace.rows("from unsent order by happened_at"))
        rows.push([(happened_at.getTime() - START) / MINUTE, value]);
    };
    const bookmark = await bookmarkInNote(lake, reader, events, id);
    await followTable(context, events, bookmark, deliver, { before: before && at(before) }).catch((error) => {
      if (error !== outage) throw error;
    });
    return rows;
  }

  const merge = () => compact(lake.table(events), START + 100 * HOUR);
  async function vacuum() {
    const { dead } = await survey(lake.table(events), -HOUR);
    for (const { key } of dead) await lake.store.delete(key);
    return dead.length;
  }
  return { put, read, merge, vacuum, lake, folder, warnings };
}

it("gives each reader new, late and changed rows, and nothing else", async () => {
  const { put, read, merge } = await setUp();
  expect(await read()).toEqual([]);
  await put([10, "a"], [11, null], [70, "c"]);
  expect(await read()).toHaveLength(3);
  await merge();
  expect(await read()).toEqual([]);

  await put([71, "new"], [5, "late"], [10, "changed"], [11, null], [70, "c"]);
  await merge();
  expect(await read()).toEqual([
    [5, "late"],
    [10, "changed"],
    [71, "new"],
  ]);
  expect(await read({ reader: "other" })).toHaveLength(5);
});

it("holds rows back until a later call, though the table has not changed", async () => {
  const { put, read } = await setUp();
  await put([1, "a"], [2, "b"]);
  expect(await read({ before: 2 })).toEqual([[1, "a"]]);
  expect(await read({ before: 2 })).toEqual([]);
  expect(await read({ before: 3 })).toEqual([[2, "b"]]);
});

it("sends a row again, rather than never, when the old version is gone", async () => {
  const { put, read, vacuum } = await setUp();
  await put([1, "a"], [2, "b"]);
  await read();
  await put([1, "a"], [2, "changed"]);
  expect(await vacuum()).toBeGreaterThan(0);
  expect(await read()).toEqual([
    [1, "a"],
    [2, "changed"],
  ]);
});

it("tells a table that was made anew from the one that it read, though the versions are the same", async () => {
  const { put, read, lake, folder } = await setUp();
  await put([1, "a"]);
  await read();
  rmSync(join(folder, events.path), { recursive: true });
  lake.refresh();
  await put([2, "other"]);
  expect(await read()).toEqual([[2, "other"]]);
});

it("starts again, and says so, for a reader that was made anew or a note of the wrong shape", async () => {
  const { put, read, lake, warnings } = await setUp();
  await put([1, "a"]);
  const sizes = [];
  for (const id of [undefined, "first", "second", "second"]) sizes.push((await read({ id })).length);
  expect(sizes).toEqual([1, 0, 1, 0]);
  for (const note of [null, {}, [], [7], [ALL_TIME], [{ ...ALL_TIME, to: START, version: 0 }]]) {
    warnings.length = 0;
    await lake.writeNote("followers/test.usage.events", note);
    expect(await read(), JSON.stringify(note)).toEqual([[1, "a"]]);
    expect(warnings.join()).toContain("damaged");
  }
});

it("brings a reader to the table's rows, whatever comes between, and sends no change twice", async () => {
  const minute = fc.constantFrom(1, 2, 30, 61, 62, 200);
  const step = fc.record({
    minutes: fc.uniqueArray(minute, { minLength: 1, maxLength: 3 }),
    compacts: fc.boolean(),
    before: fc.option(minute, { nil: undefined }),
    failAt: fc.integer({ min: -1, max: 2 }),
  });
  const property = fc.asyncProperty(fc.array(step, { minLength: 4, maxLength: 6 }), async (steps) => {
    const { put, read, merge } = await setUp();
    const table = new Map<number, string>();
    const delivered: [number, string | null][] = [];
    for (const [index, { minutes, compacts, before, failAt }] of steps.entries()) {
      await put(...minutes.map((each): [number, string] => [each, `${each}.${index}`]));
      for (const each of minutes) table.set(each, `${each}.${index}`);
      if (compacts) await merge();
      const rows = await read({ before, failAt });
      expect(rows).toEqual(rows.toSorted(([a], [b]) => a - b).filter(([each]) => !(each >= before)));
      delivered.push(...rows);
    }
    delivered.push(...(await read()));
    expect(new Map(delivered)).toEqual(table);
    expect(new Set(delivered.map(([, value]) => value)).size).toBe(delivered.length);
  });
  await fc.assert(property, { seed: 7, numRuns: 6 });
});
