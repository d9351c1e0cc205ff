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
