import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { arrivalsAt } from "../../../src/engine/raw/arrivals.ts";
import { rawFiles } from "../../../src/engine/raw/raw-files.ts";
import { withdraw } from "../../../src/engine/raw/withdraw.ts";
import { run } from "../../../src/jobs/run.ts";
import { maintain } from "../../../src/jobs/upkeep/maintain.ts";
import { applyRetention } from "../../../src/jobs/upkeep/retention.ts";
import { status } from "../../../src/jobs/upkeep/status.ts";
import { verify } from "../../../src/jobs/upkeep/verify.ts";
import { ALL_TIME } from "../../../src/lake/range.ts";
import { FolderStore } from "../../../src/lake/store/folder-store.ts";
import { flights } from "../../../src/subjects/formatted.ts";
import { DAY, HOUR } from "../../../src/time.ts";
import { cli } from "../../support/cli.ts";
import { currentWeather, NOON, snapshot } from "../../support/feeds.ts";
import { bytesOf, type TestLakeOptions, testLake } from "../../support/lake.ts";
import { smallCatalogue } from "../../support/small-catalogue.ts";
import { temporaryFolder } from "../../support/temporary.ts";
import { watchedStore } from "../../support/watched-store.ts";

const poll = (minute: number) => snapshot(NOON + 60 * minute, [{ longitude: 2 + 0.18 * (minute % 100) }]);

/** Opens a folder as a new process would. */
async function open(folder = temporaryFolder(), { settings, ...options }: TestLakeOptions = {}) {
  const lake = await testLake({
    catalogue: smallCatalogue,
    ...options,
    settings: { lake: folder, ...settings },
  });
  const tick = async (...minutes: number[]) => {
    await lake.add("flights", minutes.map(poll));
    return (await run(lake.context, { command: "run", keepsUp: true })).errors;
  };
  const minutes = async (table = "enriched.track_points") =>
    (
      await lake.query(
        `select (epoch(observation_time)::bigint - ${NOON}) // 60 as minute from ${table} order by 1`,
      )
    ).map(({ minute }) => minute);
  const problems = async () => (await status(lake.context, Number.POSITIVE_INFINITY)).problems;
  return { ...lake, tick, minutes, problems };
}

const pathsIn = (folder: string, pattern: RegExp) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((key) => pattern.test(key))
    .map((key) => join(folder, key));

describe("the log is the only truth", () => {
  test.each([
    ["empty hints", /_skysafe_head$|_last_checkpoint$/, ""],
    ["a damaged checkpoint", /_skysafe_head$|\d\.checkpoint\.parquet$/, "damaged"],
  ])(
    "%s on a trimmed log restart no table, and upkeep then deletes no live file",
    async (_, pattern, left) => {
      const settings = { "maintain.keep_log": "0s" };
      const before = await open(undefined, { settings });
      for (const minute of [0, 1]) await before.tick(minute);
      await maintain(before.context, { grace: 0, dryRun: false });
      expect(pathsIn(before.folder, /flights\/_delta_log\/0{20}\.json/)).toEqual([]);
      for (const path of pathsIn(before.folder, pattern)) writeFileSync(path, left);

      const after = await open(before.folder, { settings });
      expect(await after.tick(2)).toEqual([]);
      await maintain(after.context, { grace: 0, dryRun: false });
      expect(await after.minutes()).toEqual([0, 1, 2]);
      expect((await verify(after.context, ALL_TIME)).problems).toEqual([]);
    },
  );

  test("a table that is restored alone reuses version numbers, and its readers skip nothing", {
    tags: ["slow"],
  }, async () => {
    const [before, backup] = [await open(), temporaryFolder()];
    await before.tick(0);
    cpSync(join(before.folder, "formatted"), backup, { recursive: true });
    await before.tick(1);
    rmSync(join(before.folder, "formatted"), { recursive: true });
    cpSync(backup, join(before.folder, "formatted"), { recursive: true });
    const after = await open(before.folder);
    expect(await after.tick(2)).toEqual([]);
    expect(await after.minutes()).toEqual([0, 1, 2]);
  });

  test.each([
    ["its version is used again", ({ tick }) => tick(0, 2)],
    ["upkeep", ({ context }) => maintain(context, { grace: 0, dryRun: false })],
  ])("an ingest that the log has lost is still reported after %s, until it is repeated", async (_, goOn) => {
    const before = await open();
    await before.tick(0);
    await before.add("flights", [poll(1)]);
    const log = join(before.folder, "raw/sky_safe/files/_delta_log");
    rmSync(
      pathsIn(log, /\.json$/)
        .sort()
        .at(-1),
    );
    const lost = expect.stringContaining("raw.files has lost its last changes");

    const after = await open(before.folder);
    expect(await after.problems()).toEqual([lost]);
    await goOn(after);
    expect(await (await open(before.folder)).problems()).toEqual([lost]);
    expect((await verify(after.context, ALL_TIME)).problems).toEqual([lost]);

    await after.tick(1, 2);
    for (const name of ["_skysafe_head", "_skysafe_lost"]) rmSync(join(log, name));
    const mended = await open(before.folder);
    expect([await mended.minutes(), await mended.problems()]).toEqual([[0, 1, 2], []]);
  });

  test("a table that another program has moved to a newer protocol is not written", async () => {
    const before = await open();
    await before.tick(0);
    const next = String((await before.lake.snapshot(flights)).version + 1).padStart(20, "0");
    const protocol = { minReaderVersion: 1, minWriterVersion: 7, writerFeatures: ["rowTracking"] };
    writeFileSync(join(before.folder, flights.path, `_delta_log/${next}.json`), JSON.stringify({ protocol }));
    const after = await open(before.folder);
    expect(await after.tick(1)).toEqual([expect.stringMatching(/formatted\.flights.*writer version 7/s)]);
    expect(await after.minutes("formatted.flights")).toEqual([0]);
  });
});

describe("a raw file that is damaged before it is formatted", async () => {
  async function damaged() {
    const before = await open();
    await before.tick(0);
    const known = pathsIn(before.folder, /[0-9a-f]{64}/);
    await before.add("flights", [poll(1)]);
    const [path] = pathsIn(before.folder, /[0-9a-f]{64}/).filter((each) => !known.includes(each));
    writeFileSync(path, readFileSync(path).subarray(0, 20));
    const lake = await open(before.folder);
    expect(await lake.tick(2)).toEqual([expect.stringContaining("is set aside")]);
    expect(await lake.tick(3)).toEqual([]);
    expect(await lake.minutes()).toEqual([0, 2, 3]);
    expect(await lake.problems()).toEqual([expect.stringContaining("is set aside")]);
    return lake;
  }

  test("is set aside while later files go on, and its original repairs it", { tags: ["slow"] }, async () => {
    const { tick, minutes, problems } = await damaged();
    await tick(1);
    expect([await minutes(), await problems()]).toEqual([[0, 1, 2, 3], []]);
  });

  test("can be withdrawn by the id that status gives", { tags: ["slow"] }, async () => {
    const { context, tick, problems } = await damaged();
    const [, id] = /ingest flights (\w+) --withdraw/.exec((await problems())[0]);
    await withdraw(context, "flights", (await arrivalsAt([id], {}))[0]);
    expect([await tick(4), await problems()]).toEqual([[], []]);
  });
});

test("rows that a late file put among expired ones are out of date once it is withdrawn", async () => {
  const { context, tick, minutes } = await open(undefined, {
    now: () => NOON * 1000 + 10 * DAY,
    settings: { "retention.flights": "2d" },
  });
  await tick(50, 9 * 1440);
  await maintain(context, { grace: 0, dryRun: false });
  await tick(10);
  await withdraw(context, "flights", { name: "late", options: {}, content: bytesOf(poll(10)) });
  await tick();
  expect(await minutes()).toEqual([10, 9 * 1440]);
  const { outdated } = await status(context, Number.POSITIVE_INFINITY);
  expect(outdated).toContainEqual(expect.objectContaining({ table: "enriched.track_points", isStuck: true }));
});

test("an expired file that comes back under a slow clock is not rejected as being from the future", async () => {
  let now = NOON * 1000 + 10 * DAY;
  const { context, tick, minutes, query } = await open(undefined, {
    now: () => now,
    settings: { "retention.raw": "2d" },
  });
  await tick(0);
  await maintain(context, { grace: 0, dryRun: false });
  expect(await query("select is_expired from raw.files")).toEqual([{ is_expired: true }]);
  now -= 400 * DAY;
  await tick(0);
  expect(await query("select is_expired from raw.files")).toEqual([{ is_expired: false }]);
  expect([await minutes(), await query("select reason from formatted.rejected")]).toEqual([[0], []]);
});

test("retention that is killed between a file's rejects and its entry leaves no record unexplained", async () => {
  const folder = temporaryFolder();
  const options = { now: () => NOON * 1000 + 10 * DAY, settings: { "retention.flights": "2d" } };
  const before = await open(folder, options);
  await before.add("flights", [snapshot(NOON, [{}, { latitude: null }])]);
  await before.run();
  let isDead = false;
  const { store } = watchedStore(new FolderStore(folder), ({ method, key }) => {
    if (isDead) return "before";
    isDead = method === "create" && key.includes("/rejected/");
    return undefined;
  });
  const killed = await open(folder, { ...options, store });
  await expect(
    applyRetention(killed.context, rawFiles, { now: options.now(), dryRun: false, isThorough: true }),
  ).rejects.toThrow("injected");

  const after = await open(folder, options);
  expect(
    await after.query("select is_expired, (select count(*) from rejected) as rejects from raw.files"),
  ).toEqual([{ is_expired: false, rejects: 0 }]);
  expect((await verify(after.context, ALL_TIME)).problems).toEqual([]);
});

describe("a run looks after the lake", () => {
  const DAYS = 1440;

  test("it removes dead files when due, and no data unless a setting says so", {
    tags: ["slow"],
  }, async () => {
    let now = NOON * 1000 + HOUR;
    const { tick, minutes, folder } = await open(undefined, { now: () => now });
    const files = () => pathsIn(folder, /^formatted\/opensky.*hour=12.*parquet$/).length;
    for (const minute of [0, 1, 2, 60]) await tick(minute);
    now += 6 * DAY;
    await tick(61);
    expect(files()).toBe(4);
    now += 400 * DAY;
    await tick(62);
    expect(files()).toBe(1);
    expect(await minutes("formatted.flights")).toEqual([0, 1, 2, 60, 61, 62]);
  });

  test("its retention goes by the data, so a clock that jumps ahead expires nothing, and stops nothing afterwards", async () => {
    let now = NOON * 1000 + HOUR;
    const { tick, minutes } = await open(undefined, {
      now: () => now,
      settings: { "retention.flights": "5d" },
    });
    await tick(0);
    now += 400 * DAY;
    await tick(1);
    expect(await minutes("formatted.flights")).toEqual([0, 1]);
    now = NOON * 1000 + 10 * DAY;
    await tick(10 * DAYS);
    expect([await minutes("formatted.flights"), await minutes()]).toEqual([[10 * DAYS], [10 * DAYS]]);
  });

  test("one dataset's retention holds in every layer, and spares the others", {
    tags: ["slow"],
  }, async () => {
    const { add, run, context, query } = await testLake({
      now: () => NOON * 1000 + 10 * DAY,
      settings: { "retention.flights": "5d" },
    });
    await add("weather", [currentWeather(NOON)]);
    await add("flights", [snapshot(NOON, [{}, { latitude: null }]), poll(10 * DAYS)]);
    await run();
    await maintain(context, { grace: 0, dryRun: false });
    const tables = [
      "formatted.flights",
      "flights_weather",
      "flight_windows",
      "legs",
      "formatted.weather",
      "rejected",
    ];
    const [counts] = await query(
      `select [${tables.map((table) => `(select count(*) from ${table})`)}] as rows`,
    );
    expect(counts.rows).toEqual([1, 1, 1, 1, 1, 0]);
    expect(await query("select dataset from raw.files where is_expired")).toEqual([{ dataset: "flights" }]);
  });

  test("under --quiet, a busy lake prints nothing, and a warning is kept for status", {
    tags: ["slow"],
  }, async () => {
    const { cwd, ok, run } = cli();
    const twins = snapshot(NOON, [{}, { icao24: "abc001", latitude: 40 }]);
    await ok(["ingest", "flights", "-"], { input: JSON.stringify(twins) });
    const lock = join(cwd, "lake/_skysafe/lock");
    writeFileSync(lock, JSON.stringify({ host: "elsewhere", pid: 1, since: 0, renewed: Date.now() }));
    expect(await run(["run", "--offline", "--quiet"])).toMatchObject({ code: 75, stdout: "", stderr: "" });
    rmSync(lock);
    expect(await run(["run", "--offline", "--quiet"])).toMatchObject({ code: 0, stdout: "", stderr: "" });
    expect((await run(["status"])).stdout).toMatch(/Warning, .*other values/);
  });
});
