import { beforeAll, describe, expect, it } from "vitest";
import { INDICATORS } from "../../../src/subjects/catalogue.ts";
import { cli } from "../../support/cli.ts";
import { type TestLake, testLake } from "../../support/lake.ts";
import { at, indicators, iso, lines } from "./support.ts";

const FLIGHTS = `id,airline_icao,aircraft_code,aircraft_model,origin,destination,departure_time,eta,on_ground,lat,lon
a1,AFR,A320,,CDG,NCE,${iso(-30)},${iso(60)},,,
a2,AFR,A320,,LFPG,LHR,,,1,49.01,2.55
a3,AFR,B77W,,CDG,SIN,${iso(-600)},${iso(150)},,,
s1,SIA,A359,,SIN,CDG,${iso(-600)},${iso(150)},,,
s2,SIA,,Airbus A380-841,SIN,HND,,,,,
s3,SIA,B78X,,SIN,ZZZ,,,,,
u1,N/A,N/A,Airbus Helicopters H145,CDG,,,,,,
u2,N/A,,,,,,,,,
u3,,C172,,,,,,,,
u4,,C172,,,,,,,,
arrived,AFR,A320,,NCE,CDG,,,1,49.01,2.55
tug,AFR,GRND,,,,,,1,49.01,2.55`;

let lake: TestLake;
let found: Awaited<ReturnType<typeof indicators>>;
beforeAll(async () => {
  lake = await testLake();
  await lake.add("routes", [FLIGHTS], { at: at(0) });
  await lake.run();
  found = await indicators(lake);
});

describe("the indicators", () => {
  it("count neither a flight parked at its destination nor a vehicle", () => {
    expect(found.flights).toBe(10);
  });

  it.each([
    ["busiest_airline", 4, ["AFR Air France 3", "SIA Singapore Airlines 3"]],
    ["regional_leaders", 5, ["AS SIA Singapore Airlines 1", "EU AFR Air France 2"]],
    ["top_manufacturer", 1, ["Airbus 4"]],
    ["top_models", 5, ["France 1 A320 2", "France 2 B77W 1", "Singapore 1 A359 1", "Singapore 1 B78X 1"]],
    ["airport_imbalance", 3, [expect.stringMatching(/^CDG LFPG .* 4 1 3$/)]],
  ])("answer %s, keeping ties and leaving out the unknown", (name, leftOut, rows) => {
    expect({ rows: lines(found[name].rows), leftOut: found[name].leftOut }).toEqual({ rows, leftOut });
  });

  it("measure routes and durations", () => {
    const km = (distance: number) => expect.closeTo(distance, -1);
    expect(found.longest_flight).toMatchObject({
      leftOut: 5,
      rows: [{ flight_id: "a3", distance_km: km(10_724) }, { flight_id: "s1" }],
    });
    expect(found.longest_duration).toMatchObject({
      leftOut: 7,
      rows: [{ flight_id: "a3", duration_minutes: 750 }, { flight_id: "s1" }],
    });
    expect(found.average_flight_length.rows).toEqual([
      { continent: "AS", flights: 2, distance_km: km((10_724 + 5299) / 2) },
      { continent: "EU", flights: 3, distance_km: km((694 + 347 + 10_724) / 3) },
    ]);
  });

  it("are stored as they are computed", async () => {
    for (const { table, key, order } of INDICATORS) {
      const stored = await lake.query(`from ${table.name} order by ${order}`);
      const coverage = { as_of: iso(0), flights_in_progress: 10, flights_left_out: found[key].leftOut };
      const rows = JSON.parse(JSON.stringify(found[key].rows).replaceAll(".000Z", "Z"));
      expect(stored).toEqual(rows.map((row: object) => ({ ...row, ...coverage })));
    }
  });

  it("prefer a file's own coordinates, and say what was left out when there is no answer", async () => {
    const own = await testLake();
    const header = "id,origin,destination,origin_lat,origin_lon,destination_lat,destination_lon";
    await own.add("routes", [`${header}\na,CDG,JFK,0,10,0,11`], { at: at(0) });
    await own.run();
    expect(await indicators(own)).toMatchObject({
      longest_flight: { rows: [{ distance_km: expect.closeTo((6371 * Math.PI) / 180, 6) }] },
      busiest_airline: { rows: [], leftOut: 1 },
    });
    const left = await own.query(
      "select flights_left_out from usage.indicator_coverage where indicator = 'top_models'",
    );
    expect(left).toEqual([{ flights_left_out: 1 }]);
  });
});

describe("skysafe indicators", () => {
  it("prints tables with their coverage, or JSON for any time", async () => {
    const { ok } = cli({ env: { SKYSAFE_LAKE: lake.folder } });
    const [text, json] = await Promise.all([
      ok(["indicators"]),
      ok(["indicators", "busiest-airline", "--at", iso(90), "--json"]),
    ]);
    expect(text.stdout).toMatch(/^10 flights in progress at 2026-02-09T12:00:00Z/);
    expect(text.stdout).toMatch(/AFR +│ Air France +│ +3 │[\s\S]*Left out: 4 of 10 flights \(no airline\)/);
    expect(JSON.parse(json.stdout)).toMatchObject({
      as_of: iso(90),
      flights_in_progress: 2,
      indicators: { busiest_airline: { flights_left_out: 0, rows: [{ flights: 1 }, { flights: 1 }] } },
    });
  });

  it("names the indicators when asked for another, and says when there are no routes", async () => {
    const { run } = cli();
    const [wrong, empty] = await Promise.all([run(["indicators", "top_model"]), run(["indicators"])]);
    expect(wrong).toMatchObject({ code: 2, stderr: expect.stringMatching(/Did you mean.*top_models/) });
    expect(empty).toMatchObject({ code: 0, stdout: expect.stringMatching(/no routes yet/) });
  });
});
