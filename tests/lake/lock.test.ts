import { spawnSync } from "node:child_process";
import { expect, test, vi } from "vitest";
import { withLock } from "../../src/lake/lock.ts";
import { hostId } from "../../src/lake/process-id.ts";
import { FolderStore } from "../../src/lake/store/folder-store.ts";
import { MINUTE } from "../../src/time.ts";
import { testLake } from "../support/lake.ts";
import { temporaryFolder } from "../support/temporary.ts";
import { watchedStore } from "../support/watched-store.ts";

test("a second run is told to try later, until the first has ended", async () => {
  const { lake } = await testLake();
  const failing = withLock(lake, async () => {
    await expect(withLock(lake, async () => "second")).rejects.toMatchObject({ exitCode: 75 });
    throw new Error("first failed");
  });
  await expect(failing).rejects.toThrow("first failed");
  expect(await withLock(lake, async () => "third")).toBe("third");
});

test.each([
  [
    "a process of this host that has ended",
    { host: hostId(), pid: spawnSync(process.execPath, ["-v"]).pid },
    "taken",
  ],
  ["a live process of this host", { host: hostId(), pid: process.ppid }, "busy"],
  ["another host", { host: "elsewhere", pid: 1 }, "busy"],
  [
    "another host that has stopped renewing it",
    { host: "elsewhere", pid: 1, renewed: Date.now() - 4 * MINUTE },
    "taken",
  ],
  [
    "another host whose clock was ahead",
    { host: "elsewhere", pid: 1, renewed: Date.now() + 60 * MINUTE },
    "taken",
  ],
])("the lock of %s", async (_, holder, outcome) => {
  const { lake } = await testLake();
  const lock = { token: "theirs", since: Date.now(), renewed: Date.now(), ...holder };
  await lake.store.put("_skysafe/lock", Buffer.from(JSON.stringify(lock)));
  expect(await withLock(lake, async () => "taken").catch(() => "busy")).toBe(outcome);
});

test.each([
  ["at work keeps", 0, 1],
  ["hung loses", 21 * MINUTE, 0],
])("a holder that is %s its lock", async (_, idle, renewals) => {
  const { store, requests } = watchedStore(new FolderStore(temporaryFolder()));
  const { lake } = await testLake({ store });
  vi.useFakeTimers({ toFake: ["setInterval"] });
  await withLock(lake, async () => {
    lake.lastActive -= idle;
    vi.advanceTimersByTime(30_000);
  }).finally(vi.useRealTimers);
  expect(requests.filter(({ method, key }) => method === "put" && key.endsWith("lock"))).toHaveLength(
    renewals,
  );
});

test("a run waits for a brief holder", async () => {
  const { lake } = await testLake();
  const order: string[] = [];
  let waiting: Promise<unknown> | undefined;
  const batch = async () => {
    waiting = withLock(lake, async () => order.push("cron"));
    await expect(withLock(lake, async () => {}, { brief: true })).rejects.toMatchObject({ exitCode: 75 });
    order.push("stream");
  };
  await withLock(lake, batch, { brief: true });
  await waiting;
  expect(order).toEqual(["stream", "cron"]);
});
