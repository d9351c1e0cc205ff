import { describe, expect, test } from "vitest";
import { DAY, HOUR, MINUTE } from "../../../src/time.ts";
import { NOON } from "../../support/feeds.ts";
import { liveLake } from "./support.ts";

const CUT = { fault: "hang-up" } as const;

test("cut replies are counted, not repeated, and polled no faster than good ones", async () => {
  const live = await liveLake();
  live.opensky.always(CUT);
  for (let minute = 0; minute < 44; minute++, live.clock.time += MINUTE) await live.poll("flights");
  expect(live.opensky.requests).toHaveLength(6);
  expect((await live.status("opensky"))?.creditsLeft).toBe(400 - 6 * 3);
});

test("after two failures the wait doubles, up to the usual interval", async () => {
  const live = await liveLake();
  live.metar.always({ status: 503 });
  const asked = [];
  for (let minute = 0; minute < 40; minute++, live.clock.time += MINUTE)
    if ((await live.poll("metars")).outcome === "failed") asked.push(minute);
  expect(asked).toEqual([0, 1, 2, 4, 8, 16, 26, 36]);
});

test("Open-Meteo is asked again only with calls that the day can spare", async () => {
  const live = await liveLake({ "open_meteo.daily_calls": 96 * 6 + 12 });
  live.meteo.always(CUT);
  for (let minute = 0; minute < 60; minute++, live.clock.time += MINUTE) await live.poll("weather");
  expect(live.meteo.requests).toHaveLength(4 + 2);
});

test("a Daily 429 just after midnight costs a minute, not the day", async () => {
  const live = await liveLake();
  live.clock.time += 12 * HOUR + 2000;
  live.meteo.next({ status: 429, json: { error: true, reason: "Daily API request limit exceeded." } });
  expect((await live.poll("weather")).outcome).toBe("quota");
  live.clock.time += MINUTE;
  expect((await live.poll("weather")).outcome).toBe("fetched");
});

describe("a clock that was a year ahead", () => {
  test("leaves no wait behind", async () => {
    const live = await liveLake({ "fr24.token": "paid" });
    const refusal = { status: 429, headers: { "retry-after": 3600 } };
    for (const server of [live.opensky, live.meteo, live.metar]) server.next(refusal);
    const pollAll = async () => {
      const outcomes = [];
      for (const dataset of ["flights", "weather", "metars", "routes"] as const)
        outcomes.push((await live.poll(dataset)).outcome);
      return outcomes;
    };
    live.clock.time += 365 * DAY;
    expect(await pollAll()).toEqual(["quota", "quota", "quota", "fetched"]);
    live.clock.time -= 365 * DAY;
    expect(await pollAll()).toEqual(Array(4).fill("fetched"));
    expect((await live.status("fr24"))?.creditsLeft).toBe(30_000 - 160);
  });

  test("spends the budget of this month alone", async () => {
    const live = await liveLake({
      "fr24.token": "paid",
      "fr24.monthly_credits": 80,
      "fr24.flights_per_poll": 10,
    });
    const outcomes = [];
    for (const days of [365, -365, 31]) {
      live.clock.time += days * DAY;
      outcomes.push((await live.poll("routes")).outcome);
    }
    expect(outcomes).toEqual(["fetched", "quota", "fetched"]);
  });
});

describe("a damaged note", () => {
  const NOTES = "_skysafe/notes/source-";

  test("of any kind is written anew", async () => {
    const live = await liveLake();
    await live.poll("flights");
    const { account } = (await live.lake.readNote("source-opensky")) as { account: string };
    const wrong = [
      { account, pace: "soon", blockedUntil: "never", lastAttempt: {}, failures: -1, error: 7 },
      { account, pace: { left: null }, blockedUntil: 1e300 },
      { account, blockedUntil: NOON * 1000 + 9000 * DAY },
    ].map((note) => JSON.stringify(note));
    for (const note of ["", '{"pace":{"le', "null", "[1]", '"text"', ...wrong]) {
      await live.lake.store.put(`${NOTES}opensky.json`, Buffer.from(note));
      expect((await live.poll("flights")).outcome, note).toBe("fetched");
      expect(await live.status("opensky"), note).toMatchObject({ creditsLeft: 397, error: undefined });
    }
  });

  test("does not renew Flightradar24's budget", async () => {
    const live = await liveLake({
      "fr24.token": "paid",
      "fr24.monthly_credits": 80,
      "fr24.flights_per_poll": 10,
    });
    await live.poll("routes");
    await live.lake.store.put(`${NOTES}fr24.json`, Buffer.from(""));
    expect((await live.poll("routes")).outcome).toBe("quota");
    expect(live.fr24.requests).toHaveLength(1);
  });
});
