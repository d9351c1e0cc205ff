import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { feedElasticsearch } from "../../src/jobs/publish/elasticsearch.ts";
import { cli } from "../support/cli.ts";
import { type Aircraft, currentWeather, NOON, snapshot } from "../support/feeds.ts";
import { testLake } from "../support/lake.ts";
import { type SearchServer, startOpenSearch } from "./support/opensearch.ts";

const PARIS = { icao24: "aaa001", latitude: 48.9, longitude: 2.4 };
const NICE = { icao24: "aaa002", latitude: 43.7, longitude: 7.2 };
const PERTH = { icao24: "aaa003", latitude: -31.9, longitude: 115.9 };

let server: SearchServer;
beforeAll(async () => {
  server = await startOpenSearch();
});
afterAll(() => server?.stop());

async function call(method: string, path: string, body?: object) {
  const headers = { "content-type": "application/json" };
  const reply = await fetch(`${server.url}/${path}`, { method, headers, body: JSON.stringify(body) });
  if (!reply.ok) throw new Error(`${method} ${path}: ${await reply.text()}`);
  return reply.json();
}

async function hits(index: string, query: object = { match_all: {} }) {
  const request = { query, size: 100, sort: "icao24", version: true, seq_no_primary_term: true };
  return (await call("POST", `${index}/_search`, request)).hits.hits;
}

const ids = async (index: string, query?: object) => (await hits(index, query)).map((hit) => hit._id);

async function lakeFor(index: string) {
  const lake = await testLake({
    settings: { "elasticsearch.url": server.url, "elasticsearch.index": index },
  });
  async function publish(time?: number, aircraft: Aircraft[] = []) {
    if (time) await lake.add("flights", [snapshot(time, aircraft)]);
    await lake.run();
    return feedElasticsearch(lake.context);
  }
  return { ...lake, publish };
}

async function cliFor(env: Record<string, string>, aircraft: Aircraft[]) {
  const skysafe = cli({ env: { ...server.env, ...env } });
  writeFileSync(join(skysafe.cwd, "states.json"), JSON.stringify(snapshot(NOON, aircraft)));
  for (const args of [["ingest", "flights", "states.json"], ["format"], ["enrich"]]) await skysafe.ok(args);
  return skysafe;
}

it("publishes aircraft that a geo query finds, and adds nothing the second time", async () => {
  const skysafe = await cliFor({}, [PARIS, NICE, PERTH]);
  expect((await skysafe.ok(["publish", "--to", "elasticsearch"])).stdout).toContain("sent 3 rows");
  const near = (lat: number, lon: number) => ({ geo_distance: { distance: "50km", location: { lat, lon } } });
  expect(await ids("sky_safe_flights", near(48.85, 2.35))).toEqual(["aaa001"]);
  expect(await ids("sky_safe_flights", near(-32, 116))).toEqual(["aaa003"]);

  const before = await hits("sky_safe_flights");
  expect((await skysafe.ok(["run", "--offline"])).stdout).toContain("sent 0 rows");
  expect(await hits("sky_safe_flights")).toEqual(before);
});

it("fails the command for a rejected document, and keeps the others", async () => {
  await call("PUT", "strict", { mappings: { properties: { callsign: { type: "long" } } } });
  const aircraft = [PARIS, { ...NICE, callsign: "42" }];
  const skysafe = await cliFor({ SKYSAFE_ELASTICSEARCH_INDEX: "strict" }, aircraft);
  const { code, stderr } = await skysafe.run(["publish", "--to", "elasticsearch"]);
  expect(code).toBe(1);
  expect(stderr).toMatch(
    /rejected 1 document, and took 1:\n {2}aaa001: (mapper|document)_parsing_exception: .*callsign/,
  );
  expect(await ids("strict")).toEqual(["aaa002"]);

  await call("DELETE", "strict");
  await skysafe.ok(["publish", "--to", "elasticsearch"]);
  expect(await ids("strict")).toEqual(["aaa001", "aaa002"]);
});

it("takes a new score for the same observation", async () => {
  const lake = await lakeFor("rescored");
  await lake.publish(NOON, [PARIS]);
  expect(await ids("rescored", { term: { risk_category: "UNKNOWN" } })).toEqual(["aaa001"]);
  await lake.add("weather", [currentWeather(NOON, { weather_code: 95 })]);
  await lake.publish();
  expect(await hits("rescored")).toMatchObject([{ _version: NOON * 1000, _source: { risk_score: 40 } }]);
});

it("removes a departed aircraft, takes it back at once, and leaves others' documents", async () => {
  const lake = await lakeFor("departures");
  await lake.publish(NOON, [PARIS, NICE]);
  await call("PUT", "departures/_doc/mine?refresh=true", { icao24: "mine", observation_time: "2020-01-01" });
  await lake.publish(NOON + 600, [PARIS]);
  expect(await ids("departures")).toEqual(["aaa001", "mine"]);
  // The server still remembers the delete. This row comes late, so it is older than the one that caused it.
  await lake.publish(NOON + 540, [NICE]);
  expect(await ids("departures")).toEqual(["aaa001", "aaa002", "mine"]);
});

it("lets an older lake neither replace nor remove newer rows", async () => {
  const [newer, older] = [await lakeFor("shared"), await lakeFor("shared")];
  await newer.publish(NOON + 60, [PARIS, NICE]);
  const before = await hits("shared");
  expect(await older.publish(NOON, [{ ...PARIS, latitude: 40 }])).toBe(0);
  expect(await hits("shared")).toEqual(before);
  expect(older.warnings.join()).toContain("keeps its newer version of 1 aircraft");
});

it("fills a deleted index again, also behind an alias", async () => {
  const lake = await lakeFor("wiped");
  await lake.publish(NOON, [PARIS, NICE]);
  await call("DELETE", "wiped");
  await call("PUT", "wiped-2", { aliases: { wiped: {} } });
  expect(await lake.publish()).toBe(2);
  expect(await ids("wiped-2", { geo_distance: { distance: "9km", location: [7.2, 43.7] } })).toEqual([
    "aaa002",
  ]);
});

it("puts back a document that was deleted by hand", async () => {
  await call("PUT", "emptied", { settings: { gc_deletes: "0s" } });
  const lake = await lakeFor("emptied");
  await lake.publish(NOON, [PARIS, NICE]);
  await call("DELETE", "emptied/_doc/aaa001?refresh=true");
  // The server forgets a delete by a clock that ticks five times a second.
  await expect.poll(() => lake.publish(), { timeout: 60_000 }).toBe(2);
  expect(await ids("emptied")).toEqual(["aaa001", "aaa002"]);
});

it("refuses an index whose location is not a geo_point", async () => {
  await call("PUT", "guessed/_doc/1", { location: { lat: 1.5, lon: 2.5 } });
  const lake = await lakeFor("guessed");
  await expect(lake.publish(NOON, [PARIS])).rejects.toThrow(/maps location as object, not as geo_point/);
});

it("replaces more aircraft than one search can return", async () => {
  const lake = await lakeFor("world");
  expect(await lake.publish(NOON, Array(11_500).fill({}))).toBe(11_500);
  expect((await call("GET", "world/_count")).count).toBe(11_500);
  await lake.publish(NOON + 600, [PARIS]);
  expect(await ids("world")).toEqual(["aaa001"]);
});
