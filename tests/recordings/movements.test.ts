import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ALL_TIME } from "../../src/lake/range.ts";
import { shuffled } from "../support/arrivals.ts";
import { testLake } from "../support/lake.ts";
import { recording } from "../support/recordings.ts";
import { temporaryFolder } from "../support/temporary.ts";

const TABLES = ["enriched.movements", "enriched.events", "usage.legs", "usage.airport_hours"];

/** A lake of some recordings, as a poll every so many seconds would have given them. */
async function lakeOf(names: string[], seconds = 0) {
  const lake = await testLake();
  await lake.add(
    "flights",
    names.map((name) => readFileSync(recording(name))),
  );
  await lake.run(seconds ? { layers: ["formatted"] } : {});
  if (!seconds) return lake;
  const file = join(temporaryFolder(), "polls.parquet");
  await lake.lake.withWorkspace(async (workspace) => {
    await workspace.mount(await lake.lake.snapshot(lake.context.catalogue.formatted.find(isFlights)));
    await workspace.rows(`copy (
      from formatted.flights
      qualify row_number() over (partition by icao24, floor_to(epoch_ms(observation_time), ${seconds}000) order by observation_time) = 1
        and epoch(observation_time) % ${seconds} < 10
    ) to '${file}'`);
  });
  const polled = await testLake();
  await polled.add("flights", [readFileSync(file)]);
  await polled.run();
  return polled;
}

const isFlights = ({ name }) => name === "formatted.flights";
const events = (lake, kind) =>
  lake.query(
    `select callsign, airport_icao, runway, detail from enriched.events where kind = '${kind}' order by event_time`,
  );

test.each([
  [1, 0.95],
  [30, 0.95],
  [60, 0.9],
  [300, 0.5],
])("Paris, a position every %i s: the peer's runways, and no go-around", async (seconds, least) => {
  const lake = await lakeOf(["movements/paris-2021-10-07.parquet"], seconds > 1 ? seconds : 0);
  const scores = await lake.query(`
    with truth as (
      select icao24, if(fact = 'takeoff_runway', 'takeoff', 'landing') as kind, split(value, ' ') as words, right(value, 25)::timestamptz as time
      from read_csv('${recording("movements/truth.tsv")}')
      where file like '%paris%' and fact in ('takeoff_runway', 'aligned_on_runway')
    )
    select
      truth.kind, count(*) as known, count(*) filter (airport_icao = words[1]) as airport,
      count(*) filter (airport_icao = words[1] and runway = words[2]) as runway,
      count(*) filter (airport_icao != words[1] or runway != words[2]) as other
    from truth
    left join enriched.movements as found
      on found.icao24 = truth.icao24 and found.kind = truth.kind and abs(epoch(movement_time) - epoch(time)) < 900
    group by all order by all`);
  console.info(`Paris at ${seconds} s:`, JSON.stringify(scores));
  expect(scores.map(({ known }) => known)).toEqual([57, 73]);
  expect(scores[0].runway + scores[1].runway).toBeGreaterThanOrEqual(least * 130);
  const arrivals = await lake.query(`
    select round(median(transit_minutes), 1) as transit, min(spacing_seconds) as spacing
    from usage.arrivals where airport_icao in ('LFPG', 'LFPO') group by airport_icao order by airport_icao`);
  console.info(`Arrivals at CDG and Orly at ${seconds} s:`, JSON.stringify(arrivals));
  expect(arrivals.map(({ transit }) => transit)).toEqual(
    [12.2, 11.6].map((minutes) => expect.closeTo(minutes, 0)),
  );
  expect(arrivals[0].spacing).toBeGreaterThanOrEqual(71 - seconds);
  expect(
    await lake.query(
      "select icao24 from enriched.movements where kind = 'landing' group by all having count(*) > 1",
    ),
  ).toEqual([]);
  expect(await events(lake, "go_around")).toEqual([]);
  expect((await events(lake, "holding")).length).toBeLessThanOrEqual(2);
});

test("the world's hour: movements at their routes' airports, few false positions, and the same in any order", async () => {
  const names = readdirSync(recording("opensky/world-evening")).map(
    (name) => `opensky/world-evening/${name}`,
  );
  const lake = await lakeOf(names);
  const scores = await lake.query(`
    select kind, confidence, count(*) as found, avg(list_contains(split(route, '-'), airport_icao)::int) as on_route
    from enriched.movements join read_csv('${recording("movements/world-evening-routes.csv")}') using (callsign)
    group by kind, rollup (confidence) order by confidence nulls first, kind`);
  console.info("World:", JSON.stringify(scores));
  const [landings, takeoffs] = scores;
  expect(landings.found).toBeGreaterThanOrEqual(2500);
  expect(takeoffs.found).toBeGreaterThanOrEqual(1400);
  expect(Math.min(landings.on_route, takeoffs.on_route)).toBeGreaterThanOrEqual(0.93);
  const [{ share }] = await lake.query(`
    select count(distinct icao24) / (select count(distinct icao24) from formatted.flights) as share
    from enriched.position_faults where regexp_matches(data_faults, 'position_jump|too_slow')`);
  expect(share).toBeLessThan(0.01);

  expect(
    await lake.query(`
      select count(takeoff_time) + count(landing_time) - (select count(*) from enriched.movements) as apart,
        count(*) filter (landing_time <= takeoff_time) as reversed
      from usage.legs`),
  ).toEqual([{ apart: 0, reversed: 0 }]);

  const rowsOf = (each) => Promise.all(TABLES.map((table) => each.query(`from ${table} order by all`)));
  const expected = await rowsOf(lake);
  const late = await testLake();
  for (const turn of [0, 1, 2, 3]) {
    const batch = shuffled(names).filter((_, index) => index % 4 === turn);
    await late.add(
      "flights",
      batch.map((name) => readFileSync(recording(name))),
    );
    await late.run();
  }
  expect(await rowsOf(late)).toEqual(expected);
  await late.run({ tables: ["enriched.track_points"], redo: ALL_TIME });
  expect(await rowsOf(late)).toEqual(expected);
});

test.each([0, 30])("go-arounds and holds, thinned to %i s", async (seconds) => {
  const lake = await lakeOf(
    [
      "trajectories/lisbon-go-around.csv",
      "trajectories/lisbon-normal-landing.csv",
      "trajectories/toulouse-historical.parquet",
      "movements/heathrow-2017-08-02.csv.gz",
      "movements/sisteron.json.gz",
      "movements/rega_zh.json.gz",
    ],
    seconds,
  );
  expect(await events(lake, "go_around")).toEqual([
    { callsign: "EZY158T", airport_icao: "LFBO", runway: "32L", detail: "missed_approach" },
    { callsign: "EZY158T", airport_icao: "LFBO", runway: "32R", detail: "missed_approach" },
    { callsign: "EJU91EZ", airport_icao: "LPPT", runway: "02", detail: "missed_approach" },
  ]);
  const [holds] = await lake.query(`
    select count(distinct icao24) filter (event_time::date = '2017-08-02') as heathrow, count(*) filter (event_time::date != '2017-08-02') as others
    from enriched.events where kind = 'holding'`);
  console.info(`Holds at ${seconds} s:`, holds);
  expect(holds.heathrow).toBeGreaterThanOrEqual(15);
  expect(holds.others).toBe(0);
});

test("both Lisbon landings get their airport's report and crosswind", async () => {
  const lake = await lakeOf(["trajectories/lisbon-normal-landing.csv", "trajectories/lisbon-go-around.csv"]);
  await lake.add("metars", [readFileSync(recording("metar/lppt-2024-12.txt"))], {
    at: Date.UTC(2024, 11, 31, 23, 59),
  });
  await lake.run();
  // 050° at 4 kt and 020° at 8 kt, on a runway that points to 023°.
  expect(
    await lake.query("select metar_time, flight_category, crosswind_kt from movements order by 1"),
  ).toEqual([
    { metar_time: "2024-12-12T21:30:00Z", flight_category: "VFR", crosswind_kt: 1.8 },
    { metar_time: "2024-12-25T21:00:00Z", flight_category: "VFR", crosswind_kt: 0.4 },
  ]);
});

test("a playback is one leg, from its origin to its destination, and has no false position", async () => {
  const lake = await lakeOf(["layouts/fr24-playback-spar19.json.gz", "flightradar24/playback-thy9bp.json"]);
  const legs = await lake.query("from usage.legs order by first_seen");
  expect(legs.map((leg) => `${leg.origin_icao} ${leg.destination_icao}`)).toEqual(["WMSA RCSS", "LTFM ENGM"]);
  for (const [index, stated] of ["2022-08-02T14:44:03Z", "2024-09-17T11:17:23Z"].entries())
    expect(Math.abs(Date.parse(legs[index].landing_time) - Date.parse(stated))).toBeLessThan(120_000);
  expect(await events(lake, "false_position")).toEqual([]);
});

test("a spoofed stretch is one event, and all of it is marked", async () => {
  const lake = await lakeOf(["movements/noisy_spoofing.json.gz"]);
  expect(await lake.query("select kind, event_time, end_time from enriched.events")).toEqual([
    { kind: "false_position", event_time: "2024-09-17T09:24:21Z", end_time: "2024-09-17T09:58:10Z" },
  ]);
  const [{ marked }] = await lake.query(`
    select avg((data_faults != '')::int) as marked from enriched.flight_features
    where observation_time between '2024-09-17 09:24:25Z' and '2024-09-17 09:58:10Z'`);
  expect(marked).toBeGreaterThan(0.99);
});
