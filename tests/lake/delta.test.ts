import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { compact } from "../../src/lake/compact.ts";
import { CHECKPOINT_INTERVAL } from "../../src/lake/delta/delta-table.ts";
import type { Lake } from "../../src/lake/lake.ts";
import { FolderStore } from "../../src/lake/store/folder-store.ts";
import type { TableSpec } from "../../src/lake/table-spec.ts";
import type { TableView } from "../../src/lake/table-view.ts";
import { Transaction } from "../../src/lake/transaction.ts";
import { HOUR, MINUTE } from "../../src/time.ts";
import { testLake } from "../support/lake.ts";
import { temporaryFolder } from "../support/temporary.ts";
import { watchedStore } from "../support/watched-store.ts";

const START = Date.UTC(2026, 0, 1);
const spec: TableSpec = {
  name: "test.ticks",
  path: "test/ticks",
  description: "A tick",
  time: "moment",
  partition: "hour",
  columns: [
    { name: "moment", type: "timestamp", description: "When" },
    { name: "label", type: "text", description: "What" },
  ],
};

const minutes = (from: number, to: number) => ({ from: START + from * MINUTE, to: START + to * MINUTE });

/** Drafts one row a minute in place of what those minutes held. */
async function transaction(lake: Lake, from: number, to: number, label: string) {
  const changes = await Transaction.begin(lake.table(spec));
  const query = `select from_epoch_ms(${START} + i * ${MINUTE}) as moment, '${label}' as label from range(${from}, ${to}) t(i)`;
  await lake.withWorkspace((workspace) => changes.replace(workspace, minutes(from, to), query));
  return () => changes.commit({ operation: "WRITE", changes: { rows: { ranges: [minutes(from, to)] } } });
}

const write = async (...args: Parameters<typeof transaction>) => (await transaction(...args))();

async function labels(lake: Lake, view?: TableView) {
  return lake.withWorkspace(async (workspace) => {
    await workspace.mount(view ?? (await lake.snapshot(spec)));
    return (await workspace.rows<{ label: string }>("from test.ticks order by moment"))
      .map((row) => row.label)
      .join("");
  });
}

async function reopen(folder: string) {
  const { store, requests } = watchedStore(new FolderStore(folder));
  return { lake: (await testLake({ store })).lake, requests };
}

test("replacing a range keeps the rows around it, in one file for each hour", async () => {
  const { lake } = await testLake();
  await write(lake, 56, 64, "a");
  await write(lake, 58, 62, "b");
  expect(await labels(lake)).toBe("aabbbbaa");
  const files = await (await lake.snapshot(spec)).files();
  expect(files.map(({ path, rows, from, to }) => [path.slice(0, 23), rows, from, to - 1])).toEqual([
    ["date=2026-01-01/hour=00", 4, START + 56 * MINUTE, START + 59 * MINUTE],
    ["date=2026-01-01/hour=01", 4, START + 60 * MINUTE, START + 63 * MINUTE],
  ]);
});

test("at a table's end, the range gets files of its own", async () => {
  const { lake } = await testLake();
  const files = async () => (await lake.snapshot(spec)).files();
  await write(lake, 55, 58, "a");
  await write(lake, 57, 63, "b");
  const before = await files();
  expect(before.map(({ rows }) => rows)).toEqual([2, 3, 3]);
  await write(lake, 62, 63, "c");
  expect(await labels(lake)).toBe("aabbbbbc");
  const after = await files();
  expect(after.slice(0, 2)).toEqual(before.slice(0, 2));
  expect(after.slice(2).map(({ rows }) => rows)).toEqual([2, 1]);
});

test("of two drafts on one version, the second conflicts and changes nothing", async () => {
  const { lake, folder } = await testLake();
  const other = (await reopen(folder)).lake;
  const [first, second] = [await transaction(lake, 0, 2, "a"), await transaction(other, 0, 3, "b")];
  expect([await first(), await second()]).toEqual(["committed", "conflict"]);
  expect(await labels(other)).toBe("aa");
});

test("compaction merges closed hours only, and is no change to readers", async () => {
  const { lake } = await testLake();
  for (const minute of [0, 1, 2, 60, 61]) await write(lake, minute, minute + 1, String(minute % 10));
  expect(await compact(lake.table(spec), 0)).toBe(3);
  const after = await lake.snapshot(spec);
  expect([after.totals.files, after.version, after.lastChange(), await labels(lake)]).toEqual([
    3,
    5,
    4,
    "01201",
  ]);
  expect(await compact(lake.table(spec), START + 2 * HOUR)).toBe(2);
});

test("earlier versions can be read by time, and by undoing commits", async () => {
  let now = 1000;
  const { lake } = await testLake({ now: () => now });
  for (const label of ["a", "b", "c"]) {
    await write(lake, 0, 2, label);
    now += 1000;
  }
  const asOf = async (time: number) => labels(lake, await lake.table(spec).asOf(time));
  expect([await asOf(999), await asOf(1000), await asOf(2999), await asOf(3000)]).toEqual([
    "",
    "aa",
    "bb",
    "cc",
  ]);
  expect(await labels(lake, await (await lake.snapshot(spec)).earlier(0))).toBe("aa");
});

describe("a table with more history than its head lists", async () => {
  const folder = temporaryFolder();
  const log = join(folder, spec.path, "_delta_log");
  const hours = CHECKPOINT_INTERVAL + 3;
  const { lake } = await reopen(folder);
  let oldHead = "";
  for (let hour = 0; hour < hours; hour++) {
    await write(lake, hour * 60, hour * 60 + 1, "a");
    if (hour === 5) oldHead = readFileSync(join(log, "_skysafe_head"), "utf8");
  }

  test("opens, and finds its recent files, in three requests", async () => {
    const { lake, requests } = await reopen(folder);
    requests.length = 0;
    const snapshot = await lake.snapshot(spec);
    expect(await snapshot.files(minutes((hours - 2) * 60, hours * 60))).toHaveLength(2);
    expect(snapshot.state.files.length).toBeLessThan(hours);
    expect(snapshot.totals.rows).toBe(hours);
    expect(requests).toHaveLength(3);
  });

  test("takes late rows into an old hour, and compacts it", async () => {
    const { lake } = await reopen(folder);
    await write(lake, 30, 31, "b");
    expect(await compact(lake.table(spec), 0)).toBe(2);
    const { lake: fresh } = await reopen(folder);
    expect(await labels(fresh)).toBe(`ab${"a".repeat(hours - 1)}`);
    expect((await fresh.snapshot(spec)).totals.files).toBe(hours);
  });

  test.each([
    ["behind", () => writeFileSync(join(log, "_skysafe_head"), oldHead)],
    ["torn", () => writeFileSync(join(log, "_skysafe_head"), oldHead.slice(0, 40))],
    ["missing", () => rmSync(join(log, "_skysafe_head"))],
    [
      "behind the start of a trimmed log",
      () => {
        writeFileSync(join(log, "_skysafe_head"), oldHead);
        for (const name of readdirSync(log))
          if (Number.parseInt(name, 10) < CHECKPOINT_INTERVAL) rmSync(join(log, name));
      },
    ],
  ])("reads the same when its head is %s", async (_, damage) => {
    damage();
    const { lake } = await reopen(folder);
    expect((await lake.snapshot(spec)).version).toBe(hours + 1);
    expect(await labels(lake)).toBe(`ab${"a".repeat(hours - 1)}`);
  });

  test("says so when asked for changes or versions that were trimmed", async () => {
    const { lake } = await reopen(folder);
    const snapshot = await lake.snapshot(spec);
    expect(await snapshot.changesSince(hours - 1)).toMatchObject([{ ranges: [minutes(30, 31)] }]);
    expect(await snapshot.changesSince(3)).toBeUndefined();
    await expect(lake.table(spec).asOf(0)).rejects.toThrow(/has been trimmed/);
  });
});
