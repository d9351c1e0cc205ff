import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { fetchPositions, ingestLive } from "../../../src/jobs/live/ingest-live.ts";
import { HOUR, MINUTE } from "../../../src/time.ts";
import { NOON, snapshot } from "../../support/feeds.ts";
import { type Reply, standIn } from "../../support/stand-in.ts";
import { ERROR_PAGE } from "../../support/stand-in-sources.ts";
import { everythingIn, filesIn, liveLake } from "./support.ts";

const ACCOUNT = { "opensky.client_id": "ann-api-client", "opensky.client_secret": "very/secret+1!" };

test("asks for France anonymously, and the reply becomes rows", async () => {
  const live = await liveLake();
  expect(await live.poll("flights")).toMatchObject({ outcome: "fetched", message: "fetched 2 aircraft" });
  const [{ query, headers }] = live.opensky.requests;
  expect(String(query)).toBe("lamin=41.3&lomin=-5.1&lamax=51.1&lomax=9.6&extended=1");
  expect(headers.authorization).toBeUndefined();
  await live.run({ layers: ["formatted"] });
  expect(await live.query("select icao24 from formatted.flights order by 1")).toEqual([
    { icao24: "abc001" },
    { icao24: "abc002" },
  ]);
  expect(await live.status("opensky")).toMatchObject({ lastSuccess: NOON * 1000, creditsLeft: 397 });
});

test("a large reply is stored gzipped, whole and once", async () => {
  const live = await liveLake({ "opensky.pacing": false });
  const aircraft = Array.from({ length: 100 }, (_, index) => ({ icao24: `abc${100 + index}` }));
  const body = JSON.stringify(snapshot(NOON, aircraft));
  live.opensky.next({ body }, { body });
  await live.poll("flights");
  live.clock.time += MINUTE;
  expect((await live.poll("flights")).message).toContain("as before");
  const [file, ...others] = await live.query("select origin, path, records from raw.files");
  expect([file, others]).toEqual([
    { origin: "opensky.json", path: expect.stringMatching(/\.json\.gz$/), records: 100 },
    [],
  ]);
  expect(String(gunzipSync(readFileSync(join(live.folder, file.path))))).toBe(body);
});

test("the whole world has no box, and costs four credits", async () => {
  const live = await liveLake({ "area.world": true });
  await live.poll("flights");
  expect(String(live.opensky.requests[0].query)).toBe("extended=1");
  expect((await live.status("opensky"))?.creditsLeft).toBe(396);
});

test("states: null is an empty sky, and is stored", async () => {
  const live = await liveLake();
  live.opensky.next({ json: { time: NOON, states: null } });
  expect(await live.poll("flights")).toMatchObject({
    outcome: "fetched",
    ingested: [{ file: { records: 0 } }],
  });
});

test.each<[string, Reply, RegExp, number]>([
  ["500 with JSON", { status: 500, json: { error: "Database down" } }, /answered 500: "Database down"/, 2],
  [
    "500 that looks like an empty sky",
    { status: 500, json: { time: NOON, states: null } },
    /answered 500/,
    2,
  ],
  ["HTML under 200", ERROR_PAGE, /answered 200 with a web page/, 1],
  ["an error under 200", { json: { error: "Try later" } }, /answered 200: "Try later"/, 1],
  ["half a reply", { body: '{"time":1772452800,"states":[["abc001"' }, /broken JSON/, 1],
  ["an empty body", {}, /not its data/, 1],
  ["a stall after the headers", { json: snapshot(NOON, [{}]), fault: "stall" }, /did not finish/, 1],
])("%s fails the source, stores nothing, and the next poll recovers", async (_, reply, message, requests) => {
  const live = await liveLake({ "live.attempts": 2 });
  live.context.settings.live.timeout = reply.fault ? 200 : MINUTE;
  live.opensky.next(...Array(requests).fill(reply));
  expect(await live.poll("flights")).toMatchObject({
    outcome: "failed",
    message: expect.stringMatching(message),
  });
  expect(live.opensky.requests).toHaveLength(requests);
  expect(live.rawFiles()).toEqual([]);
  expect((await live.status("opensky"))?.error).toMatch(message);

  live.context.settings.live.timeout = MINUTE;
  expect((await live.poll("flights")).outcome).toBe("fetched");
  expect((await live.status("opensky"))?.error).toBeUndefined();
});

describe("a 429", () => {
  const SPENT = {
    status: 429,
    headers: { "x-rate-limit-retry-after-seconds": 7200 },
    body: "Too many requests",
  };

  test("stops all requests until the stated time, even forced ones", async () => {
    const live = await liveLake();
    live.opensky.next(SPENT);
    expect(await live.poll("flights")).toMatchObject({
      outcome: "quota",
      message: expect.stringContaining("2026-03-02T14:00:00Z"),
    });
    live.clock.time += 2 * HOUR - 1;
    expect((await live.poll("flights", { force: true })).outcome).toBe("quota");
    expect((await ingestLive(live.context))[0]).toMatchObject({ source: "opensky", outcome: "skipped" });
    expect(await live.status("opensky")).toMatchObject({ blockedUntil: live.clock.time + 1, creditsLeft: 0 });
    expect(live.opensky.requests).toHaveLength(1);
    live.clock.time += 1;
    expect((await live.poll("flights")).outcome).toBe("fetched");
  });

  test("for anonymous use does not hold up an account", async () => {
    const live = await liveLake();
    live.opensky.next(SPENT);
    await live.poll("flights");
    Object.assign(live.context.settings.opensky, { client_id: "ann", client_secret: "secret" });
    expect((await live.poll("flights")).outcome).toBe("fetched");
  });
});

describe("OAuth2", () => {
  const tokensSent = (live) => live.opensky.requests.map(({ headers }) => headers.authorization);

  test("keeps the token privately, outside the lake, until it is about to expire", async () => {
    const live = await liveLake(ACCOUNT);
    for (const minutes of [0, 20, 9.5]) {
      live.clock.time += minutes * MINUTE;
      await live.poll("flights");
    }
    expect(tokensSent(live)).toEqual([1, 1, 2].map((n) => `Bearer issued-token-${n}`));
    expect(Object.fromEntries(new URLSearchParams(live.login.requests[0].body))).toEqual({
      grant_type: "client_credentials",
      client_id: "ann-api-client",
      client_secret: "very/secret+1!",
    });
    const kept = filesIn(live.context.settings.cache_folder).filter((file) => !file.includes("/parsed/"));
    expect(kept.map((file) => statSync(file).mode & 0o777)).toEqual([0o600]);
    expect(everythingIn(live.folder)).not.toMatch(/issued-token|secret|ann-api/);
  });

  test("a 401 gets one new token, and no more", async () => {
    const live = await liveLake(ACCOUNT);
    await live.poll("flights");
    live.opensky.next({ status: 401 });
    expect((await live.poll("flights")).outcome).toBe("fetched");
    live.opensky.always(({ headers }) => ({ status: 401, json: { error: `bad ${headers.authorization}` } }));
    expect((await live.poll("flights")).message).toMatch(/401: "bad Bearer \*\*\*". Check opensky.client_id/);
    expect(tokensSent(live)).toEqual([1, 1, 2, 2, 3].map((n) => `Bearer issued-token-${n}`));
  });

  test("a wrong secret is named but not shown, even if the server echoes it", async () => {
    const live = await liveLake(ACCOUNT);
    live.login.always(({ body }) => ({
      status: 401,
      json: { error: "invalid_client", error_description: body },
    }));
    const { outcome, message } = await live.poll("flights");
    expect([outcome, message]).toEqual([
      "failed",
      expect.stringMatching(/invalid_client.*opensky.client_secret/),
    ]);
    expect(message + everythingIn(live.folder)).not.toMatch(/very/);
    expect(live.opensky.requests).toEqual([]);
  });

  test("a cache folder that cannot be written costs only a warning", async () => {
    const live = await liveLake(ACCOUNT);
    writeFileSync(live.context.settings.cache_folder, "a file is in the way");
    expect((await live.poll("flights")).outcome).toBe("fetched");
    expect(live.warnings).toEqual([expect.stringContaining("cache_folder")]);
  });
});

test("a relay is posted the box in its own order", async () => {
  const relay = await standIn({ json: snapshot(NOON, [{}]) });
  const live = await liveLake({ "opensky.relay_url": `${relay.url}/fn`, "opensky.relay_token": "key" });
  expect((await live.poll("flights")).outcome).toBe("fetched");
  expect(relay.requests).toMatchObject([
    {
      method: "POST",
      body: '{"bounding_box":[41.3,51.1,-5.1,9.6]}',
      headers: { authorization: "Bearer key" },
    },
  ]);
  expect(live.opensky.requests).toEqual([]);
});

test("polls are paced by the stated balance, unless forced or switched off", async () => {
  const live = await liveLake(ACCOUNT);
  live.opensky.always({ json: snapshot(NOON, [{}]), headers: { "x-rate-limit-remaining": 9 } });
  await live.poll("flights");
  live.clock.time += HOUR;
  expect(await live.poll("flights")).toMatchObject({
    outcome: "skipped",
    message: expect.stringContaining("9 credits"),
  });
  expect((await live.poll("flights", { force: true })).message).toBe("fetched 1 aircraft (as before)");
  live.context.settings.opensky.pacing = false;
  expect((await live.poll("flights")).outcome).toBe("fetched");
});

test("positions can be fetched without being stored", async () => {
  const live = await liveLake();
  const { arrivals } = await fetchPositions(live.context);
  expect(arrivals.map(({ content }) => JSON.parse(String(content)))).toEqual([snapshot(NOON, [{}, {}])]);
  expect(arrivals[0].options.at).toBe(NOON * 1000);
  expect(live.rawFiles()).toEqual([]);
});
