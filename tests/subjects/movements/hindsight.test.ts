import { beforeAll, expect, test } from "vitest";
import { ALL_TIME } from "../../../src/lake/range.ts";
import { shuffled } from "../../support/arrivals.ts";
import { cli } from "../../support/cli.ts";
import { NOON } from "../../support/feeds.ts";
import { airfield, csv, fly, landing, overflights, takeoff, type Waypoint } from "./support.ts";

type Field = Awaited<ReturnType<typeof airfield>>;

const cruise = (from: number, to: number, right = 300): Waypoint[] => [
  [from, 0.23 * from, right, 11_000],
  [to, 0.23 * to, right, 11_000],
];
const named = (callsign: string, step: number) => ({ callsign, step, icao24: `abc00${callsign.at(-1)}` });

/** A receiver has placed its reports from the ground half-way round the Earth. */
const misplaced = (line: string) => {
  const cells = line.split(",");
  return cells[9] === "true" ? cells.with(4, String(Number(cells[4]) + 180)).join() : line;
};

function linesAt({ runway }: Field): string[] {
  const climbOut = takeoff(330).slice(2);
  return [
    ...fly(runway, [...takeoff(0), [1200, 200, 0, 9000]], named("TST1", 60)).map(misplaced),
    ...fly(runway, cruise(0, 1, 130), named("TST2", 300)),
    ...fly(runway, cruise(300, 1800), named("TST2", 300)),
    // Another aircraft's departure comes under its address.
    ...fly(runway, cruise(0, 1, 900), named("TST3", 300)),
    ...fly(runway, [climbOut[0], [450, 12.6, 0, 1200]], named("TST3", 60)),
    ...fly(runway, cruise(600, 2400, 900), named("TST3", 300)),
    // Led round at 50 m/s, and then heard for no longer.
    ...fly(
      runway,
      [
        [0, 0, 1500, 10_000],
        [300, 15, 1500, 10_000],
      ],
      named("TST4", 300),
    ),
    ...fly(runway, cruise(600, 900, 1200), named("TST4", 300)),
    // Led away at a speed that it reports too.
    ...fly(runway, cruise(0, 305, 1800), named("TST5", 305)),
    ...fly(
      runway,
      [
        [610, 138, 1950, 11_000],
        [915, 138, 2120, 11_000],
      ],
      named("TST5", 305),
    ),
    ...fly(runway, cruise(1220, 2400, 1620), named("TST5", 305)),
    ...overflights(runway, -600, 2400),
  ];
}

let field: Field;
const falseEvents = (callsign: string) =>
  field.query(`
    select epoch(event_time)::int - ${NOON} as start, epoch(end_time)::int - ${NOON} as end, longitude
    from events where kind = 'false_position' and callsign = '${callsign}'`);

beforeAll(async () => {
  field = await airfield();
  await field.see(linesAt(field));
});

test("ground reports far from the flight that follows are the false part, though alerts blame the flight", async () => {
  expect(await falseEvents("TST1")).toEqual([{ start: -360, end: 0, longitude: expect.closeTo(75.3, 0) }]);
  expect(
    await field.query("select origin_icao, origin_confidence from legs where callsign = 'TST1'"),
  ).toEqual([{ origin_icao: "KDEN", origin_confidence: "medium" }]);
  expect(
    await field.query(
      "select distinct longitude < 0 as is_true from position_faults where callsign = 'TST1'",
    ),
  ).toEqual([{ is_true: true }]);
});

test("a false first position is the false one, and the true one after it is kept", async () => {
  expect(await falseEvents("TST2")).toMatchObject([{ start: 0, end: 0 }]);
  expect(
    await field.query(
      `select epoch(first_seen)::int - ${NOON} as start, distance_km from legs where callsign = 'TST2'`,
    ),
  ).toEqual([{ start: 300, distance_km: expect.closeTo(345, -1) }]);
});

test("a take-off that the aircraft could not have reached did not happen", async () => {
  expect(await falseEvents("TST3")).toMatchObject([{ start: 360, end: 420 }]);
  expect(await field.query("select origin_icao, distance_km from legs where callsign = 'TST3'")).toEqual([
    { origin_icao: null, distance_km: expect.closeTo(552, -1.5) },
  ]);
});

test("a part that is too slow for its height loses to one as long that is not", async () => {
  expect(await falseEvents("TST4")).toMatchObject([{ start: 0, end: 300 }]);
});

test("a false position cannot explain its own jump by reporting a higher speed", async () => {
  expect(await falseEvents("TST5")).toMatchObject([{ start: 610, end: 915 }]);
});

test("an exported track has what hindsight believes", { tags: ["slow"] }, async () => {
  const skysafe = cli({ env: { SKYSAFE_LAKE: field.folder } });
  const track = JSON.parse((await skysafe.ok(["track", "TST1", "--json"])).stdout);
  expect(track.map(({ longitude }) => Math.round(longitude))).toEqual(Array(20).fill(-105));
});

test("the verdicts are the same in any order of arrival, and after a rebuild", {
  tags: ["slow"],
}, async () => {
  const late = await airfield("KDEN", "35R", { settings: { "engine.chunk_rows": 30 } });
  const lines = linesAt(late);
  const slot = (line: string) => Math.floor(Number.parseInt(line, 10) / 400);
  for (const key of shuffled([...new Set(lines.map(slot))]))
    await late.see(lines.filter((line) => slot(line) === key));
  const expected = await field.contents();
  expect(await late.contents()).toEqual(expected);
  await late.run({ redo: ALL_TIME });
  expect(await late.contents()).toEqual(expected);
});

test("a relayed copy does not land beside its aircraft, but a target of its own does", {
  tags: ["slow"],
}, async () => {
  const { runway, add, run, query } = await airfield();
  const lagging = landing(302).map(
    ([time, along, , height]): Waypoint => [time, along, 0.04, height && height + 20],
  );
  await add("flights", [
    csv([
      ...fly(runway, landing(300)),
      ...fly(runway, lagging, { icao24: "~abc002", callsign: "", step: 12 }),
      ...fly(runway, landing(420), { icao24: "~abc003", callsign: "" }),
    ]),
  ]);
  await run();
  for (const table of ["movements", "legs"])
    expect(await query(`select icao24 from ${table} order by 1`)).toEqual([
      { icao24: "abc001" },
      { icao24: "~abc003" },
    ]);
});

test("a lake's first verdict has only its own time computed again", { tags: ["slow"] }, async () => {
  const { runway, see, add, run } = await airfield();
  await see(fly(runway, cruise(-9000, -3000), named("TST4", 30)));
  await add("flights", [
    csv([cruise(0, 1, 130), cruise(300, 1800)].flatMap((path) => fly(runway, path, named("TST2", 300)))),
  ]);
  expect(await run()).toContainEqual(expect.objectContaining({ table: "enriched.track_points", written: 6 }));
});
