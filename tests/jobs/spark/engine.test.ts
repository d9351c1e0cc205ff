import { cpSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { followTable } from "../../../src/jobs/publish/follow.ts";
import { bookmarkInNote } from "../../../src/jobs/publish/places.ts";
import { clusterExecutor } from "../../../src/jobs/spark/cluster-executor.ts";
import { runTask } from "../../../src/jobs/spark/run-task.ts";
import type { Task } from "../../../src/jobs/spark/task.ts";
import { verify } from "../../../src/jobs/upkeep/verify.ts";
import { ALL_TIME } from "../../../src/lake/range.ts";
import { survey } from "../../../src/lake/vacuum.ts";
import { fitDefaultForest } from "../../../src/models/default-forest.ts";
import { flightsWeather } from "../../../src/subjects/catalogue.ts";
import { flights } from "../../../src/subjects/formatted.ts";
import { saveForest } from "../../../src/subjects/positions/saved-forest.ts";
import { DAY, HOUR, MINUTE } from "../../../src/time.ts";
import { cli } from "../../support/cli.ts";
import { snapshot } from "../../support/feeds.ts";
import { type TestLake, testLake } from "../../support/lake.ts";
import { START, threeHours } from "./world.ts";

const NEW_RULES = { "risk.medium_from": 5, "flights.max_velocity_mps": 240, "hazards.horizon_minutes": 2 };
const TASK_AN_HOUR = { "engine.chunk_rows": 400 };

let built: TestLake;
let executor: TestLake;

beforeAll(async () => {
  [built, executor] = await Promise.all([testLake(), testLake()]);
  for (const [dataset, files] of threeHours()) await built.add(dataset, files);
  await built.run();
});

async function copy(settings: Record<string, unknown> = {}) {
  const { folder } = await testLake();
  cpSync(built.folder, folder, { recursive: true });
  return testLake({ settings: { ...settings, lake: folder } });
}

/** An executor with the default settings, reached through JSON. */
async function execute(task: Task) {
  const throughJson = (value: unknown) => JSON.parse(JSON.stringify(value));
  return throughJson(await runTask(throughJson(task), executor.context.settings));
}

/** Rebuilds with tasks that run in this process, last first. Gives the tasks. */
async function rebuild(lake: TestLake, redo = ALL_TIME, before?: (task: Task) => Promise<unknown>) {
  const seen: Task[] = [];
  async function run(_table: string, tasks: Task[]) {
    const results = [];
    for (const task of tasks.toReversed()) {
      seen.push(task);
      await before?.(task);
      results.unshift(await execute(task));
    }
    return results;
  }
  await lake.run({ redo, executor: clusterExecutor(lake.context, { run }) });
  return seen;
}

const tasksOf = (tasks: Task[], { name }) => tasks.filter((task) => task.table === name);

test("new rules give the local engine's rows, in one commit, even when tasks run twice", {
  tags: ["slow"],
}, async () => {
  const secrets = { "opensky.client_secret": "hush-hush", "webhook.url": "http://127.0.0.1:9/hush-hush" };
  const [local, spread] = [await copy(NEW_RULES), await copy({ ...NEW_RULES, ...TASK_AN_HOUR, ...secrets })];
  const unsent = async () => {
    let rows = 0;
    await followTable(
      spread.context,
      flightsWeather,
      await bookmarkInNote(spread.lake, "test", flightsWeather),
      async (workspace) => {
        rows += await workspace.number(
          "select count(*) from unsent where risk_category = 'MEDIUM' and risk_score < 30",
        );
      },
    );
    return rows;
  };
  expect(await unsent()).toBe(0);
  const { version } = await spread.lake.snapshot(flights);

  await local.run({ redo: ALL_TIME });
  const tasks = await rebuild(spread, ALL_TIME, async (task) => task.table === flights.name && execute(task));

  expect(tasksOf(tasks, flights)).toHaveLength(3);
  expect(JSON.stringify(tasks)).not.toContain("hush-hush");
  expect(await spread.contents()).toEqual(await local.contents());
  expect(await spread.contents()).not.toEqual(await built.contents());
  expect(await spread.lake.snapshot(flights)).toMatchObject({ version: version + 1, totals: { files: 3 } });
  expect((await verify(spread.context, ALL_TIME)).problems).toEqual([]);
  expect(await spread.run()).toEqual([]);
  expect(await unsent()).toBeGreaterThan(0);

  // What the other attempts wrote is garbage, like the three files that were replaced.
  const written = new Date(Date.now() - 2 * DAY);
  for await (const { key } of spread.lake.store.list(`${flights.path}/`))
    if (key.endsWith(".parquet")) utimesSync(join(spread.folder, key), written, written);
  const later = await testLake({ settings: { lake: spread.folder }, now: () => Date.now() + 2 * DAY });
  expect(await survey(later.lake.table(flights), 0).then(({ dead }) => dead)).toHaveLength(6);
});

test("part of the lake is rebuilt, and files that no run has read are taken in", {
  tags: ["slow"],
}, async () => {
  const [local, spread] = [await copy(NEW_RULES), await copy({ ...NEW_RULES, ...TASK_AN_HOUR })];
  const redo = { from: START + 52 * MINUTE, to: START + HOUR + 20 * MINUTE };
  const unread = [55, 100].map((minute) =>
    snapshot((START + minute * MINUTE) / 1000 + 7, [{}, { track: 400 }]),
  );
  for (const lake of [local, spread]) await lake.add("flights", unread);
  await local.run({ redo });
  await rebuild(spread, redo);
  expect(await spread.contents()).toEqual(await local.contents());
  expect(await spread.run()).toEqual([]);
});

test("a writer that gets past the lock loses nothing, and a new model waits for the next rebuild", {
  tags: ["slow"],
}, async () => {
  const spread = await copy();
  const rival = await testLake({ settings: { lake: spread.folder } });
  const late = snapshot(START / 1000 + 700, [{ icao24: "1a7e00" }]);
  const interruptions: Record<string, () => Promise<unknown>> = {
    "formatted.flights": () => rival.add("flights", [late]).then(() => rival.run({ layers: ["formatted"] })),
    "enriched.flight_features": () => saveForest(rival.lake, fitDefaultForest()),
  };
  const tasks = await rebuild(spread, { from: START, to: START + HOUR }, async ({ table }) => {
    await interruptions[table]?.();
    delete interruptions[table];
  });
  expect(tasksOf(tasks, flights)).toHaveLength(2);
  expect(
    await spread.query(
      "select distinct ml_model_version from enriched.flight_features where ml_model_version >= 0",
    ),
  ).toEqual([{ ml_model_version: 0 }]);
  expect(
    await spread.query("select icao24 from enriched.flights_weather where icao24 = '1a7e00'"),
  ).toHaveLength(1);
  expect((await verify(spread.context, ALL_TIME)).problems).toEqual([]);
});

test.each([
  [{ release: "0.0.1+sql.0" }, /Install the same release/],
  [{ lake: "/no/such/lake" }, /does not see the lake/],
])("an executor refuses a task with %o, and the table stays as it was", async (change, message) => {
  const spread = await copy(NEW_RULES);
  const { version } = await spread.lake.snapshot(flights);
  await expect(rebuild(spread, ALL_TIME, async (task) => Object.assign(task, change))).rejects.toThrow(
    message,
  );
  spread.lake.refresh();
  expect((await spread.lake.snapshot(flights)).version).toBe(version);
});

test.each([
  [["--engine", "spark"], "needs --master"],
  [["--master", "local"], "need --engine spark"],
  [["--engine", "spark", "--master", "local", "--conf", "cores"], "key=value"],
  [["--engine", "spark", "--master", "local"], "spark-submit was not found"],
])("rebuild %j says what is missing", async (flags, message) => {
  const { folder } = await copy();
  const { code, stderr } = await cli().run(["rebuild", "--lake", folder, ...flags], {
    env: { PATH: folder },
  });
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
});
