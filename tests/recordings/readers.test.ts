import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { cli } from "../support/cli.ts";
import { recording } from "../support/recordings.ts";

const FEET_AND_KNOTS = "opensky-tables/world-2025-05-18-feet-knots.jsonl.gz";
const PROFILE = "trajectories/gate-to-gate-profile.csv";
const [SIGMETS, WEATHER] = ["layouts/aerobrief-sigmet.json", "layouts/openmeteo-pandas-factral.csv"];
const OTHER_LAYOUTS = [SIGMETS, WEATHER, "layouts/opensky-aircraftdb.csv.gz"];

/** Ingests one recording into a new lake, and formats it. */
async function load(dataset, name, ...flags) {
  const skysafe = cli();
  await skysafe.ok(["ingest", dataset, recording(name), ...flags]);
  await skysafe.ok(["format"]);
  return skysafe;
}

// File, records, rows kept, first and last time, mean altitude (m) and speed (m/s): computed apart from the readers.
// biome-ignore format: one file to a line
const POSITIONS = [
  ["adsb/adsb-lol-2026-07-29.json", 716, 716, 1785336058.5, 1785336058.5, 4571.4, 121.8],
  ["adsb/dump1090-sydney-2018.json", 29, 15, 1540539351.4, 1540539351.4, 3688.6, 145.9],
  ["layouts/airlabs-flights.json", 53, 53, 1749118772, 1749118800, 9591.9, 221.9],
  ["layouts/ansad-flight_data.csv", 37, 37, 1718132860, 1718133094, 2013.9, 47.9],
  ["layouts/flightaware-track.kml", 87, 87, 1629204204, 1629206369, 3366.3, null],
  ["layouts/fr24-flight-download.csv", 13, 13, 1635481576, 1635481977, 155.8, 2.3],
  ["layouts/fr24-playback-spar19.json.gz", 871, 871, 1659425766, 1659451735, 8030.5, 195.1],
  ["layouts/jbu1575_track.json", 229, 228, 1779487039, 1779489351, 2381.8, null],
  ["layouts/pyfr24-data.csv", 652, 652, 1743175345, 1743183553, 4576.7, 125.4],
  ["layouts/readsb-jsonport-3.json", 11, 5, 1704737598.122, 1704737603.582, 11887.2, 275.6],
  ["layouts/sbs-capture-2026.txt", 722, 722, 1783994776.927, 1783994808.616, 5846.8, 187.1],
  ["layouts/trace_full_a3c78c.json", 464, 464, 1693405685.74, 1693411217.56, 1544.7, 50.2],
  ["layouts/track-flight_data.xlsx", 56, 56, 1690554829, 1690554848, 8355.6, 210.5],
  ["opensky-tables/world-2025-05-18-feet-knots.jsonl.gz", 9754, 9754, 1747593573, 1747593888, 6747.9, 171.7],
  ["opensky-tables/world-2025-05-18.csv.gz", 10704, 10616, 1747593573, 1747593888, 6700.8, 159.3],
  ["opensky-tables/world-2025-09-16-bare-array.json.gz", 5756, 5703, 1758005243, 1758005558, 7606.8, 175.9],
  ["opensky-tables/world-2025-09-16-kafka-batch.parquet", 61662, 35721, 1758010948, 1758011322, 7684.5, 183.2],
  ["trajectories/lelystad-go-arounds-historical.csv.gz", 15861, 15861, 1527696001, 1527711865, 2392.1, 136.0],
  ["trajectories/lisbon-go-around.csv", 1201, 1201, 1735161000, 1735162200, 1172.3, 112.3],
  ["trajectories/lisbon-normal-landing.csv", 1068, 1068, 1734039048, 1734040115, 900.6, 76.0],
  ["trajectories/noisy-landing.json.gz", 848, 848, 1573494951, 1573495799, 2378.2, 103.4],
  ["trajectories/noisy-takeoff.json.gz", 730, 730, 1573493736, 1573494465, 4140.6, 132.8],
  ["trajectories/paris-stockholm-a319.csv", 116, 116, 1514922780, 1514929680, 9485.8, 222.4],
  ["trajectories/switzerland-2018-08-01.json.gz", 139098, 139098, 1533099600, 1533160790, 11181.0, 231.1],
  ["trajectories/toulouse-historical.parquet", 3600, 3600, 1486309500, 1486313100, 2497.9, 129.9],
  ["trajectories/zero-gravity-parabolas.json.gz", 10367, 10367, 1593069386, 1593079752, 5866.4, 190.7],
  ["trajectories/zurich-historical.parquet", 1396, 1365, 1712400311, 1712401684, 539.8, 87.4],
];

describe("positions", () => {
  test.each(POSITIONS)("%s", async (name, records, kept, from, to, altitude, velocity) => {
    const skysafe = await load("flights", name, ...(name === FEET_AND_KNOTS ? ["--units", "aviation"] : []));
    const [found] = await skysafe.sql(`
      select
        (select sum(records) from raw.files) as records,
        (select count(*) from formatted.rejected where reason not similar to 'no position|no time|.* out of range') as unread,
        count(*) as kept,
        epoch(min(observation_time)) as first,
        epoch(max(observation_time)) as last,
        avg(baro_altitude) as altitude,
        avg(velocity) as velocity
      from formatted.flights`);
    expect(found).toMatchObject({ records, kept, unread: 0, first: from, last: to });
    expect(found.altitude).toBeCloseTo(altitude, -1);
    expect(found.velocity).toEqual(velocity && expect.closeTo(velocity, 0));
  });

  // File, records, aircraft, and the highest altitude in feet.
  test.each([
    ["dump1090-log-djkonrad.csv", 912, 7, 38_775],
    ["fr24-egll-positions.csv", 12_483, 37, 40_025],
    ["jet1090-tutorial.jsonl.gz", 13_465, 9, 34_050],
    ["spire-cleaning.pq", 10_618, 1, 37_050],
    ["vrs-aircraftlist.json", 16, 16, 39_000],
  ])("exports/%s needs no flag", async (name, records, aircraft, feet) => {
    const skysafe = await load("flights", `exports/${name}`);
    const found = await skysafe.sql(`
      select
        (select sum(records) from raw.files) as records,
        (select count(*) from formatted.rejected where reason != 'no position') as unread,
        count(distinct icao24) as aircraft,
        round(max(baro_altitude) / 0.3048) as feet
      from formatted.flights`);
    expect(found).toEqual([{ records, unread: 0, aircraft, feet }]);
  });

  test("every recording is listed above", () => {
    const all = ["adsb", "layouts", "opensky-tables", "trajectories"].flatMap((folder) =>
      readdirSync(recording(folder)).map((name) => `${folder}/${name}`),
    );
    expect([...POSITIONS.map(([name]) => name), PROFILE, ...OTHER_LAYOUTS].sort()).toEqual(all.sort());
  });

  test.each([
    [PROFILE, /no column for icao24, latitude, longitude/],
    [FEET_AND_KNOTS, /look like feet.*--units aviation/s],
  ])("%s is refused with the cause", async (name, cause) => {
    const { code, stderr } = await cli().run(["ingest", "flights", recording(name)]);
    expect(code).toBe(2);
    expect(stderr).toMatch(cause);
  });

  test("the CSV and the feet-and-knots copies of a snapshot agree with its JSON", async () => {
    const rowsOf = async (...file) =>
      (await load("flights", ...file)).sql(
        "select icao24, squawk, latitude, longitude, baro_altitude, velocity, vertical_rate from formatted.flights order by icao24",
      );
    const json = await rowsOf("opensky/world-2025-05-18.json.gz");
    expect(json.length).toBeGreaterThan(10_000);
    expect(await rowsOf("opensky-tables/world-2025-05-18.csv.gz")).toEqual(json);

    const twins = new Map(json.map((row) => [row.icao24, row]));
    const converted = await rowsOf(FEET_AND_KNOTS, "--units", "aviation");
    const apart = (field) =>
      Math.max(
        ...converted.map((row) => Math.abs(row[field] - (twins.get(row.icao24)[field] ?? row[field]))),
      );
    // The file's author took a metre for 3.281 feet.
    expect(apart("baro_altitude")).toBeLessThan(2);
    expect(apart("velocity")).toBeLessThan(0.1);
    expect(apart("vertical_rate")).toBeLessThan(0.1);
  });
});

describe("weather", () => {
  const weatherOf = async (name) =>
    (await load("weather", `open-meteo/${name}.json`)).sql("from formatted.weather order by weather_time");

  test.each([
    // Two of the four places share a model cell, at different elevations.
    ["current-4-locations-andorra", 4, "2026-10-06T08:30:00Z", "2026-10-06T08:30:00Z"],
    ["current-guatemala", 1, "2026-06-18T17:00:00Z", "2026-06-18T17:00:00Z"],
    ["current-hourly-daily-brasilia", 192, "2026-03-07T03:00:00Z", "2026-03-15T02:00:00Z"],
    ["hourly-multi-model-cape-veneto", 168, "2025-11-24T00:00:00Z", "2025-11-30T23:00:00Z"],
    ["hourly-pressure-levels-twente", 2, "2026-10-03T11:00:00Z", "2026-10-03T12:00:00Z"],
    ["legacy-current-weather-kyoto", 168, "2023-08-09T00:00:00Z", "2023-08-15T23:00:00Z"],
  ])("%s", async (name, length, from, to) => {
    const rows = await weatherOf(name);
    expect(rows.filter((row) => row.temperature_2m !== null)).toHaveLength(length);
    expect([rows[0].weather_time, rows.at(-1).weather_time]).toEqual([from, to]);
  });

  test("a table from pandas, once it is given its place", async () => {
    const skysafe = await load("weather", WEATHER, "--set", "latitude=7.1", "--set", "longitude=-73.1");
    const query =
      "select count(*) as hours, min(weather_time) as first, avg(temperature_2m) as celsius, 4 * sum(rain) as rain from formatted.weather";
    expect(await skysafe.sql(query)).toEqual([
      {
        hours: 168,
        first: "2024-06-21T00:00:00Z",
        celsius: expect.closeTo(20.92, 2),
        rain: expect.closeTo(0.6, 2),
      },
    ]);
  });

  test.each(["metric", "imperial"])("Darwin in %s units is 29.0 °C and 12.2 km/h", async (units) => {
    expect(await weatherOf(`legacy-current-weather-darwin-${units}`)).toMatchObject([
      {
        weather_time: "2023-10-25T11:15:00Z",
        temperature_2m: expect.closeTo(29, 0.8),
        wind_speed_10m: expect.closeTo(12.2, 1),
      },
    ]);
  });
});

test.each([
  ["junctions.csv.gz", { total: 48_120, vehicles: 1_096_719, last: "2017-06-30T23:00:00Z" }],
  ["junctions-first-8-rows.csv", { total: 8, vehicles: 77, last: "2015-11-01T07:00:00Z" }],
])("%s", async (name, expected) => {
  const skysafe = await load("road", `road-traffic/${name}`);
  expect(
    await skysafe.sql(
      "select count(*) as total, sum(vehicles) as vehicles, max(observed_at) as last from formatted.road_counts",
    ),
  ).toEqual([expected]);
});

test("a US reply's notice of no SIGMET is no hazard", async () => {
  const skysafe = await load("sigmets", SIGMETS);
  expect(await skysafe.sql("select count(*) as warnings from formatted.sigmets")).toEqual([{ warnings: 2 }]);
  expect(await skysafe.sql("select reason from formatted.rejected")).toEqual([
    { reason: "notice of no SIGMET" },
  ]);
});
