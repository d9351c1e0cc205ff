import { describe, expect, it } from "vitest";
import type { DatasetName } from "../../../src/subjects/datasets.ts";
import { testLake } from "../../support/lake.ts";
import { at, lines } from "./support.ts";

const FILES: [DatasetName, string, number?][] = [
  ["airports", "iata,name,Continent,lat,lon\nSIN,Changi,oceania,1.5,104\nCDG,,,0,0"],
  ["airports", "icao,name,country\nLFPO,Orly,\nZZZA,New Field,NA"],
  ["airports", "iata,icao,continent\nZZA,ZZZA,\nSVO,,Asia"],
  ["airports", "iata,name\nNCE,Aa Old Name", at(0)],
  ["airports", "iata,name\nNCE,Zz New Name", at(1)],
  ["airports", "ident,type,name\nFR-0001,heliport,Hospital\nLFZY,closed,Old Strip"],
  [
    "airlines",
    "icao,name,country,active\nZZT,A Former Air,Chile,N\nZZT,Test Air,FR,Y\nKLM,Former Holder,Peru,N",
  ],
  [
    "airlines",
    "ICAO,Country\nAFR,Albania\nAFR,France\nAFR,\nRYR,Republic of Korea\nRYR,Chile\nBAW,SPEEDBIRD",
  ],
  ["airlines", "Name,ICAO\nSpeedbird,BAW"],
];

const ROUTES = "id,company,model\na,ZZT,A320\nb,AFR,A320\nc,AFR,A320";

describe("reference data", () => {
  it("has one row to each code, and one maker to each type and name", async () => {
    const lake = await testLake();
    const keys = {
      airports: "iata",
      airlines: "icao",
      aircraft_types: "aircraft_code",
      manufacturer_names: "spelling",
      country_names: "spelling",
    };
    for (const [view, key] of Object.entries(keys)) {
      const query = `select count(${key}) > 50 as is_filled, count(${key}) - count(distinct ${key}) as repeats from reference.${view}`;
      expect(await lake.query(query), view).toEqual([{ is_filled: true, repeats: 0 }]);
    }
  });

  it("is overlaid field by field, the same in any order", { tags: ["slow"] }, async () => {
    const [first, second] = await Promise.all([testLake(), testLake()]);
    for (const [dataset, text, time] of FILES) await first.add(dataset, [text], { at: time });
    await first.add("routes", [ROUTES], { at: at(0) });
    await first.run();

    await second.add("routes", [ROUTES], { at: at(0) });
    for (const [index, [dataset, text, time]] of FILES.toReversed().entries()) {
      if (index % 4 === 0) await second.run();
      await second.add(dataset, [text], { at: time });
    }
    await second.run();
    expect(await second.contents()).toEqual(await first.contents());

    for (const lake of [first, second]) {
      const airports = await lake.query(`
        select iata, icao, if(iata in ('CDG', 'SVO'), '-', name), country, continent, round(latitude, 1)
        from reference.airports
        where iata in ('SIN', 'CDG', 'ORY', 'ZZA', 'SVO', 'NCE') or icao in ('ZZZA', 'FR-0001', 'LFZY') order by iata`);
      expect(lines(airports)).toEqual([
        "CDG LFPG - France EU 49",
        "NCE LFMN Zz New Name France EU 43.7",
        "ORY LFPO Orly France EU 48.7",
        "SIN WSSS Changi Singapore AS 1.5",
        "SVO UUEE - Russia AS 56",
        "ZZA ZZZA New Field Namibia AF null",
      ]);
      const airlines = await lake.query(
        "select icao, name, country from reference.airlines where icao in ('ZZT', 'KLM', 'AFR', 'RYR', 'BAW') order by icao",
      );
      expect(lines(airlines)).toEqual([
        "AFR Air France France",
        "BAW Speedbird United Kingdom",
        "KLM KLM Royal Dutch Airlines Netherlands",
        "RYR Ryanair South Korea",
        "ZZT Test Air France",
      ]);
      expect(lines(await lake.query("select airline_country, flights from usage.top_models"))).toEqual([
        "France 3",
      ]);
    }
  });
});
