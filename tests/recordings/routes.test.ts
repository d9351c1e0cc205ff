import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, it } from "vitest";
import { openInput } from "../../src/input/input.ts";
import { literal } from "../../src/lake/duckdb/sql-text.ts";
import { indicators, lines } from "../subjects/routes/support.ts";
import { type TestLake, testLake } from "../support/lake.ts";
import { recording } from "../support/recordings.ts";

const file = (name: string) => readFileSync(recording(name));

describe("the world on 27 October 2022", () => {
  let lake: TestLake;
  let found: Awaited<ReturnType<typeof indicators>>;
  beforeAll(async () => {
    lake = await testLake();
    await lake.add("routes", [file("flightradar24/kata/flights-2022-10-27.parquet")], {
      at: Date.UTC(2022, 9, 27, 12),
    });
    await lake.run();
    found = await indicators(lake);
  });

  const models = (country: string) =>
    lake.query(
      `select aircraft_code, flights from usage.top_models where airline_country = '${country}' order by rank`,
    );

  async function expectKnownAnswers(answers: typeof found) {
    expect(answers).toMatchObject({
      flights: 9492,
      busiest_airline: { rows: [{ airline_icao: "AAL", flights: 674 }] },
      longest_flight: {
        rows: [
          { origin_iata: "JFK", destination_iata: "SIN", distance_km: expect.closeTo(15_340, -1) },
          { origin_iata: "SIN", destination_iata: "JFK" },
        ],
      },
      airport_imbalance: { rows: [{ airport_iata: "DFW", imbalance: 135 }] },
    });
    const leaders = await lake.query("select continent, airline_icao from usage.regional_leaders");
    expect(lines(leaders)).toEqual(expect.arrayContaining(["EU RYR", "NA AAL", "AS IGO"]));
    expect(lines(await models("Ireland"))).toEqual(["B738 245", "B38M 43", "A320 19"]);
    expect(lines(await models("United Kingdom"))).toEqual(["A320 134", "A319 67", "B738 55"]);
    const american = await models("United States");
    expect(american.map((row) => row.aircraft_code)).toEqual(["B738", "A321", "A320"]);
    for (const [rank, published] of [376, 252, 247].entries())
      expect(Math.abs(american[rank].flights / published - 1)).toBeLessThan(0.02);
  }

  it("gives the known answers from the bundled reference data", () => expectKnownAnswers(found));

  it("finds the maker of at least 98% of the flights", () => {
    expect(found.top_manufacturer.leftOut).toBeLessThan(0.02 * 9492);
  });

  it("gives them too under every recorded list, and leaves fewer flights out", async () => {
    const airports = [
      "flightradar24/airports.json",
      "flightradar24/kata/airports.parquet",
      "reference/ourairports-subset.csv.gz",
      "reference/ourairports-france.csv",
      "reference/openflights-airports.dat.gz",
    ];
    const airlines = [
      "flightradar24/airlines.json",
      "flightradar24/kata/airlines.parquet",
      "flightradar24/kata/airline-countries.parquet",
      "reference/openflights-airlines.dat",
    ];
    await lake.add("airports", airports.map(file));
    await lake.add("airlines", airlines.map(file));
    await lake.run();
    const overlaid = await indicators(lake);
    await expectKnownAnswers(overlaid);
    expect(overlaid.longest_flight.leftOut).toBeLessThan(found.longest_flight.leftOut);
    expect(await lake.query("select continent from reference.airports where iata = 'SIN'")).toEqual([
      { continent: "AS" },
    ]);
  });
});

it("measures routes as the author of a file with coordinates did", async () => {
  const name = "flightradar24/flights-with-distances-2024-04-18.parquet";
  const lake = await testLake();
  await lake.add("routes", [file(name)]);
  await lake.run();
  const published = await lake.lake.withWorkspace((workspace) =>
    workspace.rows<{ id: string; distance: number }>(
      `select id, distance from read_parquet(${literal(recording(name))})`,
    ),
  );
  const distances = new Map(published.map(({ id, distance }) => [id, distance]));
  for (const [table, least] of [
    ["enriched.route_history", 1000],
    ["usage.flights_in_progress", 939],
  ] as const) {
    const rows = await lake.query(`select flight_id, distance_km from ${table}`);
    expect(rows.length).toBeGreaterThanOrEqual(least);
    expect(
      rows.filter((row) => !(Math.abs(row.distance_km - Number(distances.get(row.flight_id))) < 0.1)),
    ).toEqual([]);
  }
});

it("makes the same versions of 5 flights from 15 sightings, in any order", async () => {
  const name = "flightradar24/details-klm-15-concatenated.json";
  const [whole, shuffled] = await Promise.all([testLake(), testLake()]);
  await whole.add("routes", [file(name)]);
  await whole.run();
  const versions = await whole.query(`
    select flight_id, sum(sightings)::integer, count(*) filter (is_current), string_agg(flight_state, ',' order by valid_from)
    from enriched.route_history group by flight_id order by flight_id`);
  expect(lines(versions)).toEqual([
    "38cbf662 1 1 airborne",
    "38cbf9fb 1 1 airborne",
    "38cbfb0b 4 1 airborne,airborne,landed",
    "38cc014a 5 1 airborne,airborne,airborne,landed,landed",
    "38cc0716 4 1 on_ground,airborne",
  ]);

  const sightings: unknown[] = [];
  for await (const documents of (await openInput(recording(name))).documents())
    for (const document of documents) if ("value" in document) sightings.push(document.value);
  for (const index of [14, 7, 0, 13, 4, 9, 2, 11, 6, 1, 12, 3, 8, 5, 10]) {
    await shuffled.add("routes", [sightings[index]]);
    await shuffled.run();
  }
  expect(await shuffled.contents()).toEqual(await whole.contents());
});

it("reads the other details and the playback", async () => {
  const lake = await testLake();
  const names = ["details-aal675.json", "details-klm-3-concatenated.json", "playback-thy9bp.json"];
  await lake.add(
    "routes",
    names.map((name) => file(`flightradar24/${name}`)),
  );
  await lake.run();
  const rows = await lake.query(
    "select airline_icao, origin_iata, destination_iata, flight_state, sighting_time from formatted.routes order by sighting_time",
  );
  expect(rows).toHaveLength(5);
  expect(lines(rows.slice(0, 2))).toEqual([
    "THY IST OSL landed 2024-09-17T11:22:26Z",
    "AAL HNL PHX airborne 2025-01-16T13:08:11Z",
  ]);
});
