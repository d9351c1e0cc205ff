import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { withLock } from "../../src/lake/lock.ts";
import { cli } from "../support/cli.ts";
import { currentWeather, NOON, snapshot } from "../support/feeds.ts";
import { testLake } from "../support/lake.ts";
import { temporaryFolder } from "../support/temporary.ts";

const reply = (seconds: number) => JSON.stringify(snapshot(NOON + seconds, [{}, { latitude: null }]));

test("ingest takes folders, gzip and stdin; refuses bad files by name; and stores the good ones beside them", {
  tags: ["slow"],
}, async () => {
  const { run, ok, sql, cwd } = cli();
  mkdirSync(join(cwd, "dumps/more"), { recursive: true });
  const files = {
    "a.json": reply(0),
    "copy.json": reply(0),
    "empty-sky.json": '{"time": 1, "states": null}',
    "more/b.jsonl.gz": gzipSync(`${reply(60)}\n${reply(120)}\n`),
    "page.json": "<html><body>502 Bad Gateway</body></html>",
    "weather.json": JSON.stringify(currentWeather(NOON)),
    ".DS_Store": "hidden",
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, "dumps", name), content);

  const { code, stdout, stderr } = await run(["ingest", "flights", "dumps", "nowhere.json", "-"], {
    input: reply(180),
  });
  expect(code).toBe(2);
  expect(stdout).toMatch(/stored 4 files with 8 records, 1 already there, 3 refused/);
  expect(
    stderr
      .trim()
      .split("\n")
      .map((line) => line.split(": ")[1]),
  ).toEqual(["dumps/page.json", "dumps/weather.json", "nowhere.json"]);
  expect((await ok(["run", "--offline"])).stdout).toMatch(
    /formatted.flights +read 8, wrote 4, rejected 4, duplicates 0 in /,
  );

  const [{ path }] = await sql("select path from raw.files where origin = 'b.jsonl.gz'");
  expect(path).toMatch(/^raw\/opensky\/flights\/date=2026-03-02\/hour=12\/[0-9a-f]{64}\.jsonl\.gz$/);
  expect(readFileSync(join(cwd, "lake", path))).toEqual(files["more/b.jsonl.gz"]);
});

test("a file from the future is pointed out, and can be withdrawn with all that it gave", {
  tags: ["slow"],
}, async () => {
  const { ok, run, sql } = cli();
  const mistyped = { input: reply(36 * 365 * 86_400) };
  await ok(["ingest", "flights", "-"], { input: reply(0) });
  expect((await ok(["ingest", "flights", "-"], mistyped)).stderr).toContain("run into the future");
  await ok(["run", "--offline"]);
  expect(await sql("select distinct reason from rejected where year(data_time) > 2026")).toContainEqual({
    reason: "time in the future",
  });
  await ok(["ingest", "flights", "-", "--withdraw"], mistyped);
  expect((await run(["ingest", "flights", "-", "--withdraw"], mistyped)).code).toBe(2);
  await ok(["run", "--offline"]);
  expect(
    await sql(
      "select year(observation_time) as year from dashboard union all select year(data_time) from rejected",
    ),
  ).toEqual([{ year: 2026 }, { year: 2026 }]);
  await ok(["verify"]);
});

test("ingest --dry-run shows the rows and stores nothing", async () => {
  const { ok, cwd } = cli();
  const { files } = JSON.parse(
    (await ok(["ingest", "flights", "-", "--dry-run", "--json"], { input: reply(0) })).stdout,
  );
  expect(files).toMatchObject([
    {
      table: "formatted.flights",
      records: 2,
      rows: [{ callsign: "TST1", reason: null }, { reason: "no position" }],
    },
  ]);
  expect(existsSync(join(cwd, "lake"))).toBe(false);
});

test("each layer command does its own layer, and an idle run writes and prints nothing", {
  tags: ["slow"],
}, async () => {
  const { ok, cwd } = cli();
  await ok(["ingest", "flights", "-"], { input: reply(0) });
  for (const [command, layer] of [
    ["format", "formatted"],
    ["enrich", "enriched"],
    ["publish", "usage"],
  ]) {
    const { steps } = JSON.parse((await ok([command, "--json"])).stdout);
    const layers = steps.map(({ table }) => table.split(".")[0].replace("work", "enriched"));
    expect([...new Set(layers)]).toEqual([layer]);
  }
  const listing = () => readdirSync(join(cwd, "lake"), { recursive: true }).sort();
  const before = listing();
  expect(await ok(["run", "--offline", "--quiet"])).toMatchObject({ stdout: "", stderr: "" });
  expect(listing()).toEqual(before);
});

test("rows do not depend on the zone, the locale, the working folder or the characters in a path", {
  tags: ["slow"],
}, async () => {
  const places = [
    { lake: "lake", env: { TZ: "UTC", LC_ALL: "C" } },
    {
      lake: `it's a "lake" [1]*? {x} %20 $range_start é/date=1999-01-01/hour=07`,
      env: { TZ: "Pacific/Chatham", LC_ALL: "th_TH.UTF-8" },
    },
  ];
  const [plain, odd] = await Promise.all(
    places.map(async ({ lake, env }) => {
      const folder = join(temporaryFolder(), lake);
      const { ok } = cli({ env });
      const inLake = (args: string[], input?: string) =>
        ok([...args, "--lake", folder], { input, cwd: temporaryFolder() });
      const weather = { ...currentWeather(0), current: { time: "2026-03-02T11:45", cloud_cover: 99 } };
      await inLake(["ingest", "weather", "-"], JSON.stringify(weather));
      await inLake(["ingest", "flights", "-"], `${reply(0)}\n${reply(3600)}`);
      for (const command of [["run", "--offline"], ["maintain"], ["verify"]]) await inLake(command);
      const query = `select f.* exclude (extracted_at), risk_score, observation_time::date as day, year(observation_time) as year
        from flight_features f join flights_weather using (icao24, observation_time) order by observation_time`;
      return JSON.parse((await inLake(["sql", "--json", query])).stdout);
    }),
  );
  expect(odd).toEqual(plain);
  expect(plain).toMatchObject([{ hour: 12, risk_score: 10, year: 2026 }, { hour: 13 }]);
});

test("a lake of a newer format is refused, untouched", async () => {
  const { run, cwd } = cli();
  mkdirSync(join(cwd, "lake/_skysafe"), { recursive: true });
  writeFileSync(join(cwd, "lake/_skysafe/format.json"), '{"format_version": 99}');
  expect(await run(["ingest", "flights", "-"], { input: reply(0) })).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/format version 99.*Upgrade/),
  });
  expect(readdirSync(join(cwd, "lake"))).toEqual(["_skysafe"]);
});

test("an overlapping run exits 75", async () => {
  const { lake, add, folder } = await testLake();
  await add("flights", [reply(0)]);
  const result = await withLock(lake, () => cli().run(["run", "--offline", "--lake", folder]));
  expect(result).toMatchObject({ code: 75, stderr: expect.stringContaining("is busy") });
});

test("status exits 1 when stale, in each of its formats", { tags: ["slow"] }, async () => {
  const { add, run: update, folder } = await testLake();
  await add("flights", [snapshot(Math.floor(Date.now() / 1000) - 3600, [{}])]).then(() => update());
  const { run } = cli({ env: { SKYSAFE_LAKE: folder } });
  const [table, json, metrics] = await Promise.all([
    run(["status"]),
    run(["status", "--json", "--stale-after", "1d"]),
    run(["status", "--format", "prometheus"]),
  ]);
  expect(table).toMatchObject({ code: 1, stderr: expect.stringContaining("stale") });
  expect([json.code, JSON.parse(json.stdout).healthy]).toEqual([0, true]);
  expect(metrics.stdout).toContain("\nskysafe_stale 1\n");
  expect(metrics.stdout).toContain('\nskysafe_table_rows{table="formatted.flights"} 1\n');
});

test.each([
  [["fly"], /unknown command/],
  [["ingest", "boats", "x"], /Allowed choices are flights/],
  [["rebuild", "--from", "2026-02-30"], /not a time/],
  [["rebuild", "--from", "2026-02-02", "--to", "2026-02-01"], /earlier/],
  [["sql", "select 1", "--output", "x.ods"], /No format goes with/],
  [["sql", "selec 1"], /syntax error/],
  [["tables", "--lake", "gs://bucket"], /folder or s3:/],
])("bad usage exits 2: %j", async (args, message) => {
  expect(await cli().run(args)).toMatchObject({
    code: 2,
    stdout: "",
    stderr: expect.stringMatching(message),
  });
});

test("the demo says that it is simulated, shows the riskiest flights, and stays out of real lakes", {
  tags: ["slow"],
}, async () => {
  const { ok, run, sql, cwd } = cli({ env: { SKYSAFE_LAKE: "real" } });
  expect((await ok(["demo"])).stdout).toMatch(/simulated[\s\S]*riskiest flights[\s\S]*HIGH[\s\S]*Try next/);
  expect(existsSync(join(cwd, "real"))).toBe(false);
  expect(
    await sql("select count(distinct risk_category) as kinds from usage.dashboard", "--lake", "lake/demo"),
  ).toEqual([{ kinds: 3 }]);
  await ok(["ingest", "flights", "-"], { input: reply(0) });
  expect(await run(["demo", "--lake", "real"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("data of its own"),
  });
});
