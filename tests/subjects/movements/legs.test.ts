import { expect, test } from "vitest";
import { cli } from "../../support/cli.ts";
import { NOON, snapshot } from "../../support/feeds.ts";
import { airfield, fly, overflights, takeoff, type Waypoint } from "./support.ts";

const slow = { tags: ["slow"] };

test("a stale report that is heard twice does not make sparse polling dense", slow, async () => {
  const { add, run, query } = await airfield();
  // The last position is alone in its hour, and the next poll repeats it.
  const polls = [40, 45, 50, 55, 60, 64].map((minute) => {
    const [time, fixed] = [NOON + 60 * minute + 10, Math.min(minute, 60)];
    const reply = snapshot(time, [{ longitude: 0.16 * fixed }]);
    reply.states[0][3] = NOON + 60 * fixed + 10;
    return reply;
  });
  await add("flights", polls);
  await run();
  expect(await query("select positions from flight_segments order by first_seen")).toEqual([
    { positions: 4 },
    { positions: 2 },
  ]);
  expect(await query("select go_arounds, holding_minutes from legs")).toEqual([
    { go_arounds: null, holding_minutes: null },
  ]);
});

test("a taxiing aircraft that reports its cruising speed makes no leg", slow, async () => {
  const { runway, see, query } = await airfield();
  const taxiing = fly(runway, [
    [0, 0, 1, 0],
    [2400, 4, 1, 0],
  ]);
  await see(taxiing.map((line, index) => (index < 12 ? line : line.split(",").with(6, "240").join())));
  expect(await query("select round(distance_km) as km from flight_segments")).toEqual([{ km: 4 }]);
  expect(await query("from legs")).toEqual([]);
});

test("a take-off has the callsign that is first heard a minute later", slow, async () => {
  const { runway, see, query } = await airfield();
  const isEarly = (line: string) => Number.parseInt(line, 10) < NOON + 70;
  await see(fly(runway, takeoff(0)).map((line) => (isEarly(line) ? line.replace("TST1", "") : line)));
  expect(await query("select kind, callsign from movements")).toEqual([
    { kind: "takeoff", callsign: "TST1" },
  ]);
});

test("flights lists a leg from its take-off on, though it is first seen later", slow, async () => {
  const { runway, see, folder, close } = await airfield();
  const isSeen = (line: string) => Number.parseInt(line, 10) >= NOON + 120;
  await see(fly(runway, takeoff(30)).filter(isSeen), overflights(runway, -600, 1200));
  await close();
  const until = async (clock: string) => {
    const flags = ["--lake", folder, "--airport", "DEN", "--to", `2026-03-02T${clock}`, "--json"];
    return JSON.parse((await cli().ok(["flights", ...flags])).stdout);
  };
  expect(await until("12:01")).toMatchObject([{ first_seen: "2026-03-02T12:02:00Z" }]);
  expect(await until("11:59")).toEqual([]);
});

test("a flight across a change of the clocks says so", slow, async () => {
  const { add, run, folder, close } = await airfield();
  const change = Date.UTC(2025, 9, 26, 1) / 1000;
  const polls = [-10, -5, 0, 5].map((minute) =>
    snapshot(change + 60 * minute, [{ longitude: 5 + 0.16 * minute }]),
  );
  await add("flights", polls);
  await run();
  await close();
  const told = async (...args: string[]) =>
    (await cli().ok([...args, "--lake", folder, "--timezone", "Europe/Paris"])).stdout;
  expect(await told("flights")).toMatch(/2025-10-26 02:50 .* 02:05 UTC\+01/);
  expect(await told("story", polls[0].states[0][0])).toMatch(
    /02:50 .*\n\nSunday 26 October 2025, after the change to UTC\+01, Europe\/Paris\n {2}02:05 /,
  );
});

test.each([
  ["climbs", 4],
  ["descends", -4],
])("a circuit whose only position %s does not last seconds", slow, async (_, climb) => {
  const { runway, see, query } = await airfield();
  const parked = (time: number) => fly(runway, takeoff(time + 400)).slice(0, 1);
  const flying = fly(runway, [
    [0, 1.5, 0, 80],
    [10, 1.9, 0, 80 + 10 * climb],
  ]).slice(0, 1);
  await see(parked(-300), flying, parked(300));
  const [{ seconds }] = await query("select epoch(landing_time - takeoff_time) as seconds from legs");
  expect(seconds).toBeGreaterThanOrEqual(120);
  expect(seconds).toBeLessThan(180);
});

test("two positions a second apart are a leg, as one is", slow, async () => {
  const { runway, see, query } = await airfield();
  const cruising: Waypoint[] = [
    [29, 0, 50, 11_000],
    [30, 0.23, 50, 11_000],
  ];
  await see(fly(runway, cruising, { step: 1 }));
  expect(await query("select callsign, distance_km from legs")).toEqual([
    { callsign: "TST1", distance_km: 0.2 },
  ]);
});

test("an arrival counts though it is first seen after its landing, in the next hour", slow, async () => {
  const { runway, see, query } = await airfield();
  const rolling = fly(runway, [
    [3610, 1.6, 0, 5],
    [3620, 2.1, 0, 1],
  ]).slice(0, 1);
  await see(rolling, fly(runway, takeoff(4100)).slice(0, 1));
  expect(await query("select hour(landing_time) as landed, hour(first_seen) as seen from legs")).toEqual([
    { landed: 12, seen: 13 },
  ]);
  expect(await query("select callsign from arrivals")).toEqual([{ callsign: "TST1" }]);
});
