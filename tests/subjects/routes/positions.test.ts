import { beforeAll, describe, expect, it } from "vitest";
import { readDashboard } from "../../../src/dashboard/read.ts";
import { INDICATORS } from "../../../src/subjects/catalogue.ts";
import { computeIndicators } from "../../../src/subjects/routes/answers.ts";
import { cli } from "../../support/cli.ts";
import { type TestLake, type TestLakeOptions, testLake } from "../../support/lake.ts";
import { standingArchive } from "../../support/standing-data.ts";
import { airfield, csv, fly, landing, takeoff } from "../movements/support.ts";
import { at, details, indicators, iso, lines } from "./support.ts";

const HEADER =
  "time,icao24,callsign,origin_country,aircraft_type,latitude,longitude,true_track,vertical_rate,on_ground,baro_altitude,velocity";

/** Each aircraft is given from its callsign to its ground flag. */
const sky = (minute: number, aircraft: string[]) =>
  [
    HEADER,
    ...aircraft.map(
      (line, index) => `${iso(minute)},abc${100 + index},${line},9000,${line.endsWith("true") ? 5 : 220}`,
    ),
  ].join("\n");

const OVER_THE_ATLANTIC = "AFR007,France,B77W,52,-30,270,0,false";
const AIRCRAFT = [
  OVER_THE_ATLANTIC,
  "AFR1,France,A320,46.5,5,330,0,false",
  "AFR2,France,A320,46.5,5,330,0,false",
  "AFR3,France,A320,40,-4,150,0,false",
  "AFR4,France,A320,48.8,2.9,150,-6,false",
  "AFR5,France,,46.5,5,150,0,false",
  "AFR8,France,A320,46.5,5,150,0,false",
  "DAL1,United States,B738,50.3,1,140,0,false",
  "AUB1,United States,C172,29,-81,0,0,false",
  "AFR9,France,A320,49,2.55,0,0,true",
  "FGKXA,France,A320,47,3,0,0,false",
];

const ROUTES = {
  AFR7: "LFPG-KJFK",
  AFR1: "LFPG-LFMN-LFPG",
  AFR2: "LFPG-LFMN",
  AFR3: "LFPG-LFMN",
  AFR4: "LFPG-LFMN",
  AFR8: "LFPG-QQQQ",
  DAL1: "KJFK-EGLL-LFPG",
};

async function lakeOf(files: string[], options?: TestLakeOptions): Promise<TestLake> {
  const lake = await testLake(options);
  await lake.add("flights", files, { units: "metric" });
  await lake.run();
  return lake;
}

const routesIn = async (lake: TestLake) =>
  lines(
    await lake.query(`select callsign, origin_icao, destination_icao, route_source, no_route_reason
      from usage.flights_in_progress order by callsign`),
  );

describe("positions with standing data", () => {
  let lake: TestLake;
  beforeAll(async () => {
    lake = await testLake();
    await lake.add("flights", [sky(-10, [OVER_THE_ATLANTIC]), sky(0, AIRCRAFT)], { units: "metric" });
    await lake.add("standing-data", [await standingArchive({ routes: ROUTES })]);
    await lake.run();
  });

  it("put each airborne airline flight on the leg that fits it, or say why none does", async () => {
    const unfit = "null null null a listed route that does not fit";
    expect(await routesIn(lake)).toEqual([
      "AFR007 LFPG KJFK listed null",
      "AFR1 LFMN LFPG listed null",
      `AFR2 ${unfit}`,
      `AFR3 ${unfit}`,
      `AFR4 ${unfit}`,
      "AFR5 null null null no listed route",
      "AFR8 null null null a listed airport without a position",
      "AUB1 null null null no listed route",
      "DAL1 EGLL LFPG listed null",
    ]);
  });

  it("answer the indicators, and invent no duration", async () => {
    expect(await indicators(lake)).toMatchObject({
      flights: 9,
      busiest_airline: { leftOut: 0, rows: [{ airline_name: "Air France", flights: 7 }] },
      regional_leaders: { leftOut: 6, rows: [{ airline_icao: "AFR" }, { airline_icao: "DAL" }] },
      longest_flight: { leftOut: 6, rows: [{ callsign: "AFR007", distance_km: expect.closeTo(5834, -1) }] },
      longest_duration: { leftOut: 9, rows: [] },
      average_flight_length: { leftOut: 6, rows: [{ continent: "EU", flights: 3 }] },
      top_manufacturer: { leftOut: 1, rows: [{ manufacturer: "Airbus", flights: 5 }] },
      top_models: { leftOut: 1 },
      airport_imbalance: {
        leftOut: 6,
        rows: expect.arrayContaining([expect.objectContaining({ airport_iata: "CDG", inbound: 2 })]),
      },
    });
  });

  it("do not name American aircraft after a German airline whose code they use", async () => {
    expect(
      await lake.query("select country from reference.airlines where icao = 'AUB' and is_active"),
    ).toEqual([{ country: "Germany" }]);
    const named = await lake.query(`select flight.airline_name, airline_country, shown.airline_name as shown
      from usage.flights_in_progress as flight join usage.dashboard as shown using (callsign) where callsign = 'AUB1'`);
    expect(lines(named)).toEqual(["null United States null"]);
  });

  it("answer for a past time from the positions just before it", async () => {
    const flightsAt = async (minute: number) => (await indicators(lake, minute)).flights;
    expect([await flightsAt(-11), await flightsAt(-1), await flightsAt(21)]).toEqual([0, 1, 0]);
  });

  it("give the same answers in the tables, on the page and from the command", {
    tags: ["slow"],
  }, async () => {
    const found = await computeIndicators(lake.context);
    const page = (await readDashboard(lake.context, false)).routes;
    for (const [index, { table, answer, order }] of INDICATORS.entries()) {
      const rows = found?.answers[index]?.rows;
      expect(
        await lake.query(`select ${answer.map(({ name }) => name)} from ${table.name} order by ${order}`),
      ).toEqual(rows);
      expect(page?.indicators[index]?.rows).toEqual(rows);
    }
    const { stdout } = await cli({ env: { SKYSAFE_LAKE: lake.folder } }).ok(["indicators", "longest_flight"]);
    expect(stdout).toContain(
      "Left out: 6 of 9 flights (a listed route that does not fit: 3; no listed route: 2; a listed airport without a position: 1).",
    );
  });
});

it("without standing data, answers what needs no route, and names the command for the rest", {
  tags: ["slow"],
}, async () => {
  const lake = await lakeOf([sky(0, AIRCRAFT)]);
  const { stdout } = await cli({ env: { SKYSAFE_LAKE: lake.folder } }).ok(["indicators", "--json"]);
  expect(JSON.parse(stdout).indicators).toMatchObject({
    busiest_airline: { rows: [{ airline_icao: "AFR" }] },
    top_manufacturer: { rows: [{ manufacturer: "Airbus" }] },
    airport_imbalance: {
      rows: [],
      reasons: [{ reason: "no standing data", flights: 9 }],
      remedy: expect.stringContaining("skysafe ingest standing-data"),
    },
  });
});

it("takes the origin and the time from a take-off, and drops a route that it contradicts", {
  tags: ["slow"],
}, async () => {
  const lake = await airfield();
  const { runway } = lake;
  const climb = [...takeoff(0), [600, 90, 0, 6000]] as ReturnType<typeof takeoff>;
  const flights = ["UAL1", "UAL2", "UAL3"].flatMap((callsign, index) =>
    fly(runway, climb, { callsign, icao24: `a0000${index}` }),
  );
  const arrival = fly(runway, landing(500), { callsign: "UAL4", icao24: "a00004" }).slice(0, 28);
  await lake.add("flights", [csv([...flights, ...arrival])], { units: "metric" });
  await lake.add("standing-data", [
    await standingArchive({ routes: { UAL1: "KORD-KDEN-KBIL", UAL2: "KAPA-KBIL" } }),
  ]);
  await lake.run();
  expect(await routesIn(lake)).toEqual([
    "UAL1 KDEN KBIL observed null",
    "UAL2 KDEN null observed a listed route that does not fit",
    "UAL3 KDEN null observed no listed route",
  ]);
  const found = await indicators(lake);
  expect(found.longest_duration.rows[0]).toMatchObject({
    arrival_time: null,
    duration_minutes: expect.closeTo(10, 0),
  });
  expect(found.airport_imbalance.rows).toMatchObject([{ inbound: 1 }, { airport_iata: "DEN", outbound: 1 }]);
});

it.each([
  ["auto", "sighting", 0],
  ["positions", "null", 1],
])(
  "with routes.source at %s, a lake with both has flights of one",
  { tags: ["slow"] },
  async (source, routeSource, earlier) => {
    const lake = await lakeOf([sky(-100, [OVER_THE_ATLANTIC]), sky(200, [OVER_THE_ATLANTIC])], {
      settings: { "routes.source": source },
    });
    await lake.add("routes", [details("a", 0, { eta: 300 })]);
    await lake.run();
    expect(lines(await lake.query("select as_of, route_source from usage.flights_in_progress"))).toEqual([
      `${iso(source === "auto" ? 0 : 200)} ${routeSource}`,
    ]);
    expect((await indicators(lake, -100)).flights).toBe(earlier);
  },
);

it("in live runs, stores the flights for every fifth minute, and at once for other news", {
  tags: ["slow"],
}, async () => {
  let minute = 0;
  const lake = await lakeOf([sky(0, [OVER_THE_ATLANTIC])], { now: () => at(minute) });
  const storedAfterRun = async () => {
    await lake.run({ isBounded: true });
    return (await lake.query("select as_of from usage.busiest_airline"))[0]?.as_of;
  };
  const poll = async () => {
    await lake.add("flights", [sky(++minute, [OVER_THE_ATLANTIC])], { units: "metric" });
    return storedAfterRun();
  };
  for (const expected of [0, 0, 0, 0, 5, 5]) expect(await poll()).toBe(iso(expected));
  expect((await computeIndicators(lake.context))?.asOf).toBe(at(6));

  await lake.add("standing-data", [await standingArchive()]);
  expect(await storedAfterRun()).toBe(iso(6));
  expect(await poll()).toBe(iso(6));
  // The feed has stopped.
  minute += 5;
  expect(await storedAfterRun()).toBe(iso(7));
});
