import { describe, expect, test } from "vitest";
import { InputError } from "../../../src/errors.ts";
import { ingestLive } from "../../../src/jobs/live/ingest-live.ts";
import { DAY, HOUR, MINUTE } from "../../../src/time.ts";
import { NOON } from "../../support/feeds.ts";
import { testLake } from "../../support/lake.ts";
import { standIn } from "../../support/stand-in.ts";
import { ERROR_PAGE } from "../../support/stand-in-sources.ts";
import { everythingIn, liveLake } from "./support.ts";

describe("readsb", () => {
  const plane = (hex: string) => ({ hex, lat: 48, lon: 2, alt_baro: 10_000, seen: 0, seen_pos: 0 });

  test("polls every address, and one that fails does not stop the rest", async () => {
    const server = await standIn();
    server.next(
      { json: { now: NOON, aircraft: [plane("abc001")] } },
      { json: { now: NOON * 1000, ac: [], msg: "Backend down" } },
      { json: { now: NOON * 1000, ac: [plane("abc002")], msg: "No error" } },
    );
    const paths = ["/aircraft.json", "/?circle=48,2,100", "/v2/point/48/2/250"];
    const url = paths.map((path) => server.url + path).join();
    const live = await liveLake({ "opensky.enabled": false, "readsb.url": url, "readsb.spacing": "1ms" });
    expect(await live.poll("flights")).toMatchObject({
      outcome: "failed",
      message: expect.stringMatching(/Backend down/),
    });
    expect(server.requests.map(({ target }) => target)).toEqual(paths);
    await live.run({ layers: ["formatted"] });
    expect(await live.query("select icao24, baro_altitude from formatted.flights order by 1")).toEqual([
      { icao24: "abc001", baro_altitude: 3048 },
      { icao24: "abc002", baro_altitude: 3048 },
    ]);
    live.context.settings.readsb.enabled = false;
    expect(await live.status("readsb")).toMatchObject({ error: undefined });
  });

  test.each([1, 0])(
    "a receiver that serves one file of %i aircraft again and again is frozen, until it goes on",
    async (count) => {
      const aircraft = [plane("abc001")].slice(0, count);
      const server = await standIn({ json: { now: NOON, aircraft } });
      const live = await liveLake({ "opensky.enabled": false, "readsb.url": `${server.url}/aircraft.json` });
      const errors = [];
      for (let minute = 0; minute < 4; minute++, live.clock.time += MINUTE) {
        if (minute === 3) server.next({ json: { now: NOON + 180, aircraft } });
        await live.poll("flights");
        errors.push((await live.status("readsb")).error);
      }
      expect(errors).toEqual([
        undefined,
        undefined,
        expect.stringMatching(/frozen.*2026-03-02T12:00/),
        undefined,
      ]);
      await live.run();
      expect(await live.query("select count(*) as minutes from work.feed_minutes")).toEqual([{ minutes: 2 }]);
    },
  );

  test("a tower is no aircraft", async () => {
    const { add, run, query } = await testLake();
    await add("flights", [{ now: NOON, aircraft: [plane("abc001"), { ...plane("abc002"), t: "TWR" }] }]);
    await run();
    expect(await query("select icao24 from track_points")).toEqual([{ icao24: "abc001" }]);
  });

  test("an aggregator's requests are spaced, and its 429 blocks that host alone", async () => {
    const sky = { json: { now: NOON, aircraft: [plane("abc001")] } };
    const times: number[] = [];
    const [aggregator, receiver] = [await standIn(sky), await standIn(sky)];
    aggregator.server.on("request", () => times.push(performance.now()));
    aggregator.next(sky, { status: 429, headers: { "retry-after": 120 } });
    const url = [...["/a", "/b", "/c"].map((path) => aggregator.url + path), `${receiver.url}/aircraft.json`];
    const live = await liveLake({ "opensky.enabled": false, "readsb.url": url, "readsb.spacing": "50ms" });
    const outcomes = [];
    for (let minute = 0; minute < 3; minute++, live.clock.time += MINUTE)
      outcomes.push((await live.poll("flights")).outcome);
    expect(outcomes).toEqual(["quota", "fetched", "fetched"]);
    expect(aggregator.requests.map(({ path }) => path).join("")).toBe("/a/b/b/c/a");
    expect(receiver.requests).toHaveLength(3);
    expect(times[1] - times[0]).toBeGreaterThan(45);
  });
});

describe("SIGMETs", () => {
  const warning = {
    icaoId: "LFPW",
    firId: "LFFF",
    seriesId: "T01",
    hazard: "TS",
    validTimeFrom: NOON,
    validTimeTo: NOON + 7200,
    geom: "AREA",
    coords: [
      [48, 1],
      [49, 2],
      [48, 3],
    ].map(([lat, lon]) => ({ lat, lon })),
  };

  test("both feeds are polled every ten minutes; 204 means none, and a repeat is stored once", async () => {
    const live = await liveLake();
    live.sigmet.always(({ path }) => (path === "/isigmet" ? { json: [warning] } : { status: 204 }));
    const outcomes = [];
    for (const minutes of [0, 9, 1]) {
      live.clock.time += minutes * MINUTE;
      outcomes.push(
        (await ingestLive(live.context, { dataset: "sigmets" })).map(({ outcome }) => outcome).join(),
      );
    }
    expect(outcomes).toEqual(["fetched,fetched", "skipped,skipped", "fetched,fetched"]);
    expect(new Set(live.sigmet.requests.map(({ target }) => target))).toEqual(
      new Set(["/isigmet?format=json", "/airsigmet?format=json"]),
    );
    expect(live.rawFiles()).toHaveLength(1);
    await live.run({ layers: ["formatted"] });
    expect(await live.query("select hazard from formatted.sigmets")).toEqual([{ hazard: "TS" }]);
  });

  test.each([[{ status: 503 }], [ERROR_PAGE], [{ json: [{ unrelated: 1 }] }]])(
    "after a failure, a feed is left alone for a minute (%#)",
    async (reply) => {
      const live = await liveLake({ "sigmet.us": false });
      live.sigmet.next(reply);
      expect((await live.poll("sigmets")).outcome).toBe("failed");
      expect((await live.poll("sigmets")).outcome).toBe("skipped");
      live.clock.time += MINUTE;
      expect((await live.poll("sigmets")).outcome).toBe("fetched");
      expect([live.sigmet.requests.length, live.rawFiles()]).toEqual([2, []]);
    },
  );
});

describe("Flightradar24", () => {
  const TOKEN = { "fr24.token": "paid-token" };
  const limits = (live) => live.fr24.requests.map(({ query }) => Number(query.get("limit")));

  test("is off without a token", async () => {
    const live = await liveLake();
    expect(await live.poll("routes")).toMatchObject({
      outcome: "skipped",
      message: expect.stringMatching(/fr24.token/),
    });
    expect(live.fr24.requests).toEqual([]);
  });

  test("buys an even share of the month every two hours, and says that it is a sample", async () => {
    const live = await liveLake(TOKEN);
    for (let hour = 0; hour < 3; hour++, live.clock.time += HOUR) await live.poll("routes");
    expect(limits(live)).toEqual([10, 10]);
    const [{ headers, query }] = live.fr24.requests;
    expect(headers).toMatchObject({ authorization: "Bearer paid-token", "accept-version": "v1" });
    expect(query.get("bounds")).toBe("51.1,41.3,-5.1,9.6");
    expect((await live.status("fr24"))?.creditsLeft).toBe(30_000 - 160);
    expect(live.warnings[0]).toMatch(/cut at the 10 flights/);
    await live.run({ layers: ["formatted"] });
    expect(await live.query("select count(*) as n from formatted.routes")).toEqual([{ n: 20 }]);
    expect(everythingIn(live.folder)).not.toContain("paid-token");
  });

  test("not even force exceeds the budget, which returns with the month", async () => {
    const live = await liveLake({ ...TOKEN, "fr24.monthly_credits": 100, "fr24.flights_per_poll": 8 });
    const outcomes = [];
    for (const days of [0, 0, 0, 30]) {
      live.clock.time += days * DAY;
      outcomes.push((await live.poll("routes", { force: true })).outcome);
    }
    expect(outcomes).toEqual(["fetched", "fetched", "quota", "fetched"]);
    expect(limits(live)).toEqual([8, 4, 8]);
  });

  test.each([
    ["an empty reply costs 1", { json: { data: [] } }, "fetched", 29_999],
    ["a lost reply is billed in full, and not retried", { fault: "hang-up" }, "failed", 29_920],
    ["a 401 is free", { status: 401, json: { message: "Unauthenticated." } }, "failed", undefined],
    [
      "a 402 is a spent quota",
      { status: 402, json: { message: "Credit limit reached" } },
      "quota",
      undefined,
    ],
    ["a 429 is a spent quota", { status: 429 }, "quota", undefined],
  ])("%s", async (_, reply, outcome, creditsLeft) => {
    const live = await liveLake(TOKEN);
    live.fr24.next(reply);
    expect((await live.poll("routes")).outcome).toBe(outcome);
    expect((await live.status("fr24"))?.creditsLeft).toBe(creditsLeft);
    expect(live.fr24.requests).toHaveLength(1);
  });

  test("the charge is in the lake before the request leaves", async () => {
    const live = await liveLake(TOKEN);
    let during: unknown;
    live.fr24.next(async () => {
      during = (await live.status("fr24"))?.creditsLeft;
      return { json: { data: [] } };
    });
    await live.poll("routes");
    expect(during).toBe(29_920);
  });
});

test("sources are polled at the same time", async () => {
  const live = await liveLake();
  const weatherAsked = new Promise((resolve) => live.meteo.server.once("request", resolve));
  live.opensky.next(() => weatherAsked.then(() => ({ json: { time: NOON, states: null } })));
  expect((await ingestLive(live.context)).map(({ outcome }) => outcome)).toEqual(Array(5).fill("fetched"));
});

test("a dataset with no live source is bad usage", async () => {
  const live = await liveLake();
  await expect(live.poll("road")).rejects.toThrow(InputError);
});
