import { beforeAll, describe, expect, it } from "vitest";
import { ALL_TIME } from "../../../src/lake/range.ts";
import { type TestLake, testLake } from "../../support/lake.ts";
import { details, indicators, iso, lines } from "./support.ts";

const HOURS = 60;

/** Flights on separate days, so that each can be asked about alone. */
const day = (number: number, minutes = 0) => number * 24 * HOURS + minutes;

const SIGHTINGS = [
  details("usual", 0, { status: "scheduled", altitude: 0, due: 100 }),
  details("usual", 20, { departed: 10, due: 100, eta: 105 }),
  details("usual", 40, { departed: 10, due: 100, eta: 105, altitude: 37_000 }),
  details("usual", 60, { status: "delayed", departed: 10, due: 100, eta: 140 }),
  details("usual", 130, { status: "delayed", departed: 10, due: 100, eta: 140, altitude: 0 }),
  details("usual", 135, { status: "landed", departed: 10, due: 100, landed: 129, altitude: 0 }),

  details("diverted", day(1), { eta: day(1, 300) }),
  details("diverted", day(1, 30), { status: "diverted", divertedTo: "SNN", eta: day(1, 60) }),

  details("long", day(2), { departed: day(2), eta: day(2, 31 * HOURS) }),
  details("long", day(2, 26 * HOURS), { departed: day(2), eta: day(2, 31 * HOURS) }),
  details("long", day(2, 30 * HOURS), { status: "landed", landed: day(2, 30 * HOURS), altitude: 0 }),

  details("no-eta", day(4)),
  details("no-eta", day(4, 120)),
  details("no-eta", day(4, 150), { altitude: 0 }),

  details("overdue", day(5), { eta: day(5, -10) }),
  details("cancelled", day(6), { status: "canceled", altitude: 0, due: day(6, 100) }),

  details("swapped", day(7), { type: "B77W" }),
  details("swapped", day(7, 1), { type: "A359" }),
  details("swapped", day(7, 2), { type: "B77W" }),
  details(null, day(7, 2)),
];

let lake: TestLake;
beforeAll(async () => {
  lake = await testLake();
  await lake.add("routes", SIGHTINGS);
  await lake.run();
});

const versions = async (id: string, columns: string) =>
  lines(
    await lake.query(
      `select ${columns} from enriched.route_history where flight_id = '${id}' order by valid_from`,
    ),
  );

describe("enriched.route_history", () => {
  it("takes an altitude of 0 at cruising speed for no landing", async () => {
    const glitch = details("glitch", 40, { altitude: 0, departed: 0 });
    glitch.trail[0].spd = 450;
    const { add, run, query } = await testLake();
    await add("routes", [details("glitch", 30, { departed: 0 }), glitch]);
    await run();
    expect(await query("select flight_state from enriched.route_history")).toEqual([
      { flight_state: "airborne" },
    ]);
  });

  it("starts a version when status or arrival changes, not when the aircraft moves", async () => {
    expect(
      await versions("usual", "valid_from, valid_to, is_current, sightings, status, flight_state"),
    ).toEqual([
      `${iso(0)} ${iso(20)} false 1 scheduled on_ground`,
      `${iso(20)} ${iso(60)} false 2 estimated airborne`,
      `${iso(60)} ${iso(130)} false 1 delayed airborne`,
      `${iso(130)} ${iso(135)} false 1 delayed landed`,
      `${iso(135)} null true 1 landed landed`,
    ]);
  });

  it("follows a diversion", async () => {
    expect(await versions("diverted", "destination_iata, diverted_from")).toEqual(["JFK null", "SNN JFK"]);
  });

  it("keeps one version through a gap of more than a day", async () => {
    expect(await versions("long", "sightings, valid_to")).toEqual([`2 ${iso(day(2, 30 * HOURS))}`, "1 null"]);
  });

  it("takes the ground after a flight for a landing", async () => {
    expect(await versions("no-eta", "flight_state")).toEqual(["airborne", "landed"]);
  });

  it("starts a new version when a value changes back", async () => {
    expect(await versions("swapped", "aircraft_code, is_current")).toEqual([
      "B77W false",
      "A359 false",
      "B77W true",
    ]);
  });

  it("rejects only the record without an id", async () => {
    expect(await lake.query("select reason from formatted.rejected")).toEqual([{ reason: "no flight id" }]);
  });
});

describe("a flight is in progress", () => {
  it.each([
    ["not before it is first seen", -1, 0],
    ["while it waits to depart", 5, 1],
    ["past its scheduled arrival, when delayed", 120, 1],
    ["not once it is on the ground again", 131, 0],
    ["until its arrival, after a diversion", day(1, 59), 1],
    ["not at its arrival time", day(1, 60), 0],
    ["25 hours after it was last seen, if it is not due yet", day(2, 25 * HOURS), 1],
    ["not after it has landed early", day(2, 30.5 * HOURS), 0],
    ["for an hour without an arrival time", day(4, 60), 1],
    ["no longer, whatever is seen later", day(4, 61), 0],
    ["not on the ground after flying, without any times", day(4, 151), 0],
    ["for an hour when already overdue", day(5, 59), 1],
    ["not when cancelled", day(6, 1), 0],
  ])("%s", async (_, minutes, flights) => {
    expect((await indicators(lake, minutes)).flights).toBe(flights);
  });
});

describe("the pipeline", () => {
  it("gives the same rows in any order, in any ranges, and after a rebuild", { tags: ["slow"] }, async () => {
    const expected = await lake.contents();
    const other = await testLake({ settings: { "engine.chunk_rows": 4 } });
    for (const remainder of [1, 2, 0]) {
      await other.add("routes", SIGHTINGS.filter((_, index) => index % 3 === remainder).reverse());
      await other.run();
    }
    expect(await other.contents()).toEqual(expected);
    await other.run({ redo: ALL_TIME });
    expect(await other.contents()).toEqual(expected);
  });

  it("does nothing without new routes, and reads no old ones for new", async () => {
    expect(await lake.run()).toEqual([]);
    await lake.add("routes", [details("later", day(30))]);
    const steps = await lake.run();
    expect(steps.find(({ table }) => table === "enriched.route_history")).toMatchObject({
      read: 1,
      written: 1,
    });
  });
});
