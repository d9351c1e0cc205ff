import { expect, test } from "vitest";
import { ingestLive } from "../../../src/jobs/live/ingest-live.ts";
import { MINUTE } from "../../../src/time.ts";
import { type Plane, standInAdsbLol } from "../../support/adsb-lol.ts";
import { NOON } from "../../support/feeds.ts";
import { liveLake } from "./support.ts";

const plane = (hex: string, lat: number, lon: number) => ({
  hex,
  lat,
  lon,
  alt_baro: 30_000,
  seen: 0,
  seen_pos: 0,
});

/** A lake over France, which takes four circles, and an adsb.lol that takes requests at any pace. */
async function openSky(sky: Plane[], settings: Record<string, unknown> = {}) {
  const adsbLol = await standInAdsbLol(
    () => sky,
    () => NOON * 1000,
    0,
  );
  const live = await liveLake({
    "opensky.enabled": false,
    "adsb_lol.enabled": true,
    "adsb_lol.url": adsbLol.url,
    "adsb_lol.spacing": "1ms",
    "live.contact": "https://example.org/ann",
    ...settings,
  });
  return { ...live, adsbLol };
}

test("an aircraft in several circles is one row, with no conflict and no reject", async () => {
  const live = await openSky([
    plane("abc001", 46.2, 2.25),
    plane("abc002", 51, -5),
    plane("abc003", 41.4, 9.5),
  ]);
  expect((await live.poll("flights")).outcome).toBe("fetched");
  expect(live.adsbLol.statuses).toEqual([200, 200, 200, 200]);
  const [step] = await live.run({ layers: ["formatted"] });
  expect(step).toMatchObject({ written: 3, conflicts: 0, rejected: 0 });
  expect(step.duplicates).toBeGreaterThan(0);
  expect([live.warnings, live.opensky.requests]).toEqual([[], []]);
});

test("the pace holds between circles, and a run that comes too soon waits", async () => {
  const live = await openSky([], { "adsb_lol.spacing": "50ms" });
  const times: number[] = [];
  live.adsbLol.server.on("request", () => times.push(performance.now()));
  for (const _ of [1, 2]) expect((await live.poll("flights")).outcome).toBe("fetched");
  expect(times).toHaveLength(8);
  expect(Math.min(...times.slice(1).map((time, index) => time - times[index]))).toBeGreaterThan(45);
});

test("an area across the date line gets the aircraft and the forecasts of both sides", async () => {
  const fiji = { "area.south": -18, "area.north": -15, "area.west": 178.5, "area.east": 181.5 };
  const live = await openSky([plane("abc001", -17, 179), plane("abc002", -16, -179)], fiji);
  expect((await live.poll("flights")).message).toBe("fetched 2 aircraft");
  await live.poll("weather");
  const longitudes = String(live.meteo.requests[0].query.get("longitude")).split(",").map(Number);
  expect([...new Set(longitudes)]).toEqual([178.75, 179.25, 179.75, -179.75, -179.25, -178.75]);
});

test("a 403 ends the poll, and says to give a contact", async () => {
  const live = await openSky([], { "live.contact": undefined });
  expect(await live.poll("flights")).toMatchObject({
    outcome: "failed",
    message: expect.stringMatching(/403: "User-Agent too generic.*live\.contact.*init --contact/),
  });
  expect(live.adsbLol.statuses).toEqual([403]);
});

test("a 429 keeps what came before it, and the next minute's poll starts where it was refused", async () => {
  const live = await openSky([]);
  live.adsbLol.next({ json: { now: NOON * 1000, ac: [plane("abc001", 44, 0)] } }, { status: 429 });
  expect(await live.poll("flights")).toMatchObject({
    outcome: "quota",
    message: expect.stringMatching(/429.*raise adsb_lol\.spacing/),
    ingested: [{ outcome: "stored" }],
  });
  expect((await live.poll("flights")).outcome).toBe("quota");
  live.clock.time += MINUTE;
  expect((await live.poll("flights")).outcome).toBe("fetched");
  const paths = live.adsbLol.requests.map(({ path }) => path);
  expect(paths.map((path) => [...new Set(paths)].indexOf(path))).toEqual([0, 1, 1, 2, 3, 0]);
});

test("a circle that fails spoils no other, but silence is waited for only once", async () => {
  const live = await openSky([], { "live.timeout": "1s" });
  live.adsbLol.next({ status: 502 });
  expect((await live.poll("flights")).outcome).toBe("failed");
  expect(live.adsbLol.requests).toHaveLength(4);
  live.adsbLol.next({ fault: "silence" });
  expect((await live.poll("flights")).outcome).toBe("failed");
  expect(live.adsbLol.requests).toHaveLength(5);
});

test("an area that is too large sends nothing, and the weather is still fetched", async () => {
  const live = await openSky([], { "area.world": true });
  const reports = await ingestLive(live.context);
  expect(reports.filter(({ outcome }) => outcome !== "fetched")).toMatchObject([
    { source: "adsb.lol", message: expect.stringMatching(/too large.*--radius.*opensky.*archives/) },
  ]);
  expect(live.adsbLol.requests).toEqual([]);
});

test("a contact cannot close the user agent's comment", async () => {
  const live = await openSky([], { "live.contact": "https://example.org/a)b\\" });
  await live.poll("flights");
  expect(live.adsbLol.requests[0].headers["user-agent"]).toMatch(
    / \(\+https:\/\/example\.org\/a\\\)b\\\\\)$/,
  );
});
