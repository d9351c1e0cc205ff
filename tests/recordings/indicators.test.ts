import { readdirSync, readFileSync } from "node:fs";
import { beforeAll, describe, expect, it } from "vitest";
import { indicators, lines } from "../subjects/routes/support.ts";
import { type TestLake, testLake } from "../support/lake.ts";
import { recording } from "../support/recordings.ts";

const file = (name: string) => readFileSync(recording(name));

describe("an evening of the world's positions, with the standing data", () => {
  let lake: TestLake;
  beforeAll(async () => {
    lake = await testLake();
    const folder = "opensky/world-evening";
    await lake.add(
      "flights",
      readdirSync(recording(folder)).map((name) => file(`${folder}/${name}`)),
    );
    await lake.add("standing-data", [file("standing-data/standing-data-2026-02.tar.gz")]);
    await lake.run();
  }, 600_000);

  it("gives most flights a route, and none that is longer than a real one", async () => {
    const { flights, longest_flight: longest } = await indicators(lake);
    expect(1 - longest.leftOut / flights).toBeGreaterThan(0.72);
    expect(longest.rows[0]).toMatchObject({ origin_iata: "AKL", destination_iata: "JFK" });
    expect(longest.rows[0].distance_km).toBeLessThan(15_400);
  });

  it("puts KAL274, over Mexico, on its leg from Lima to Los Angeles", async () => {
    const leg = await lake.query(
      "select origin_icao, destination_icao from usage.flights_in_progress where callsign = 'KAL274'",
    );
    expect(lines(leg)).toEqual(["SPJC KLAX"]);
  });

  it("believes the listed origin where a distant climb was put down to the airport next door", async () => {
    const leg = await lake.query(
      "select origin_icao, route_source from usage.flights_in_progress where callsign = 'RYR944'",
    );
    expect(lines(leg)).toEqual(["LFML listed"]);
  });

  it.each(["flights_in_progress", "dashboard"])(
    "names today's airlines in usage.%s, and none that is gone",
    async (table) => {
      const names = await lake.query(`select distinct callsign[:3] as code, airline_name from usage.${table}
      where airline_code(callsign) in ('CPA', 'EDV', 'EJU', 'LFA', 'WMT') order by code`);
      expect(lines(names)).toEqual([
        "CPA Cathay Pacific",
        "EDV Endeavor Air",
        "EJU easyJet Europe",
        "LFA null",
        "WMT Wizz Air Malta",
      ]);
    },
  );

  it("has no duration much longer than the hour that was recorded", async () => {
    expect((await indicators(lake)).longest_duration.rows[0].duration_minutes).toBeLessThan(65);
  });
});

it("finds the top manufacturer in one reply of adsb.lol", async () => {
  const lake = await testLake();
  await lake.add("flights", [file("adsb/adsb-lol-2026-07-29.json")]);
  await lake.run();
  expect(await indicators(lake)).toMatchObject({
    top_manufacturer: { rows: [{ manufacturer: "Boeing", flights: 92 }], leftOut: 5 },
    longest_duration: { rows: [] },
  });
});
