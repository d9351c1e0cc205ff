import { createHmac } from "node:crypto";
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { sign } from "../../../src/clients/webhook.ts";
import { feedWebhook } from "../../../src/jobs/publish/webhook.ts";
import { maintain } from "../../../src/jobs/upkeep/maintain.ts";
import { ALL_TIME } from "../../../src/lake/range.ts";
import { alerts } from "../../../src/subjects/catalogue.ts";
import { cli } from "../../support/cli.ts";
import { currentWeather, NOON, snapshot } from "../../support/feeds.ts";
import { type TestLakeOptions, testLake } from "../../support/lake.ts";
import { skipWaits } from "../../support/no-waits.ts";
import { scoresCatalogue } from "../../support/small-catalogue.ts";
import { type Received, type Reply, standIn } from "../../support/stand-in.ts";

// Retries in this process do not wait.
skipWaits();

const STORM = { weather_code: 95, wind_gusts_10m: 90 };
const idOf = (request: Received): string => JSON.parse(request.body).alert_id;
const aircraftOf = (request: Received): string => JSON.parse(request.body).icao24;

async function setUp({ settings, now }: TestLakeOptions = {}) {
  const accepted: string[] = [];
  let objection: (request: Received) => Reply | undefined = () => undefined;
  const receiver = await standIn((request) => {
    const reply = objection(request);
    if (!reply) accepted.push(aircraftOf(request));
    return reply ?? { status: 204 };
  });
  const lake = await testLake({
    settings: { "webhook.url": receiver.url, ...settings },
    now,
    catalogue: scoresCatalogue,
  });

  /** Raises a high_risk alert for each aircraft, at its number of seconds after noon. */
  async function raise(...groups: [number, ...string[]][]) {
    const at = (seconds: number) => NOON + seconds;
    await lake.add(
      "weather",
      groups.map(([seconds]) => currentWeather(at(seconds), STORM)),
    );
    const snapshots = groups.map(([seconds, ...ids]) =>
      snapshot(
        at(seconds),
        ids.map((icao24) => ({ icao24 })),
      ),
    );
    await lake.add("flights", snapshots);
    await lake.run();
  }
  const object = (next: typeof objection = () => undefined) => {
    objection = next;
  };
  return { ...lake, receiver, accepted, raise, object, publish: () => feedWebhook(lake.context) };
}

const fleet = (size: number) => Array.from({ length: size }, (_, index) => `a${10_000 + index}`);

describe("choices", () => {
  const CROWD = [{ altitude: 500, callsign: "<!here>" }, { altitude: 600 }, { altitude: 10_000 }];
  async function bodies(settings: Record<string, string>) {
    const { add, run, publish, receiver } = await setUp({ settings });
    await add("weather", [currentWeather(NOON, STORM)]);
    await add("flights", [snapshot(NOON, CROWD)]);
    await run();
    await publish();
    expect(await publish()).toBe(0);
    return receiver.requests.map(({ body }) => JSON.parse(body));
  }

  it("sends every alert with its six fields, unless asked otherwise", { tags: ["slow"] }, async () => {
    const fields = ["alert_id", "alert_time", "icao24", "callsign", "kind", "detail"];
    expect((await bodies({})).map(Object.keys)).toEqual([fields, fields, fields]);
  });

  it("leaves out the alerts below a priority, and can name their cause", { tags: ["slow"] }, async () => {
    expect(await bodies({ "webhook.lowest_priority": "normal", "webhook.body": "full" })).toMatchObject([
      { icao24: "abc001", priority: "normal", cause_id: "weather-48.00,2.00" },
      { icao24: "abc002", priority: "normal", cause_id: "weather-48.00,2.00" },
    ]);
  });

  it("gives a chat one message for each cause, in which a callsign is only text", {
    tags: ["slow"],
  }, async () => {
    const [near, far, ...others] = await bodies({ "webhook.body": "chat" });
    expect(near).toEqual({
      text: expect.stringMatching(
        /normal priority.*\n2 aircraft: &lt;!here&gt; \(abc001\), TST1 \(abc002\)$/i,
      ),
    });
    expect(far).toEqual({ text: expect.stringMatching(/low priority.*\n1 aircraft: TST1 \(abc003\)$/) });
    expect(others).toEqual([]);
  });
});

describe("delivery", () => {
  it("posts each row of usage.alerts once, in time order, with its id", { tags: ["slow"] }, async () => {
    const { raise, publish, receiver, query, run, add } = await setUp();
    await raise([3700, "aaa001"], [0, "ccc003", "bbb002"]);
    expect(await publish()).toBe(3);
    expect(receiver.requests.map(({ body }) => JSON.parse(body))).toEqual(
      await query("select * exclude (priority, cause_id) from usage.alerts order by alert_time, icao24"),
    );
    for (const request of receiver.requests) expect(request.headers["idempotency-key"]).toBe(idOf(request));

    await run({ redo: { from: 0, to: Date.UTC(2099, 0) } });
    // Nearer weather changes the wording of an alert, but does not make it a new one.
    await add("weather", [currentWeather(NOON + 3700, { ...STORM, visibility: 500 })], {
      at: Date.UTC(2027, 0),
    });
    await raise([60, "ddd004"]);
    expect(await query("select icao24 from usage.alerts where detail like '%visibility%'")).toHaveLength(1);
    expect(await publish()).toBe(1);
    expect(await publish()).toBe(0);
    expect(receiver.requests.map(aircraftOf)).toEqual(["bbb002", "ccc003", "aaa001", "ddd004"]);
  });

  it("starts a day before the newest alert, and says what it leaves out", { tags: ["slow"] }, async () => {
    const { raise, publish, accepted, warnings } = await setUp();
    await raise([-90_000, "old001", "old002"], [-80_000, "new001"], [0, "new002"]);
    await publish();
    expect(warnings.join()).toContain("2 older alerts will not be posted");
    await raise([-89_000, "late01"]);
    await publish();
    expect(accepted).toEqual(["new001", "new002", "late01"]);
  });

  it("goes on in a backlog from where an outage stopped it", { tags: ["slow"] }, async () => {
    const { raise, publish, accepted, object } = await setUp();
    await raise([0, ...fleet(70)]);
    const outages: [number, Reply, number][] = [
      [10, { status: 503 }, 1],
      [20, { fault: "hang-up" }, 1],
      [60, { status: 429, headers: { "retry-after": 600 } }, 75],
    ];
    for (const [after, reply, exitCode] of outages) {
      object(() => (accepted.length === after ? reply : undefined));
      const message = expect.not.stringContaining("127.0.0.1");
      await expect(publish()).rejects.toMatchObject({ exitCode, message });
    }
    object();
    expect(await publish()).toBe(10);
    expect(accepted).toEqual(fleet(70));
  });

  it("spreads a slow backlog over several publishes", async () => {
    let clock = Date.UTC(2026, 5);
    const { raise, publish, accepted, object } = await setUp({ now: () => clock });
    await raise([0, ...fleet(5)]);
    object(() => {
      clock += 50_000;
      return undefined;
    });
    await expect(publish()).rejects.toMatchObject({ exitCode: 75 });
    expect(await publish()).toBe(2);
    expect(accepted).toEqual(fleet(5));
  });
});

describe("accidents", () => {
  const NOTE = "_skysafe/notes/webhook.json";

  it("neither repeats nor skips an alert when its note is damaged, stale or missing", {
    tags: ["slow"],
  }, async () => {
    const { raise, publish, accepted, folder, warnings } = await setUp();
    const file = join(folder, NOTE);
    await raise([0, "aaa000"]).then(publish);
    const stale = readFileSync(file, "utf8");
    await raise([60, "aaa001"]).then(publish);
    const notes = [
      stale,
      "",
      stale.slice(0, 40),
      "null",
      "[]",
      '{"handled":7,"set_aside":[null]}',
      undefined,
    ];
    for (const [index, note] of notes.entries()) {
      if (note === undefined) rmSync(join(folder, "_skysafe/notes"), { recursive: true });
      else writeFileSync(file, note);
      warnings.length = 0;
      await raise([120 + 60 * index, `aaa00${index + 2}`]).then(publish);
      expect(warnings.join()).toContain("lost or out of date");
    }
    await raise([-60, "late01"]).then(publish);
    expect(accepted).toEqual([...Array.from({ length: 9 }, (_, index) => `aaa00${index}`), "late01"]);
  });

  it("says what a lost note costs: refused alerts, and late ones that it cannot tell from the old", {
    tags: ["slow"],
  }, async () => {
    const { raise, publish, accepted, object, folder, warnings } = await setUp();
    await raise([0, "aaa001", "bbb002"]);
    object((request) => (aircraftOf(request) === "bbb002" ? { status: 422 } : undefined));
    await expect(publish()).rejects.toThrow("set aside");
    rmSync(join(folder, NOTE));
    await raise([-60, "late01"]).then(publish);
    expect(accepted).toEqual(["aaa001"]);
    expect(warnings.join()).toMatch(
      /1 alert that it had refused.*which of 3 alerts up to 2026-03-02T12:00:00Z/,
    );
  });

  it("posts only what is new after a restore of the table, or a rebuild whose old files are gone", {
    tags: ["slow"],
  }, async () => {
    const { raise, publish, accepted, folder, lake, run, context } = await setUp();
    const [table, backup] = [join(folder, alerts.path), join(folder, "backup")];
    await raise([0, "aaa001"]).then(publish);
    cpSync(table, backup, { recursive: true });
    await raise([60, "bbb002"]).then(publish);
    rmSync(table, { recursive: true });
    cpSync(backup, table, { recursive: true });
    lake.refresh();
    await raise([-60, "late01"]).then(publish);
    await run({ redo: ALL_TIME });
    await maintain(context, { grace: 0, dryRun: false });
    await raise([-120, "late02"]).then(publish);
    expect(accepted).toEqual(["aaa001", "bbb002", "late01", "late02"]);
  });

  it("goes on from an earlier release's notes, and takes changed rows for the alerts that they were", {
    tags: ["slow"],
  }, async () => {
    const { raise, publish, accepted, lake, add, query } = await setUp();
    await raise([0, "aaa001"]);
    const version = (await lake.snapshot(alerts)).lastChange();
    await lake.writeNote("followers/webhook.usage.alerts", [{ ...ALL_TIME, version }]);
    // The id has long left the list of the newest.
    await lake.writeNote("webhook", { handled: [], set_aside: [] });
    await add("weather", [currentWeather(NOON, { ...STORM, visibility: 500 })], { at: Date.UTC(2027, 0) });
    await raise([-60, "late01"]).then(publish);
    expect(
      await query("from usage.alerts where icao24 = 'aaa001' and detail like '%visibility%'"),
    ).toHaveLength(1);
    expect(accepted).toEqual(["late01"]);
  });

  it("does not repeat alerts whose ids it no longer keeps", { tags: ["slow"] }, async () => {
    const { raise, publish, accepted, run, context } = await setUp();
    await raise([0, "old001"], [60, ...fleet(1000)]).then(publish);
    await run({ redo: ALL_TIME });
    await maintain(context, { grace: 0, dryRun: false });
    await raise([120, "new001"]).then(publish);
    expect(accepted).toEqual(["old001", ...fleet(1000), "new001"]);
  });
});

describe("refusals", () => {
  it("sets a refused alert aside, says so, and offers it until it is taken", async () => {
    const { raise, publish, accepted, object, warnings } = await setUp();
    await raise([0, "aaa001", "bbb002", "ccc003"]);
    object((request) =>
      aircraftOf(request) === "bbb002" ? { status: 422, body: "no such tail" } : undefined,
    );
    await expect(publish()).rejects.toThrow(/1 alert refused.*\n.*bbb002.*HTTP 422 \(no such tail\)/);
    expect(await publish()).toBe(0);
    expect(warnings.join()).toMatch(/still refuses 1 alert, such as high_risk-bbb002/);
    object();
    expect([await publish(), await publish()]).toEqual([1, 0]);
    expect(accepted).toEqual(["aaa001", "ccc003", "bbb002"]);
  });

  it("gets past an alert that makes the receiver fail three publishes in a row", async () => {
    const { raise, publish, accepted, object } = await setUp();
    await raise([0, "aaa001", "bbb002"]);
    object((request) => (aircraftOf(request) === "aaa001" ? { status: 500 } : undefined));
    for (const _ of [1, 2]) await expect(publish()).rejects.toThrow("HTTP 500");
    expect(accepted).toEqual([]);
    await expect(publish()).rejects.toThrow("1 alert refused and set aside, 1 posted");
    expect(await publish()).toBe(0);
    expect(accepted).toEqual(["bbb002"]);
  });

  it("keeps failing, and keeps the order, while the receiver takes nothing", async () => {
    const { raise, publish, accepted, object } = await setUp();
    await raise([0, "aaa001", "bbb002"]);
    object(() => ({ status: 401 }));
    for (let turn = 0; turn < 8; turn++) await expect(publish()).rejects.toMatchObject({ exitCode: 1 });
    object();
    expect(await publish()).toBe(2);
    expect(accepted).toEqual(["aaa001", "bbb002"]);
  });

  it("spares a receiver that objects to every alert, and loses none", async () => {
    const { raise, publish, accepted, object, receiver } = await setUp();
    await raise([0, ...fleet(50)]);
    object(() => ({ status: 400 }));
    await expect(publish()).rejects.toThrow("20 alerts refused");
    expect(receiver.requests).toHaveLength(20);
    object();
    await publish();
    expect(accepted).toEqual(fleet(50));
  });
});

describe("secrets", () => {
  it("signs as the example of the Standard Webhooks specification does", () => {
    const secret = ["whsec", "MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw"].join("_");
    expect(sign(secret, "msg_p5jXN8AQM9LWM0D4loKWxJek", 1614265330, '{"test": 2432232314}')).toBe(
      "v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE=",
    );
  });

  it("sends the token and a signature, whatever the address of the aircraft holds", async () => {
    const { raise, publish, receiver } = await setUp({
      settings: { "webhook.token": "t0", "webhook.secret": "s0" },
    });
    await raise([0, "é\r\n☃"]);
    await publish();
    const [request] = receiver.requests;
    const { authorization, "webhook-id": id, "webhook-timestamp": time } = request.headers;
    const digest = createHmac("sha256", "s0").update(`${id}.${time}.${request.body}`).digest("base64");
    expect([authorization, request.headers["webhook-signature"]]).toEqual(["Bearer t0", `v1,${digest}`]);
    expect(decodeURIComponent(id as string)).toBe(idOf(request));
  });

  it("neither prints nor stores them, even when the receiver echoes them", { tags: ["slow"] }, async () => {
    const receiver = await standIn(({ target, headers }) => ({
      status: 400,
      body: `Cannot POST ${headers.host}${target} as ${headers.authorization}`,
    }));
    const url = `${receiver.url}/hooks/hushpath?key=hushquery`;
    const skysafe = cli({ env: { SKYSAFE_WEBHOOK_URL: url, SKYSAFE_WEBHOOK_TOKEN: "hushtoken" } });
    const emergency = (time: number) => JSON.stringify(snapshot(time, [{ squawk: "7700" }]));
    writeFileSync(join(skysafe.cwd, "states.ndjson"), `${emergency(NOON)}\n${emergency(NOON + 60)}`);
    await skysafe.ok(["ingest", "flights", "states.ndjson"]);
    const { code, stdout, stderr } = await skysafe.run(["run", "--offline", "--json"]);
    expect([code, stderr]).toEqual([1, expect.stringContaining("Cannot POST")]);

    const notes = join(skysafe.cwd, "lake/_skysafe/notes");
    const stored = readdirSync(notes, { recursive: true, encoding: "utf8" })
      .filter((name) => name.endsWith(".json"))
      .map((name) => readFileSync(join(notes, name), "utf8"));
    expect(stored.join()).toContain("emergency_squawk");
    expect([stdout, stderr, ...stored].join()).not.toMatch(/hush|127\.0\.0\.1/);

    receiver.always({});
    expect((await skysafe.ok(["publish", "--to", "webhook"])).stdout).toContain("webhook: sent 1 row");
    expect(receiver.requests.at(-1)?.target).toBe("/hooks/hushpath?key=hushquery");
  });
});
