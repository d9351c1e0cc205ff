import { expect, test } from "vitest";
import { cli } from "../../support/cli.ts";
import { standIn } from "../../support/stand-in.ts";
import { ERROR_PAGE, standInSources } from "../../support/stand-in-sources.ts";
import { everythingIn } from "./support.ts";

async function liveCli(env: Record<string, string> = {}) {
  const servers = await standInSources();
  return { ...servers, ...cli({ env: { ...servers.env, ...env } }) };
}

test("a failing source shows in the exit code and in status, and stops nothing else", {
  tags: ["slow"],
}, async () => {
  const live = await liveCli({
    SKYSAFE_OPENSKY_CLIENT_ID: "ann",
    SKYSAFE_OPENSKY_CLIENT_SECRET: "hush-hush",
    SKYSAFE_OPEN_METEO_API_KEY: "hush-key",
  });
  live.meteo.next({ status: 400, json: { error: true, reason: "The key hush-key is invalid" } });
  const run = await live.run(["run", "--quiet"]);
  expect(run).toMatchObject({
    code: 1,
    stdout: "",
    stderr: expect.stringMatching(/^error: open_meteo: .*is invalid/),
  });
  const status = await live.run(["status", "--json"]);
  const { sources, tables } = JSON.parse(status.stdout);
  expect(sources.filter(({ error }) => error).map(({ source }) => source)).toEqual(["open_meteo"]);
  expect(tables.find(({ name }) => name === "usage.dashboard").rows).toBe(2);
  expect(status.code).not.toBe(0);
  expect(run.stderr + status.stdout + everythingIn(live.cwd)).not.toMatch(/hush|issued-token/);

  expect(await live.run(["run", "--quiet"])).toMatchObject({ code: 0, stdout: "", stderr: "" });
  expect(live.login.requests).toHaveLength(1);
});

test("a spent quota exits 75 once; cron is then silent, and nothing is sent", {
  tags: ["slow"],
}, async () => {
  const live = await liveCli({ SKYSAFE_METAR_ENABLED: "false", SKYSAFE_OPEN_METEO_ENABLED: "false" });
  live.opensky.next({ status: 429, headers: { "x-rate-limit-retry-after-seconds": 3600 } });
  expect((await live.run(["run", "--quiet"])).code).toBe(75);
  expect(await live.run(["run", "--quiet"])).toMatchObject({ code: 0, stdout: "", stderr: "" });
  expect((await live.run(["ingest", "flights"])).code).toBe(75);
  expect(live.opensky.requests).toHaveLength(1);
  expect((await live.ok(["ingest", "weather"])).stdout).toMatch(/open_meteo.enabled is false/);
});

test("proxy variables apply to the built command", async () => {
  const proxy = await standIn(ERROR_PAGE);
  const live = await liveCli({ http_proxy: proxy.url });
  expect(await live.run(["ingest", "flights"])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/web page/),
  });
  expect(proxy.requests[0].target).toContain(`${live.opensky.url}/api/states/all`);
  expect(live.opensky.requests).toEqual([]);
});

test("run --every finishes the poll in hand when told to stop", { tags: ["slow"] }, async () => {
  const live = await liveCli({ SKYSAFE_METAR_ENABLED: "false", SKYSAFE_OPEN_METEO_ENABLED: "false" });
  const { child, done } = live.start(["run", "--every", "1s", "--quiet"]);
  live.opensky.next({ json: { time: 1_772_452_800, states: null } }, () => {
    child.kill("SIGTERM");
    return { json: { time: 1_772_452_801, states: null } };
  });
  expect(await done).toMatchObject({ code: 0, stdout: "", stderr: "" });
  expect(await live.sql("select count(*) as n from raw.files")).toEqual([{ n: 2 }]);
  expect(everythingIn(live.cwd)).not.toContain("_skysafe/lock");
});
