import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import type { RawRecord, ReadOptions } from "../../../src/input/reader.ts";
import { type DatasetName, readDataset } from "../../../src/subjects/datasets.ts";
import { bytesOf } from "../../support/lake.ts";
import { temporaryFolder } from "../../support/temporary.ts";
import { at, details, epoch, iso } from "./support.ts";

async function read(content: unknown, options: ReadOptions = {}, dataset: DatasetName = "routes") {
  const path = join(temporaryFolder(), "file");
  writeFileSync(path, bytesOf(content));
  const { batches, format, notes } = await readDataset(dataset, path, options);
  const records: RawRecord[] = [];
  for await (const batch of batches) records.push(...batch);
  return { records, format, notes };
}

const feedRow = (altitude: unknown = 35_000) =>
  ["3965A1", 49, 2.5, 270, altitude, 450, "1000", "F-X", "B77W", "F-TEST", epoch(0)].concat([
    "CDG",
    "JFK",
    "AF6",
    0,
    -64,
    "AFR6",
    0,
    "AFR",
  ]);

const SAME = {
  flight_id: "3a000001",
  sighting_time: at(0),
  callsign: "AFR6",
  flight_number: "AF6",
  airline_icao: "AFR",
  aircraft_code: "B77W",
  registration: "F-TEST",
  origin_iata: "CDG",
  destination_iata: "JFK",
  latitude: 49,
  baro_altitude: 35_000,
  velocity: 450,
};

describe("the same sighting", () => {
  const { trail, aircraft, ...rest } = details("3a000001", 0);
  const track = trail.toReversed().map((point) => ({
    latitude: point.lat,
    longitude: point.lng,
    altitude: { feet: point.alt },
    speed: { kts: point.spd },
    timestamp: point.ts,
  }));
  const played = {
    ...rest,
    track,
    aircraft: { model: aircraft.model, identification: { registration: "F-TEST" } },
  };
  const api = {
    fr24_id: "3a000001",
    flight: "AF6",
    callsign: "AFR6",
    lat: 49,
    alt: 35_000,
    gspeed: 450,
    squawk: 1000,
    source: "ADSB",
    timestamp: iso(0),
    type: "B77W",
    reg: "F-TEST",
    operating_as: null,
    painted_as: "AFR",
    orig_iata: "CDG",
    dest_iata: "JFK",
  };
  const values = `3a000001,${epoch(0)},AFR6,AF6,AFR,B77W,F-TEST,CDG,JFK,49,35000,450`;

  it.each([
    ["Flightradar24 details", details("3a000001", 0)],
    ["Flightradar24 details", { "3a000001": details("3a000001", 0) }],
    ["Flightradar24 playback", { result: { response: { data: { flight: played } } } }],
    ["Flightradar24 feed", { full_count: 9000, version: 4, "3a000001": feedRow(), stats: { total: {} } }],
    ["Flightradar24 API reply", { data: [api] }],
    ["JSON table", [api]],
    [
      "CSV table",
      `id,time,callsign,number,airline_icao,aircraft_code,registration,origin_airport_iata,destination_airport_iata,latitude,altitude,ground_speed\n${values}`,
    ],
    [
      "CSV table",
      `id,timestamp,callsign,flight,company,model,reg,org_iata,dest_iata,lat,alt,speed\n${values}`,
    ],
  ])("is read from %s (%#)", async (format, content) => {
    expect(await read(content)).toMatchObject({ format, records: [SAME], notes: [] });
  });
});

describe("routes", () => {
  const three = ["a", "b", "c"].map((id) => details(id, 0));

  it.each([
    ["an array", JSON.stringify(three)],
    ["lines", three.map((each) => JSON.stringify(each)).join("\n")],
    ["objects one after another", three.map((each) => JSON.stringify(each, null, 2)).join("")],
  ])("takes details as %s", async (_, content) => {
    expect((await read(content)).records.map((record) => record.flight_id)).toEqual(["a", "b", "c"]);
  });

  it("keeps a cut last reply as a problem, and details whose branches are null", async () => {
    const bare = {
      identification: { id: "b" },
      status: null,
      airline: null,
      airport: { origin: null },
      trail: [],
    };
    const text = [three[0], bare, three[2]].map((each) => JSON.stringify(each)).join("\n");
    expect((await read(text.slice(0, -40), { at: at(5) })).records).toMatchObject([
      { flight_id: "a", sighting_time: at(0) },
      { flight_id: "b", sighting_time: at(5), airline_icao: null },
      { problem: "not JSON" },
    ]);
  });

  it('reads "N/A" and "" as unknown, in numbers too', async () => {
    for (const file of [{ "3a000001": feedRow("N/A") }, details("a", 0, { altitude: "" })])
      expect((await read(file)).records).toMatchObject([{ baro_altitude: null, velocity: 450 }]);
  });

  it("reads a flight summary, and FlightRadarAPI's times in a CSV cell", async () => {
    const summary = {
      fr24_id: "a",
      callsign: "X",
      datetime_takeoff: "2026-02-09T11:00:00",
      last_seen: iso(0),
    };
    expect(
      (await read({ data: [{ ...summary, dest_iata_actual: "BOS", flight_ended: true }] })).records,
    ).toMatchObject([
      { sighting_time: at(0), actual_departure: at(-60), actual_destination_iata: "BOS", has_ended: true },
    ]);
    const times = `{'scheduled': {'departure': None, 'arrival': ${epoch(90)}}, 'real': {'departure': ${epoch(-5)}, 'arrival': None}}`;
    expect((await read(`id,callsign,time,time_details\na,X,${iso(0)},"${times}"`)).records).toMatchObject([
      {
        scheduled_departure: null,
        scheduled_arrival: at(90),
        actual_departure: at(-5),
        actual_arrival: null,
      },
    ]);
  });

  it("tells codes from names in loosely named columns", async () => {
    const { records } = await read("id,origin,destination,airline,model\na,LFPG,JFK,Air France,Airbus A350", {
      at: 1,
    });
    expect(records).toMatchObject([
      {
        origin_iata: null,
        origin_icao: "LFPG",
        destination_iata: "JFK",
        airline_icao: null,
        aircraft_code: null,
      },
    ]);
    expect(records).toMatchObject([{ airline_name: "Air France", aircraft_model: "Airbus A350" }]);
  });

  it("takes no row of totals for a flight", async () => {
    const { records } = await read("id,company,speed\na,AFR,400\nTotal,,400", { at: at(0) });
    expect(records).toMatchObject([{ flight_id: "a" }, { problem: "a row of totals" }]);
  });

  it("refuses flights without any time, and warns when only some lack one", async () => {
    await expect(read("id,company\na,AFR")).rejects.toThrow(/no time.*--at/);
    expect((await read(`id,company,time\na,AFR,\nb,AFR,${iso(0)}`)).notes).toEqual([
      expect.stringMatching(/^1 flight .*--at/),
    ]);
  });

  it("takes empty replies, and refuses errors and other datasets", async () => {
    expect(await read({ data: [] })).toMatchObject({ records: [], notes: [] });
    expect(await read({ full_count: 9000, version: 4 })).toMatchObject({
      records: [],
      notes: [expect.stringMatching(/no flights/)],
    });
    await expect(read({ message: "Payment required", details: "No credits" })).rejects.toThrow(
      /Payment required/,
    );
    await expect(read("id,ident,type,name\n1,LFPG,large_airport,Roissy", { at: 1 })).rejects.toThrow(
      /does not hold flights/,
    );
  });

  it("warns of a dump at the provider's cap, and not of one just below", async () => {
    const ids = (length: number) =>
      Array.from({ length }, (_, index) => `3a${String(index).padStart(6, "0")}`);
    const feed = (length: number) => Object.fromEntries(ids(length).map((id) => [id, feedRow()]));
    const cut = [expect.stringMatching(/cap of 1,500 flights/)];
    expect((await read([feed(1500), feed(3)])).notes).toEqual(cut);
    expect((await read(`id,company\n${ids(1500).join(",AFR\n")},AFR`, { at: 1 })).notes).toEqual(cut);
    expect((await read(feed(1499))).notes).toEqual([]);
  });
});

describe("reference lists", () => {
  it("keeps NA as Namibia and North America", async () => {
    const { records } = await read(
      "ident,iso_country,continent,iata_code\nFYWH,NA,AF,WDH\nKJFK,N/A,NA,",
      {},
      "airports",
    );
    expect(records).toMatchObject([
      { icao: "FYWH", iata: "WDH", country: "NA", continent: "AF" },
      { icao: "KJFK", iata: null, country: null, continent: "NA" },
    ]);
  });

  it("takes a continent's name, but not a map zone", async () => {
    const { records, notes } = await read(
      "iata,Continent\nSIN,oceania\nKEF,northatlantic\nJFK,North America",
      {},
      "airports",
    );
    expect(records.map((record) => record.continent)).toEqual([null, null, "NA"]);
    expect(notes).toEqual([expect.stringMatching(/map zones/)]);
  });

  it("reads OpenFlights files, which have no header", async () => {
    const airport =
      '1,"Test Field","Town","France",\\N,"LFZZ",45.5,2.5,100,1,"E","Europe/Paris","airport","User"';
    expect((await read(airport, {}, "airports")).records).toMatchObject([
      { icao: "LFZZ", iata: null, latitude: 45.5 },
    ]);
    const airlines = '-1,"Unknown",\\N,"-","N/A",\\N,\\N,"Y"\n2,"Test Air",\\N,"","ZZT","TEST","France","N"';
    expect((await read(airlines, {}, "airlines")).records).toMatchObject([
      { problem: "no three-letter ICAO code" },
      { icao: "ZZT", iata: null, name: "Test Air", country: "France", is_active: false },
    ]);
  });

  it("refuses one list as the other", async () => {
    await expect(read([{ Name: "Test Air", Code: "ZT", ICAO: "ZZT" }], {}, "airports")).rejects.toThrow(
      /no airport code/,
    );
    await expect(read("name,iata,icao\nRoissy,CDG,LFPG", {}, "airlines")).rejects.toThrow(/three-letter/);
  });
});
