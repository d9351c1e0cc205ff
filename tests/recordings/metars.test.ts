import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { testLake } from "../support/lake.ts";
import { recording } from "../support/recordings.ts";

const fileOf = (name: string) => readFileSync(recording(name));
const WORLD = "metar/awc-metars-2025-01-27.csv.gz";

test("from the raw text alone, wind and flight category agree with the official decoding", async () => {
  const lines = String(gunzipSync(fileOf(WORLD))).split("\n");
  const [header, ...rows] = Papa.parse<string[]>(lines.slice(5).join("\n"), { skipEmptyLines: true }).data;
  const official = rows.map((row) => Object.fromEntries(header.map((name, index) => [name, row[index]])));
  const { add, run, query } = await testLake();
  await add("metars", [official.map(({ raw_text }) => raw_text).join("\n")], { at: Date.UTC(2025, 0) });
  await run({ layers: ["formatted"] });
  const decoded = new Map((await query("from formatted.metars")).map((row) => [row.station, row]));

  const agreement = (column: string, agrees) => {
    const stated = official.filter((row) => row[column] !== "");
    return stated.filter((row) => agrees(row, decoded.get(row.station_id) ?? {})).length / stated.length;
  };
  const knots = (speed) => (speed == null ? "" : String(Math.round(speed)));
  const sameWind = (theirs, ours) =>
    knots(ours.wind_speed_kt) === theirs.wind_speed_kt &&
    knots(ours.wind_gust_kt) === theirs.wind_gust_kt &&
    String(ours.wind_direction ?? "VRB") === (theirs.wind_dir_degrees || "VRB");
  const sameCategory = (theirs, ours) => ours.flight_category === theirs.flight_category;
  expect(agreement("wind_speed_kt", sameWind)).toBeGreaterThan(0.999);
  expect(agreement("flight_category", sameCategory)).toBeGreaterThan(0.999);
});

test("the world's reports score nearly every airborne aircraft, from nearby", async () => {
  const sky = JSON.parse(String(gunzipSync(fileOf("opensky/world-2025-05-18.json.gz"))));
  const shift = Date.UTC(2025, 0, 27, 22, 25) / 1000 - sky.time;
  for (const state of sky.states) for (const field of [3, 4]) state[field] &&= state[field] + shift;
  const { add, run, query } = await testLake();
  await add("weather", [fileOf(WORLD)]);
  await add("flights", [{ ...sky, time: sky.time + shift }]);
  await run({ layers: ["formatted", "enriched"] });
  const [{ scored, km }] = await query(
    "select count(risk_score) / count(*) as scored, median(dist_km) as km from flights_weather where not on_ground",
  );
  expect(scored).toBeGreaterThan(0.99);
  expect(km).toBeLessThan(40);
});

test("both Lisbon tracks get the airport's report", async () => {
  const { add, run, query } = await testLake();
  await add("metars", [fileOf("metar/lppt-2024-12.txt")], { at: Date.UTC(2024, 11) });
  await add(
    "flights",
    ["go-around", "normal-landing"].map((name) => fileOf(`trajectories/lisbon-${name}.csv`)),
  );
  await run({ layers: ["formatted", "enriched"] });
  expect(await query("select distinct icao24, weather_station from flights_weather order by all")).toEqual([
    { icao24: "01010c", weather_station: "LPPT" },
    { icao24: "440daf", weather_station: "LPPT" },
  ]);
});
