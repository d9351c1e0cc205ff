import { execFile } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseEnv, promisify } from "node:util";
import { expect, onTestFinished, test, vi } from "vitest";
import { createTopics } from "../../src/cli/handlers/init-kafka.ts";
import { Terminal } from "../../src/cli/terminal.ts";
import * as kafka from "../../src/clients/kafka/topics.ts";
import { loadSettings } from "../../src/jobs/load-settings.ts";
import { packagePath } from "../../src/package-path.ts";
import { cli } from "../support/cli.ts";
import { snapshot } from "../support/feeds.ts";
import { testLake } from "../support/lake.ts";
import { standInSources } from "../support/stand-in-sources.ts";
import { temporaryFolder } from "../support/temporary.ts";

test("creates the lake and a starter config without secrets, and never overwrites it", async () => {
  const { cwd, ok } = cli({
    env: { SKYSAFE_FR24_TOKEN: "hush", SKYSAFE_READSB_URL: "http://ann:hush@127.0.0.1:9" },
  });
  const config = join(cwd, "skysafe.config.json");
  await ok(["init", "--lake", "data/lake"]);
  const starter = readFileSync(config, "utf8");
  expect(JSON.parse(starter)).toMatchObject({ lake: "./data/lake", area: { south: 41.3 } });
  expect(starter).not.toContain("hush");
  expect(existsSync(join(cwd, "data/lake/_skysafe/format.json"))).toBe(true);

  writeFileSync(config, `${starter}\n`);
  const again = JSON.parse((await ok(["init", "--json"])).stdout);
  expect(again).toMatchObject({ lake_created: false, config_created: false });
  expect(readFileSync(config, "utf8")).toBe(`${starter}\n`);
});

/** As cron reads a line: an unescaped % ends the command, and `\%` and `\\` lose their backslash. */
function commandIn(line: string) {
  const command = /^(?:\* ){5}((?:\\.|[^%\n])*)/.exec(line)?.[1] ?? "";
  return command.replace(/\\([%\\])/g, "$1");
}

test("--cron changes nothing, and its line runs silently in a bare environment, whatever the folder's name", {
  tags: ["slow"],
}, async () => {
  const { env, opensky } = await standInSources();
  const cwd = join(temporaryFolder(), `it's 100% "my" $HOME; a\\\\b\\%`);
  const lake = join(temporaryFolder(), "50% lake");
  mkdirSync(cwd);
  const variables = Object.entries({ ...env, SKYSAFE_CACHE_FOLDER: temporaryFolder() });
  writeFileSync(join(cwd, ".env"), variables.map((pair) => pair.join("=")).join("\n"));

  const { stdout, stderr } = await cli({ cwd, env }).ok(["init", "--cron", "--lake", lake]);
  expect(stdout).toMatch(/^[^\n]+\n$/);
  expect(stderr).toMatch(/cron will not see this shell's AWS_ACCESS_KEY_ID/);
  expect(stderr).not.toMatch(/SKYSAFE_|test-secret/);
  expect([readdirSync(cwd), existsSync(lake)]).toEqual([[".env"], false]);

  const tick = await promisify(execFile)("/bin/sh", ["-c", commandIn(stdout)], { cwd: "/", env: {} });
  expect(tick).toEqual({ stdout: "", stderr: "" });
  expect(opensky.requests).toHaveLength(1);
  expect(await cli().sql("select count(*) as n from usage.dashboard", "--lake", lake)).toEqual([{ n: 2 }]);
});

test("--kibana and --kafka name the setting that they lack", { tags: ["slow"] }, async () => {
  const { run } = cli();
  for (const [flag, variable] of [
    ["--kibana", "SKYSAFE_KIBANA_URL"],
    ["--kafka", "SKYSAFE_KAFKA_BROKERS"],
  ]) {
    expect(await run(["init", flag])).toMatchObject({ code: 2, stderr: expect.stringContaining(variable) });
  }
});

test("--kafka with --json prints the topics as one document", async () => {
  const topics = [{ topic: "flights", partitions: 3, created: true }];
  const ensureTopics = vi.spyOn(kafka, "ensureTopics").mockResolvedValue(topics);
  onTestFinished(() => ensureTopics.mockRestore());
  const printed: unknown[] = [];
  const terminal = new Terminal({ json: true });
  terminal.print = (text) => void printed.push(JSON.parse(text));
  await createTopics({ ...(await testLake()).context, terminal });
  expect(printed).toEqual([{ kafka: { topics } }]);
});

test("every variable in .env.example is a setting, with a valid value", () => {
  const example = readFileSync(packagePath(".env.example"), "utf8");
  const env = parseEnv(example.replace(/^# (?=\w+=)/gm, ""));
  const warnings: string[] = [];
  const log = { info() {}, progress() {}, warn: (message: string) => void warnings.push(message) };
  expect(loadSettings({ env, folder: temporaryFolder(), log }).lake).toBe("s3://skysafe/lake");
  expect(warnings).toEqual([]);
});

test("--around an airport is all that a first run needs to score the aircraft there", {
  tags: ["slow"],
}, async () => {
  const { env, opensky, meteo } = await standInSources();
  const overNewYork = [
    { latitude: 40.64, longitude: -73.77 },
    { latitude: 42, longitude: -72 },
  ];
  opensky.always(() => ({ json: snapshot(Math.floor(Date.now() / 1000), overNewYork) }));
  const { ok, sql } = cli({ env });
  expect((await ok(["init", "--around", "jfk"])).stdout).toMatch(/written agreement.*too slow for tracks/s);
  await ok(["run"]);
  expect(String(opensky.requests[0].query)).toMatch(
    /^lamin=38\.8\d?&lomin=-76\.1\d?&lamax=42\.4\d?&lomax=-71\.4/,
  );
  expect(meteo.requests[0].query.get("latitude")?.split(",").length).toBeLessThanOrEqual(80);
  expect(
    await sql("select weather_source, risk_category, dist_km < 40 as near from dashboard order by icao24"),
  ).toEqual([
    { weather_source: "metar", risk_category: "LOW", near: true },
    { weather_source: "forecast", risk_category: "LOW", near: true },
  ]);
});

test("an area changes only that in an existing config, and a bad one changes nothing", async () => {
  const { cwd, ok, run } = cli();
  const config = join(cwd, "skysafe.config.json");
  for (const flags of [
    ["--around", "Q9QQ"],
    ["--area", "50,40,0,1"],
    ["--radius", "50"],
    ["--world", "--cron"],
  ])
    expect((await run(["init", ...flags])).code).toBe(2);
  expect(readdirSync(cwd)).toEqual([]);

  writeFileSync(config, '{"sigmet": {"us": false}, "area": {"world": true}}');
  await ok(["init", "--area", "-35,-33,150,152"]);
  expect(JSON.parse(readFileSync(config, "utf8"))).toEqual({
    sigmet: { us: false },
    area: { south: -35, north: -33, west: 150, east: 152, world: false },
  });
});
