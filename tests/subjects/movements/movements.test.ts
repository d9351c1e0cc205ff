import { expect, test } from "vitest";
import { NOON } from "../../support/feeds.ts";
import { airfield, approach, csv, fly, landing, overflights, takeoff, type Waypoint } from "./support.ts";

const near = (seconds: number) => expect.closeTo(seconds, -1.8);
const AT_DENVER = { airport_icao: "KDEN", runway: "35R" };

test.each([1, 60])(
  "a landing and a take-off at a high airport, seen every %i s",
  { tags: ["slow"] },
  async (step) => {
    const { runway, see, movements, query } = await airfield();
    await see(fly(runway, landing(310), { step }), fly(runway, takeoff(2410), { step }));
    expect(await movements()).toEqual([
      { kind: "landing", ...AT_DENVER, is_observed: true, seconds: near(310) },
      { kind: "takeoff", ...AT_DENVER, is_observed: true, seconds: near(2410) },
    ]);
    expect(
      await query(
        "select origin_icao, destination_icao, takeoff_runway, landing_runway from legs order by first_seen",
      ),
    ).toEqual([
      { origin_icao: null, destination_icao: "KDEN", takeoff_runway: null, landing_runway: "35R" },
      { origin_icao: "KDEN", destination_icao: null, takeoff_runway: "35R", landing_runway: null },
    ]);
    expect(await query("select hour, airport_icao, takeoffs, landings from airport_hours")).toEqual([
      { hour: "2026-03-02T12:00:00Z", airport_icao: "KDEN", takeoffs: 1, landings: 1 },
    ]);
  },
);

test("an approach that falls silent is a landing only once the feed has gone on, and late data corrects it", {
  tags: ["slow"],
}, async () => {
  const { runway, see, movements } = await airfield();
  const lines = fly(runway, landing(300));
  await see(lines.slice(0, 22), overflights(runway, -600, 210));
  expect(await movements()).toEqual([]);
  await see(overflights(runway, -600, 1200).filter((line) => Number.parseInt(line, 10) % 3600 > 210));
  expect(await movements()).toEqual([
    { kind: "landing", ...AT_DENVER, is_observed: false, seconds: near(300) },
  ]);
  await see(lines.slice(22));
  expect(await movements()).toEqual([
    { kind: "landing", ...AT_DENVER, is_observed: true, seconds: near(300) },
  ]);
});

test("a track that ends on its take-off roll has no landing", { tags: ["slow"] }, async () => {
  const { runway, see, movements } = await airfield();
  const taxiing: Waypoint[] = [
    [0, 0.8, 0.6, 0],
    [300, 0.1, 0, 0],
  ];
  const rolling = (until: number): Waypoint[] => [
    [330, 0.5, 0, 1],
    [until, 0.5 + 0.04 * (until - 330), 0, 2],
  ];
  const departures = [340, 370].map((until) =>
    [taxiing, rolling(until)].flatMap((path) => fly(runway, path, { step: 30, icao24: `abc${until}` })),
  );
  await see(...departures, overflights(runway, -600, 1200));
  expect((await movements()).map(({ kind }) => kind)).toEqual(["takeoff", "takeoff"]);
});

test("a leg keeps a last position that is first reported after the hour has turned, and its landing", {
  tags: ["slow"],
}, async () => {
  const { runway, see, add, run, query } = await airfield();
  const lines = fly(runway, approach(3570), { step: 60 });
  await see(lines.slice(0, 1), overflights(runway, 3000, 3540));
  await add("flights", [
    `${csv([]).replace("time,", "time,time_position,")}\n${NOON + 3640},${lines.at(-1)}`,
    csv(overflights(runway, 3000, 4800).filter((line) => Number.parseInt(line, 10) > NOON + 3540)),
  ]);
  await run();
  expect(await query("select last_seen, destination_icao from legs where icao24 = 'abc001'")).toEqual([
    { last_seen: "2026-03-02T12:59:00Z", destination_icao: "KDEN" },
  ]);
});

test("one position after the ground is a take-off and no landing, though it sinks", {
  tags: ["slow"],
}, async () => {
  const { runway, see, movements } = await airfield();
  const parked = fly(runway, takeoff(400), { step: 150 }).slice(0, 3);
  const sinking = fly(runway, [
    [600, 0.2, 0, 60],
    [610, 0.9, 0, 40],
  ]).slice(0, 1);
  await see(parked, sinking, overflights(runway, -600, 1200));
  expect(await movements()).toMatchObject([{ kind: "takeoff", is_observed: true }]);
});

test("one position before the ground is a landing and no take-off, though it climbs", {
  tags: ["slow"],
}, async () => {
  const { runway, see, movements } = await airfield();
  const rising = fly(runway, [
    [0, 1.5, 0, 60],
    [10, 2.2, 0, 100],
  ]).slice(0, 1);
  await see(rising, fly(runway, landing(100)).slice(-1), overflights(runway, -600, 1200));
  expect(await movements()).toMatchObject([{ kind: "landing", is_observed: true }]);
});

test("the edge of the area is no landing", { tags: ["slow"] }, async () => {
  const { runway, see, movements } = await airfield();
  const circling: Waypoint[] = [
    [0, -150, 5, 9000],
    [600, -30, -5, 9000],
    [1200, -150, 5, 9000],
  ];
  await see(fly(runway, approach(300)).slice(0, 12), fly(runway, circling, { icao24: "abc002" }));
  expect(await movements()).toEqual([]);
});

test("an arrival that is seen only far out and then at the gate has its airport, and no runway", async () => {
  const { runway, see, movements } = await airfield();
  const path: Waypoint[] = [
    [-300, -10, 50, 3000],
    [0, -15, 15, 1500],
    [290, 2, 0.8, 0],
    [900, 2.2, 0.9, 0],
  ];
  await see(fly(runway, path, { step: 300 }));
  expect(await movements()).toMatchObject([{ airport_icao: "KDEN", runway: null, is_observed: true }]);
});

test("between close parallels the runway is unknown, but its direction is not", {
  tags: ["slow"],
}, async () => {
  const { runway, see, query } = await airfield("KSFO", "28R");
  const between = approach(300).map(([time, along, , height]): Waypoint => [time, along, -0.115, height]);
  await see(fly(runway, between).slice(0, 20), overflights(runway, -600, 1200));
  expect(await query("select airport_icao, runway, round(runway_heading) as heading from movements")).toEqual(
    [{ airport_icao: "KSFO", runway: null, heading: 298 }],
  );
});

test("a track with no ground flag, whose speed froze in the air, lands where its positions slow down", {
  tags: ["slow"],
}, async () => {
  const { runway, see, movements } = await airfield();
  const stale = fly(runway, landing(300)).map((line) => line.split(",").with(6, "71").with(9, "").join());
  await see(stale);
  expect(await movements()).toMatchObject([{ kind: "landing", ...AT_DENVER, is_observed: true }]);
});

test("a ground flag that flickers on approach makes no second landing", { tags: ["slow"] }, async () => {
  const { runway, see, movements } = await airfield();
  await see(
    fly(runway, landing(300)).map((line, index) => (index === 27 ? line.replace("false", "true") : line)),
  );
  expect(await movements()).toMatchObject([{ kind: "landing" }]);
});

test("a movement takes the latest report of the 90 minutes before, also one that comes late", {
  tags: ["slow"],
}, async () => {
  const { runway, see, add, run, query } = await airfield();
  await see(fly(runway, landing(300)), fly(runway, takeoff(6000)));
  const report = (time: string, text: string) => ({
    icaoId: "KDEN",
    obsTime: Date.parse(time) / 1000,
    rawOb: text,
  });
  await add("metars", [
    [
      report("2026-03-02T11:00:00Z", "KDEN 021100Z 00000KT 10SM CLR 05/01 A3001"),
      report("2026-03-02T11:53:00Z", "KDEN 021153Z 30020G31KT 2SM BR OVC008 05/04 A3001"),
      report("2026-03-02T12:06:00Z", "KDEN 021206Z 30025KT 1/4SM FG OVC001 05/05 A3001"),
    ],
  ]);
  await run();
  // The wind is 60° off the runway.
  const wind = { headwind_kt: expect.closeTo(10, 0), crosswind_kt: expect.closeTo(17.3, 0) };
  expect(
    await query(
      "select flight_category, headwind_kt, crosswind_kt, wind_gust_kt from movements order by movement_time",
    ),
  ).toEqual([
    { flight_category: "IFR", ...wind, wind_gust_kt: 31 },
    { flight_category: null, headwind_kt: null, crosswind_kt: null, wind_gust_kt: null },
  ]);
  expect(await query("select flight_category, crosswind_kt from airport_hours order by hour")).toEqual([
    { flight_category: "LIFR", crosswind_kt: wind.crosswind_kt },
    { flight_category: null, crosswind_kt: null },
  ]);
});
