import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { testLake } from "../support/lake.ts";
import { recording } from "../support/recordings.ts";

test("OurAirports' runways rename the bundle's, and no end appears twice", async () => {
  const lake = await testLake();
  const paderborn =
    "select list(runway order by runway) as names from reference.runways where airport_icao = 'EDLP'";
  expect(await lake.query(paderborn)).toEqual([{ names: ["06", "24"] }]);
  await lake.add("runways", [readFileSync(recording("reference/ourairports-runways.csv.gz"))]);
  expect(await lake.run()).toContainEqual(
    expect.objectContaining({ table: "formatted.runways", written: 48_184, rejected: 0 }),
  );
  expect(await lake.query(paderborn)).toEqual([{ names: ["05", "23"] }]);
  expect(
    await lake.query("select airport_icao, runway from reference.runways group by all having count(*) > 1"),
  ).toEqual([]);
});

// 5,140 rows have an operator, and one of those is "N/a".
test("every row of OpenSky's aircraft database is an aircraft", async () => {
  const lake = await testLake();
  await lake.add("aircraft", [readFileSync(recording("layouts/opensky-aircraftdb.csv.gz"))]);
  await lake.run();
  expect(
    await lake.query("select count(*) as aircraft, count(operator) as operators from reference.aircraft"),
  ).toEqual([{ aircraft: 24_528, operators: 5139 }]);
  expect(await lake.query("from reference.aircraft where icao24 = 'aa7427'")).toMatchObject([
    {
      registration: "N77296",
      aircraft_type: "B738",
      model: "737-824",
      manufacturer: "Boeing",
      operator_icao: "UAL",
    },
  ]);
});

test("the standing data loads whole, and names today's airlines", async () => {
  const lake = await testLake();
  await lake.add("standing-data", [readFileSync(recording("standing-data/standing-data-2026-02.tar.gz"))]);
  await lake.run();
  const values = async (query: string) => (await lake.query(query)).flatMap(Object.values);
  expect(await values("from rejected")).toEqual([]);
  expect(
    await values("select airports from callsign_routes where callsign = route_callsign('KAL0274')"),
  ).toEqual(["SBKP-SCEL-SPJC-KLAX-RKSI"]);
  expect(
    await values(
      "select name, country from reference.airlines where icao in ('EDV', 'EJU', 'MAC', 'SAS', 'WMT') order by icao",
    ),
  ).toEqual([
    "Endeavor Air",
    null,
    "easyJet Europe",
    null,
    "Air Arabia Maroc",
    null,
    "SAS",
    "Sweden",
    "Wizz Air Malta",
    null,
  ]);
  expect(
    await values(
      "select model from aircraft_types where aircraft_code in ('A332', 'B38M', 'B737', 'B789') order by all",
    ),
  ).toEqual(["737 MAX 8", "737-700", "787-9", "A-330-200"]);
  expect(
    await values(
      `from address_blocks qualify country is null or first_address <= lag(last_address) over (order by first_address)`,
    ),
  ).toEqual([]);
  expect(
    await values(
      "from (select unnest(string_split(airports, '-')) as code from callsign_routes) anti join route_airports using (code)",
    ),
  ).toEqual([]);
});
