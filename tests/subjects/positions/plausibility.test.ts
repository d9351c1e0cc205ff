import { expect, test } from "vitest";
import { status } from "../../../src/jobs/upkeep/status.ts";
import { verify } from "../../../src/jobs/upkeep/verify.ts";
import { ALL_TIME } from "../../../src/lake/range.ts";
import { HOUR } from "../../../src/time.ts";
import { type Aircraft, currentWeather, NOON, snapshot } from "../../support/feeds.ts";
import { type TestLakeOptions, testLake } from "../../support/lake.ts";
import { box, coords, sigmet } from "../hazards/support.ts";

/** One aircraft that cruises east, a report every `step` seconds, each changed as given. */
const track = (changes: Aircraft[], step = 10) =>
  changes.map((change, index) =>
    snapshot(NOON + index * step, [{ longitude: 2 + 0.0031 * index * step, ...change }]),
  );

async function lakeWith(flights: unknown[], more = {}, options?: TestLakeOptions) {
  const lake = await testLake(options);
  await lake.add("flights", flights);
  for (const [dataset, file] of Object.entries(more)) await lake.add(dataset as never, [file]);
  await lake.run();
  const column = async (sql: string) => (await lake.query(sql)).map((row) => Object.values(row)[0]);
  const faults = () => column("select data_faults from enriched.flight_features order by observation_time");
  return { ...lake, column, faults };
}

const DASHBOARD = "select icao24 from usage.dashboard order by 1";
const EMERGENCIES = `select icao24 || ' ' || (epoch(alert_time)::int - ${NOON}) from usage.alerts where priority = 'high' order by 1`;

test("a position dated years after its file came is rejected, and does not take over the dashboard", async () => {
  const future = snapshot(Math.floor(Date.now() / 1000) + 10 * 365 * 86_400, [{ icao24: "eeeeee" }]);
  const { column } = await lakeWith([snapshot(NOON, [{}, {}]), future]);
  expect(await column(DASHBOARD)).toEqual(["abc001", "abc002"]);
  expect(await column("select reason from formatted.rejected")).toEqual([expect.stringContaining("future")]);
});

test("a forecast for next week is no such record", { tags: ["slow"] }, async () => {
  const { column } = await lakeWith(
    [snapshot(NOON, [{}])],
    { weather: currentWeather(NOON + 7 * 86_400) },
    { now: () => NOON * 1000 },
  );
  expect(await column("select count(*) from formatted.weather")).toEqual([1]);
});

test("a receiver whose clock is ahead hides nobody, and status names the clock", {
  tags: ["slow"],
}, async () => {
  const files = [snapshot(NOON, [{}, {}]), snapshot(NOON + 600, [{ icao24: "eeeeee" }])];
  const { column, context } = await lakeWith(files, {}, { now: () => NOON * 1000 });
  expect(await column(DASHBOARD)).toEqual(expect.arrayContaining(["abc001", "abc002"]));
  expect((await status(context, HOUR)).problems).toEqual([expect.stringContaining("clock")]);
});

test("an emergency is raised while the position is frozen, as long as the aircraft is heard", {
  tags: ["slow"],
}, async () => {
  const frozen = { longitude: 2, timePosition: NOON, squawk: "7700" };
  const { column } = await lakeWith(track([{}, frozen, frozen, frozen], 60));
  expect(await column(EMERGENCIES)).toEqual(["abc001 120"]);
});

test("an emergency needs the same code twice, and another code is another alert", {
  tags: ["slow"],
}, async () => {
  const codes = [
    ["1000", "7600"],
    ["7500", "7600"],
    ["7600", "7500"],
    ["1000", "7500"],
  ];
  const { column } = await lakeWith(
    codes.map((pair, index) =>
      snapshot(
        NOON + 20 * index,
        pair.map((squawk) => ({ squawk, longitude: 2 + 0.06 * index })),
      ),
    ),
  );
  expect(await column(EMERGENCIES)).toEqual(["abc002 20", "abc002 60"]);
});

test("two aircraft with one address are a conflict, not duplicates, and the emergency is kept", {
  tags: ["slow"],
}, async () => {
  const files = [0, 1, 2, 3].map((minute) => {
    const airliner = { icao24: "abc001", squawk: "7700", longitude: 2 + 0.186 * minute };
    const glider = {
      icao24: "abc001",
      callsign: "GLIDER",
      latitude: 45,
      altitude: 900,
      velocity: 25,
      squawk: null,
    };
    const fresher = { timePosition: NOON + 60 * minute - 1 };
    return snapshot(
      NOON + 60 * minute,
      minute % 2 ? [glider, { ...airliner, ...fresher }] : [airliner, { ...glider, ...fresher }],
    );
  });
  const lake = await testLake();
  await lake.add("flights", files);
  const steps = await lake.run();
  expect(steps.find(({ table }) => table === "formatted.flights")).toMatchObject({
    written: 4,
    duplicates: 0,
    conflicts: 4,
  });
  expect(lake.warnings.join()).toMatch(/other values/);
  expect(await lake.query("select count(*) as alerts from usage.alerts where priority = 'high'")).toEqual([
    { alerts: 1 },
  ]);
  expect(await lake.query("select max(abs(altitude_change)) as climb from enriched.flight_features")).toEqual(
    [{ climb: 0 }],
  );
  expect((await verify(lake.context, ALL_TIME)).problems).toEqual([]);
});

test("a jump is marked, raises no alert, is nobody's previous row, and is counted in status", {
  tags: ["slow"],
}, async () => {
  const storm = sigmet({ coords: coords(box(3, 53, 6, 55)) });
  const { column, faults, context } = await lakeWith(
    track([{}, {}, { latitude: 54, longitude: 4, altitude: 9900 }, {}, {}]),
    {
      sigmets: [storm],
    },
  );
  expect(await faults()).toEqual(["", "", "position_jump", "", ""]);
  expect(await column("select count(*) from usage.alerts")).toEqual([0]);
  expect(
    await column("select altitude_change from enriched.flight_features order by observation_time offset 3"),
  ).toEqual([0, 0]);
  expect(await column("select kind from enriched.events")).toEqual(["false_position"]);
  expect((await status(context, HOUR)).faults).toEqual({ position_jump: 1 });
});

test("a stale position that catches up is no jump", { tags: ["slow"] }, async () => {
  const stale = { longitude: 2, timePosition: NOON };
  const { faults } = await lakeWith(track([{}, ...Array(20).fill(stale), {}]));
  expect(new Set(await faults())).toEqual(new Set([""]));
});

test("a ground flag, or an altitude of 0, at cruising speed is no landing", { tags: ["slow"] }, async () => {
  const overParis = { latitude: 49.01, longitude: 2.55 };
  const changes = [
    { ...overParis, longitude: 2.37 },
    { ...overParis, onGround: true, velocity: 230 },
    { ...overParis, longitude: 2.73 },
  ];
  const { column, faults } = await lakeWith(
    track([...changes, { ...overParis, longitude: 2.91, altitude: 0 }], 60),
  );
  expect(await faults()).toEqual(["", "false_ground", "", expect.stringContaining("zero_altitude")]);
  expect(
    await column("select flight_phase from enriched.flights_weather order by observation_time limit 3"),
  ).toEqual(Array(3).fill("Cruise"));
  expect(
    await column(
      "select distinct (trajectory_phase, airport_icao)::varchar from flight_features where on_ground",
    ),
  ).toEqual(["(CRUISE, NULL)"]);
  expect(await column("select count(*) from enriched.movements")).toEqual([0]);
  expect(await column("select flight_behavior from usage.flight_windows")).toEqual(["stable_cruise"]);
});

test("vehicles and obstacles stay in the lake, and are neither counted nor alerted on", {
  tags: ["slow"],
}, async () => {
  const reply = snapshot(NOON, Array(4).fill({ altitude: 200, velocity: 70 }));
  for (const [index, category] of [4, 16, 17, 18].entries()) reply.states[index].push(category);
  const gale = currentWeather(NOON, { weather_code: 95, wind_gusts_10m: 90, visibility: 500 });
  const { column } = await lakeWith([reply], { weather: gale });
  expect(await column("select count(*) from formatted.flights")).toEqual([4]);
  expect(await column(DASHBOARD)).toEqual(["abc001"]);
  expect(await column("select icao24 from usage.alerts")).toEqual(["abc001"]);
});
