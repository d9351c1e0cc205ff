import { expect, test } from "vitest";
import { unpack } from "../../../src/dashboard/packing.ts";
import { readDashboard } from "../../../src/dashboard/read.ts";
import { weatherCoverage } from "../../../src/subjects/weather/coverage.ts";
import { currentWeather, NOON, snapshot } from "../../support/feeds.ts";
import { testLake } from "../../support/lake.ts";

const station = (code: string, body: string, lat: number, lon: number) => ({
  rawOb: `${code} 021150Z ${body}`,
  obsTime: NOON - 600,
  lat,
  lon,
});

test("a report scores like any weather point, and the nearest of either kind wins", {
  tags: ["slow"],
}, async () => {
  const cases = [
    [
      "24020G45KT 0800 +TSRA OVC005",
      100,
      "thunderstorm,gusts,precipitation,low_visibility,cloud_cover",
      false,
    ],
    ["24030KT 2000 -SN BKN020", 35, "gusts,precipitation,low_visibility,cloud_cover", false],
    ["24005KT 9999 +SHRA FEW020", 20, "precipitation", false],
    ["24005KT 9999 VCSH BLSN SCT020", 0, "", false],
    ["24005KT 9999 VCTS FEW020CB", 40, "thunderstorm", false],
    ["AUTO 24005KT 10/05 Q1010", 0, "", true],
  ] as const;
  const { add, run, query } = await testLake();
  await add("metars", [cases.map(([body], index) => station(`T10${index}`, body, 10, index))]);
  await add("metars", ["LPPT 021130Z 24005KT CAVOK\nZZZ9 021130Z 24005KT CAVOK"], { at: NOON * 1000 });
  await add("weather", [currentWeather(NOON, {}, 11, 0)]);
  const places = [...cases.map((_, index) => [10.4, index]), [10.6, 0], [38.8, -9.1]];
  await add("flights", [
    snapshot(
      NOON,
      places.map(([latitude, longitude]) => ({ latitude, longitude })),
    ),
  ]);
  await run({ layers: ["formatted", "enriched"] });
  expect(await query("from enriched.flights_weather order by icao24")).toMatchObject([
    ...cases.map(([, risk_score, risk_factors, risk_is_partial], index) => ({
      risk_score,
      risk_factors,
      risk_is_partial,
      weather_source: "metar",
      weather_station: `T10${index}`,
    })),
    { weather_source: "forecast", weather_station: null },
    { weather_station: "LPPT", dist_km: expect.closeTo(4, -0.5) },
  ]);
});

test("an impossible forecast value is NULL, and the rest of its record scores", {
  tags: ["slow"],
}, async () => {
  const { add, run, query } = await testLake();
  const wrong = {
    precipitation: -999,
    visibility: -5,
    cloud_cover: 255,
    temperature_2m: 3000,
    wind_gusts_10m: 60,
  };
  await add("weather", [currentWeather(NOON, wrong)]);
  await add("flights", [snapshot(NOON, [{}])]);
  await run({ layers: ["formatted", "enriched"] });
  const unknown = { precipitation: null, visibility: null, cloud_cover: null, temperature_2m: null };
  expect(await query("from enriched.flights_weather")).toMatchObject([
    { ...unknown, risk_factors: "gusts", risk_is_partial: true },
  ]);
});

test("coverage is a problem only while live weather is on and almost no aircraft has any", {
  tags: ["slow"],
}, async () => {
  const { add, run, context } = await testLake();
  expect(await weatherCoverage(context)).toBeUndefined();
  await add("flights", [snapshot(NOON, [{}, { latitude: -30 }])]);
  await run();
  expect(await weatherCoverage(context)).toMatchObject({
    share: 0,
    problem: expect.stringMatching(
      /0 of the newest 2 aircraft.*--from 2026-03-02T12:00:00Z --to 2026-03-02T13:00:00Z/,
    ),
  });
  const off = { enabled: false };
  const settings = { ...context.settings, metar: off, open_meteo: off };
  expect((await weatherCoverage({ ...context, settings }))?.problem).toBeUndefined();
  await add("weather", [currentWeather(NOON)]);
  await run();
  expect(await weatherCoverage(context)).toEqual({
    aircraft: 2,
    withWeather: 1,
    share: 0.5,
    problem: undefined,
  });
});

test("the dashboard lists the stations that score its aircraft", { tags: ["slow"] }, async () => {
  const { add, run, context } = await testLake();
  await add("metars", [
    [station("T100", "24005G10KT CAVOK", 48, 2), station("T101", "24010KT CAVOK", 10, 2)],
  ]);
  await add("flights", [snapshot(NOON, [{}, {}])]);
  await run();
  expect(unpack((await readDashboard(context, false)).weather)).toMatchObject([
    { airportCode: "T100", gusts: 19 },
  ]);
});
