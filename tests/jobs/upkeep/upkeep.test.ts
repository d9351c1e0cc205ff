import { cpSync, existsSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { ingest } from "../../../src/engine/raw/ingest.ts";
import { maintain } from "../../../src/jobs/upkeep/maintain.ts";
import { status } from "../../../src/jobs/upkeep/status.ts";
import { verify } from "../../../src/jobs/upkeep/verify.ts";
import { ALL_TIME } from "../../../src/lake/range.ts";
import { Transaction } from "../../../src/lake/transaction.ts";
import { flightsWeather } from "../../../src/subjects/catalogue.ts";
import { flights } from "../../../src/subjects/formatted.ts";
import { DAY, HOUR, MINUTE } from "../../../src/time.ts";
import { currentWeather, NOON, snapshot } from "../../support/feeds.ts";
import { type TestLake, testLake } from "../../support/lake.ts";
import { temporaryFolder } from "../../support/temporary.ts";

const TEN_DAYS_ON = NOON + 10 * 86_400;
const filesIn = (folder: string) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => /\.\w+$|[0-9a-f]{64}$/.test(name))
    .sort();

const original = await testLake({ now: () => TEN_DAYS_ON * 1000 });
await original.add("weather", [currentWeather(NOON)]);
await original
  .add("flights", [snapshot(NOON, [{}, { latitude: null }]), snapshot(NOON + 60, [{}])])
  .then(() => original.run());
await original.add("flights", [snapshot(TEN_DAYS_ON, [{}, { latitude: null }])]).then(() => original.run());
const rows = await original.contents();

/** A copy of that lake, some time after it was written. */
function copy(settings: Record<string, unknown> = {}, later = HOUR) {
  const lake = temporaryFolder();
  cpSync(original.folder, lake, { recursive: true });
  return testLake({ settings: { lake, ...settings }, now: () => TEN_DAYS_ON * 1000 + later });
}

describe("maintain", () => {
  test("removes replaced files only after the grace period, and --dry-run removes nothing", {
    tags: ["slow"],
  }, async () => {
    const { context, folder, contents } = await copy();
    const dead = async (grace: number, dryRun: boolean) =>
      (await maintain(context, { grace, dryRun })).reduce((sum, each) => sum + each.deadFiles, 0);
    const before = filesIn(folder);
    const due = await dead(MINUTE, true);
    expect(due).toBeGreaterThan(0);
    expect(filesIn(folder)).toEqual(before);
    expect([await dead(DAY, false), await dead(MINUTE, false), await dead(MINUTE, false)]).toEqual([
      0,
      due,
      0,
    ]);
    expect(await contents()).toEqual(rows);
  });

  test("frees a disk that has no room for its lock", async () => {
    const { context, lake, contents } = await copy();
    const due = (await maintain(context, { grace: 0, dryRun: true })).map((each) => each.deadFiles);
    const deleted = vi.spyOn(lake.store, "delete");
    const create = lake.store.create.bind(lake.store);
    vi.spyOn(lake.store, "create").mockImplementation(async (...args) => {
      if (deleted.mock.calls.length > 0) return create(...args);
      throw Object.assign(new Error("no space left on device"), { code: "ENOSPC" });
    });
    expect((await maintain(context, { grace: 0, dryRun: false })).map((each) => each.deadFiles)).toEqual(due);
    expect(await contents()).toEqual(rows);
  });

  test("spares a file that a writer may be about to commit", async () => {
    const { context, folder } = await copy();
    const [young, old] = ["young", "old"].map((name) => join(folder, flights.path, `${name}.parquet`));
    for (const [file, age] of [
      [young, 60],
      [old, 2 * 86_400],
    ] as const) {
      writeFileSync(file, "");
      utimesSync(file, TEN_DAYS_ON - age, TEN_DAYS_ON - age);
    }
    await maintain(context, { grace: 0, dryRun: false });
    expect([existsSync(young), existsSync(old)]).toEqual([true, false]);
  });

  test("trims logs, and the lake goes on", { tags: ["slow"] }, async () => {
    const { context, folder, add, run, query } = await copy({}, 40 * DAY);
    await maintain(context, { grace: DAY, dryRun: false });
    expect(filesIn(join(folder, flights.path, "_delta_log"))).toEqual([
      "00000000000000000002.checkpoint.parquet",
      "00000000000000000002.json",
    ]);
    await add("flights", [snapshot(TEN_DAYS_ON + 60, [{}])]).then(() => run());
    expect(await query("select count(*) as rows from enriched.flights_weather")).toEqual([{ rows: 4 }]);
    expect((await verify(context, ALL_TIME)).problems).toEqual([]);
  });
});

describe("retention", () => {
  test("expiring raw never empties the later layers, not even on rebuild", { tags: ["slow"] }, async () => {
    const { context, folder, run, add, query, contents } = await copy({ "retention.raw": "5d" });
    await maintain(context, { grace: DAY, dryRun: false });
    expect(filesIn(join(folder, "raw/opensky"))).toHaveLength(1);
    expect(
      await query("select count(*) filter (is_expired) as expired, count(*) as listed from raw.files"),
    ).toEqual([{ expired: 3, listed: 4 }]);
    await run({ redo: ALL_TIME });
    expect(await contents()).toEqual(rows);
    expect((await verify(context, ALL_TIME)).problems).toEqual([]);

    expect(await add("flights", [snapshot(NOON, [{}, { latitude: null }])])).toMatchObject([
      { outcome: "stored" },
    ]);
    await run({ redo: ALL_TIME });
    expect(await contents()).toEqual(rows);
    expect((await verify(context, ALL_TIME)).problems).toEqual([]);
  });

  test("expiring formatted leaves enriched as it is, and still takes in old files that are new to it", {
    tags: ["slow"],
  }, async () => {
    const { context, run, add, query, contents } = await copy({
      "retention.raw": "5d",
      "retention.formatted": "5d",
    });
    await maintain(context, { grace: DAY, dryRun: false });
    await run({ redo: ALL_TIME });
    const after = await contents();
    expect(after[flights.name]).toHaveLength(1);
    expect(after[flightsWeather.name]).toEqual(rows[flightsWeather.name]);
    expect((await verify(context, ALL_TIME)).problems).toEqual([]);
    await add("flights", [snapshot(NOON - 86_400, [{}])]).then(() => run());
    expect(await query("select count(*) as rows from enriched.flights_weather")).toEqual([{ rows: 4 }]);
  });
});

describe("expired input", () => {
  const expired = async (settings: Record<string, string>) => {
    const lake = await copy(settings);
    await maintain(lake.context, { grace: DAY, dryRun: false });
    return lake;
  };
  const OLD_TIMES =
    "select strftime(observation_time, '%M:%S') as at from enriched.flights_weather where day(observation_time) = 2 order by 1";

  test("late data on both sides of sealed rows leaves them in place", { tags: ["slow"] }, async () => {
    const { add, run, query } = await expired({ "retention.formatted": "5d" });
    await add("flights", [snapshot(NOON - 600, [{}]), snapshot(NOON + 600, [{}])]).then(() => run());
    expect((await query(OLD_TIMES)).map((row) => row.at)).toEqual(["00:00", "01:00", "10:00", "50:00"]);
  });

  test("a formatted table that is deleted and made again does not empty the layers after it", {
    tags: ["slow"],
  }, async () => {
    const { folder, lake, run, query } = await expired({ "retention.raw": "5d" });
    rmSync(join(folder, flights.path), { recursive: true });
    lake.refresh();
    await run().then(() => run({ redo: ALL_TIME }));
    expect(await query(OLD_TIMES)).toHaveLength(2);
  });

  test("a rebuild that brings expired rows back scores them again", { tags: ["slow"] }, async () => {
    const { add, run, query } = await expired({ "retention.formatted": "5d", "retention.enriched": "9d" });
    await add("weather", [currentWeather(NOON + 60, { weather_code: 95 })]).then(() =>
      run({ redo: ALL_TIME }),
    );
    await add("weather", [currentWeather(NOON, { weather_code: 95 })], { at: NOON * 1000 + 1 }).then(() =>
      run(),
    );
    expect(
      await query("select risk_score from enriched.flights_weather where day(observation_time) = 2"),
    ).toEqual([{ risk_score: 40 }, { risk_score: 40 }]);
  });

  test("a very short retention keeps what new data needs", { tags: ["slow"] }, async () => {
    const { add, run, query } = await expired({ "retention.formatted": "60s" });
    await add("weather", [currentWeather(TEN_DAYS_ON, { weather_code: 95 })]);
    await add("flights", [snapshot(TEN_DAYS_ON + 60, [{}])]).then(() => run());
    expect(
      await query("select risk_score from enriched.flights_weather where day(observation_time) = 12"),
    ).toEqual([{ risk_score: 40 }, { risk_score: 40 }]);
  });

  test("a feed that gives the same bytes twice is listed twice, and its object stays while either needs it", {
    tags: ["slow"],
  }, async () => {
    const { context, run, query } = await testLake({
      settings: { "retention.raw": "1h" },
      now: () => NOON * 1000 + HOUR + 30_000,
    });
    const content = Buffer.from(JSON.stringify(snapshot(NOON, [{}, { latitude: null }]).states));
    for (const at of [NOON * 1000, NOON * 1000 + MINUTE])
      await ingest(context, "flights", [{ name: "live", options: { at }, content }], { live: true });
    await run();
    expect(await verify(context, ALL_TIME)).toMatchObject({
      problems: [],
      accounts: [{ formatted: 2, rejected: 2 }],
    });
    await maintain(context, { grace: DAY, dryRun: false });
    expect(await query("select is_expired from raw.files order by data_from")).toEqual([
      { is_expired: true },
      { is_expired: false },
    ]);
    expect((await verify(context, ALL_TIME)).problems).toEqual([]);
  });
});

describe("verify", () => {
  const first = (folder: string, path: string, ending: RegExp) =>
    join(folder, path, filesIn(join(folder, path)).find((name) => ending.test(name)) as string);
  const live = async ({ lake, folder }: TestLake, table = flights) =>
    join(folder, table.path, (await (await lake.snapshot(table)).files())[0].path);
  const rewrite =
    (table: typeof flights | typeof flightsWeather, query: string) =>
    async ({ lake }: TestLake) => {
      const transaction = await Transaction.begin(lake.table(table));
      await lake.withWorkspace((workspace) =>
        workspace.mount(transaction).then(() => transaction.replace(workspace, ALL_TIME, query)),
      );
      await transaction.commit({ operation: "WRITE" });
    };

  const repairable: [string, (lake: TestLake) => unknown, RegExp][] = [
    ["a missing data file", async (lake) => rmSync(await live(lake)), /\.parquet is missing/],
    [
      "a cut data file",
      async (lake) => writeFileSync(await live(lake, flightsWeather as never), "PAR1"),
      /\.parquet cannot be read/,
    ],
    ["a lost row", rewrite(flights, "from formatted.flights limit 2"), /lacks 1 raw record/],
    [
      "a doubled row",
      rewrite(flights, "from formatted.flights union all (from formatted.flights limit 1)"),
      /1 row that no raw record explains/,
    ],
    [
      "a lost enriched row",
      rewrite(flightsWeather, "from enriched.flights_weather limit 2"),
      /has 2 rows, and formatted.flights has 3/,
    ],
    [
      "lost rejects",
      ({ folder }) => rmSync(join(folder, "formatted/sky_safe/rejected"), { recursive: true }),
      /lacks 2 raw records/,
    ],
  ];
  test.each(repairable)("finds %s, which rebuild repairs", { tags: ["slow"] }, async (_, damage, problem) => {
    const lake = await copy();
    await damage(lake);
    expect((await verify(lake.context, ALL_TIME)).problems[0]).toMatch(problem);
    await lake.run({ redo: ALL_TIME });
    expect(await lake.contents()).toEqual(rows);
  });

  test("finds that raw.files is gone, and nothing is written until it is back", async () => {
    const { folder, context, add, run, contents } = await copy();
    rmSync(join(folder, "raw/sky_safe"), { recursive: true });
    expect((await verify(context, ALL_TIME)).problems).toEqual([expect.stringMatching(/files is missing/)]);
    await expect(add("flights", [snapshot(NOON + 5, [{}])])).rejects.toThrow(/files is missing/);
    await expect(run({ redo: ALL_TIME })).rejects.toThrow(/files is missing/);
    expect(await contents()).toEqual(rows);
  });

  test("a raw.files from an older backup stops runs until a rebuild accepts it", {
    tags: ["slow"],
  }, async () => {
    const { folder, add, run, lake, contents } = await copy();
    await add("flights", [snapshot(NOON + 5, [{}])]).then(() => run());
    rmSync(join(folder, "raw"), { recursive: true });
    cpSync(join(original.folder, "raw"), join(folder, "raw"), { recursive: true });
    lake.refresh();
    await expect(run()).rejects.toThrow(/raw.files is older/);
    await run({ redo: ALL_TIME });
    expect(await contents()).toEqual(rows);
  });

  test("finds changed raw bytes, and rebuild refuses to read them", { tags: ["slow"] }, async () => {
    const { folder, context, run, contents } = await copy();
    const object = first(folder, "raw/opensky", /[0-9a-f]{64}/);
    writeFileSync(object, readFileSync(object, "utf8").replace("230", "231"));
    expect((await verify(context, ALL_TIME)).problems).toEqual([
      expect.stringMatching(/has changed since it was stored/),
    ]);
    await expect(run({ redo: ALL_TIME })).rejects.toThrow(/its bytes have changed/);
    expect(await contents()).toEqual(rows);
  });

  test.each([
    ["1.json", /lacks the commit before version 2/],
    ["2.json", /ends at version 1, but version 2 was committed/],
  ])(
    "finds that the commit %s is gone; deleting the table and rebuilding repairs it",
    { tags: ["slow"] },
    async (name, problem) => {
      const { folder, context, run, contents, lake } = await copy();
      rmSync(join(folder, flights.path, "_delta_log", name.padStart(25, "0")));
      expect((await verify(context, ALL_TIME)).problems).toEqual([expect.stringMatching(problem)]);
      rmSync(join(folder, flights.path), { recursive: true });
      lake.refresh();
      await run({ redo: ALL_TIME });
      expect(await contents()).toEqual(rows);
      expect((await verify(context, ALL_TIME)).problems).toEqual([]);
    },
  );
});

test("status shows staleness, rejects and the backlog", async () => {
  const { context, add } = await copy();
  expect(await status(context, 2 * HOUR)).toMatchObject({
    isStale: false,
    problems: [],
    rejected: 2,
    newest: TEN_DAYS_ON * 1000,
  });
  await add("flights", [snapshot(TEN_DAYS_ON + 60, [{}])]);
  const found = await status(context, 30 * MINUTE);
  expect(found.problems).toEqual([expect.stringMatching(/stale: 60 min old/)]);
  expect(found.tables.filter((table) => table.backlog > 0)).toMatchObject([
    { name: flights.name, backlog: 1 },
    { name: "work.feed_minutes", backlog: 1 },
  ]);
});
