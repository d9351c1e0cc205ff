import { expect, test } from "vitest";
import { DAY, HOUR, MINUTE } from "../../../src/time.ts";
import { NOON, snapshot } from "../../support/feeds.ts";
import { standIn } from "../../support/stand-in.ts";
import { ERROR_PAGE, forecast } from "../../support/stand-in-sources.ts";
import { everythingIn, liveLake } from "./support.ts";

const FEBRUARY = Date.UTC(2026, 1, 1);

test("all six airports go in one request, and not again within the quarter hour", async () => {
  const live = await liveLake();
  const outcomes = [];
  for (const minutes of [7, 14.9, 15]) {
    live.clock.time = NOON * 1000 + minutes * MINUTE;
    outcomes.push((await live.poll("weather")).outcome);
  }
  expect(outcomes).toEqual(["fetched", "skipped", "fetched"]);
  expect(live.meteo.requests).toHaveLength(2);
  const { query } = live.meteo.requests[0];
  expect(query.get("latitude")).toBe("49.0128,43.6291,45.7256,43.4393,47.1532,50.5633");
  expect(query.get("current")?.split(",")).toHaveLength(10);
  await live.run({ layers: ["formatted"] });
  expect(await live.query("select count(*) as n, min(fetched_at) as first from formatted.weather")).toEqual([
    { n: 12, first: "2026-03-02T12:07:00Z" },
  ]);
});

test("a bare -nan costs one place, not the batch", async () => {
  const live = await liveLake();
  live.meteo.next((request) => ({
    body: JSON.stringify(forecast(request, NOON).json).replace(
      '43.6291,"longitude":1.3638',
      '-nan,"longitude":nan',
    ),
  }));
  expect((await live.poll("weather")).outcome).toBe("fetched");
  await live.run({ layers: ["formatted"] });
  expect(await live.query("select count(*) as n from formatted.weather")).toEqual([{ n: 5 }]);
  expect(await live.query("select reason from formatted.rejected")).toEqual([{ reason: "no position" }]);
});

test.each([
  [ERROR_PAGE, /web page/],
  [{ status: 400, json: { error: true, reason: "Latitude must be in range" } }, /Latitude must be in range/],
  [{ body: '[{"current":{"time":1}},Unexpected error while streaming data: timeout' }, /broken JSON/],
  [{ json: [] }, /not its data/],
])("a bad reply is not stored, and is asked for again at once (%#)", async (reply, message) => {
  const live = await liveLake();
  live.meteo.next(reply);
  expect(await live.poll("weather")).toMatchObject({
    outcome: "failed",
    message: expect.stringMatching(message),
  });
  expect(live.rawFiles()).toEqual([]);
  expect((await live.poll("weather")).outcome).toBe("fetched");
});

test.each([
  ["Minutely", MINUTE],
  ["Hourly", 50 * MINUTE],
  ["Daily", 11 * HOUR + 50 * MINUTE],
])("a %s limit is waited out", async (limit, wait) => {
  const live = await liveLake();
  live.clock.time += 10 * MINUTE;
  live.meteo.next({ status: 429, json: { error: true, reason: `${limit} API request limit exceeded.` } });
  expect((await live.poll("weather")).outcome).toBe("quota");
  expect((await live.status("open_meteo"))?.blockedUntil).toBe(live.clock.time + wait);
});

test("points can be airports and coordinates, and new ones are fetched at once", async () => {
  const live = await liveLake({ "open_meteo.points": "egll, 48.85/2.35, JFK" });
  await live.poll("weather");
  const longitudes = live.meteo.requests[0].query.get("longitude")?.split(",");
  expect(longitudes?.map((each) => Number(each).toFixed(1))).toEqual(["-0.5", "2.4", "-73.8"]);
  live.context.settings.open_meteo.points = ["LFPG", "Q9QQ"];
  expect(await live.poll("weather")).toMatchObject({
    outcome: "failed",
    message: expect.stringMatching(/Q9QQ/),
  });
});

test.each([
  [{ "open_meteo.points": "48.85" }, /latitude\/longitude pairs/],
  [{ "open_meteo.points": [[120, 2]] }, /latitude\/longitude pairs/],
  [{ "area.south": 60 }, /must be less than area.north/],
  [{ "readsb.url": "receiver.local" }, /http\(s\):\/\/ address/],
])("refuses the setting %j", (settings, message) => expect(liveLake(settings)).rejects.toThrow(message));

test("a 1° grid over France is fetched half-hourly, to stay within the free day", async () => {
  const live = await liveLake({ "open_meteo.grid_step": 1 });
  for (let quarter = 0; quarter < 4; quarter++, live.clock.time += 15 * MINUTE) await live.poll("weather");
  expect(live.meteo.requests.map(({ query }) => query.get("latitude")?.split(",").length)).toEqual([
    150, 150,
  ]);
});

test("a grid beyond the free limit is refused; with a key it is posted in parts", async () => {
  const live = await liveLake({ "open_meteo.grid_step": 0.33 });
  expect((await live.poll("weather")).message).toMatch(/1,350 weather points.*grid_step/);
  live.context.settings.open_meteo.api_key = "paid-key";
  expect((await live.poll("weather")).message).toBe("fetched 1,000 points, 350 points");
  expect(live.meteo.requests).toMatchObject(
    Array(2).fill({ method: "POST", headers: { "x-api-key": "paid-key" } }),
  );
  expect(everythingIn(live.folder)).not.toContain("paid-key");
});

test("a backfill covers each hour of the range once, and stops at the present", async () => {
  const live = await liveLake({ "open_meteo.points": "LFPG" });
  live.clock.time += 10 * MINUTE;
  const { ingested } = await live.poll("weather", { backfill: { from: FEBRUARY, to: FEBRUARY + 90 * DAY } });
  expect(ingested.map(({ file }) => [file.data_from, file.data_until, file.records])).toEqual([
    [FEBRUARY, FEBRUARY + 14 * DAY - HOUR, 14 * 24],
    [FEBRUARY + 14 * DAY, FEBRUARY + 28 * DAY - HOUR, 14 * 24],
    [FEBRUARY + 28 * DAY, NOON * 1000, 24 + 13],
  ]);
});

test("a backfill that is cut short keeps what it has, and says where to go on", async () => {
  const history = await standIn({ status: 429, json: { error: true, reason: "Hourly limit" } });
  history.next((request) => forecast(request, NOON));
  const live = await liveLake({ "open_meteo.history_url": history.url });
  const report = await live.poll("weather", { backfill: { from: FEBRUARY, to: FEBRUARY + 20 * DAY } });
  expect(report).toMatchObject({
    outcome: "quota",
    message: expect.stringContaining("--from 2026-02-15T00:00:00Z"),
  });
  expect(live.rawFiles()).toHaveLength(1);
  expect(live.meteo.requests).toEqual([]);
});

test.each([
  ["a small area", { "area.south": 40, "area.north": 41, "area.west": -75, "area.east": -73 }, 32, 4],
  [
    "an earlier starter config, moved",
    { "area.south": 10, "area.north": 11, "open_meteo.points": "LFPG,LFBO,LFLL,LFML,LFRS,LFQQ" },
    60,
    4,
  ],
  ["the world", { "area.world": true }, 288, 2],
  ["listed points", { "area.world": true, "open_meteo.points": "1/2" }, 1, 4],
])("points follow the area within the quota, unless listed: %s", async (_, settings, points, polls) => {
  const live = await liveLake(settings);
  for (let quarter = 0; quarter < 4; quarter++, live.clock.time += 15 * MINUTE) await live.poll("weather");
  const asked = live.meteo.requests.map(({ query, body }) =>
    new URLSearchParams(body || query).get("latitude"),
  );
  expect(asked.map((latitudes) => latitudes?.split(",").length)).toEqual(Array(polls).fill(points));
});

test("the hint's command fetches the past weather of flights far from the area", async () => {
  const live = await liveLake();
  await live.add("flights", [snapshot(FEBRUARY / 1000 + 5000, [{ latitude: -33.9, longitude: 151.2 }])]);
  await live.run({ layers: ["formatted", "enriched"] });
  const [, from, to] = /"skysafe ingest weather --from (\S+) --to (\S+) --lake /.exec(live.warnings[0]) ?? [];
  await live.poll("weather", { backfill: { from: Date.parse(from), to: Date.parse(to) } });
  await live.run({ layers: ["formatted", "enriched"] });
  expect(await live.query("select weather_time, round(dist_km) as km from enriched.flights_weather")).toEqual(
    [{ weather_time: "2026-02-01T01:00:00Z", km: 0 }],
  );
});
