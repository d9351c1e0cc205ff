import { expect, test } from "vitest";
import { readDataset } from "../../../src/subjects/datasets.ts";
import { readWeather } from "../../../src/subjects/weather/readers/index.ts";
import { HOUR } from "../../../src/time.ts";
import { FORECAST, NOON, STATES } from "../../input/samples.ts";
import { read, recordsOf, refusal } from "../../input/support.ts";

const PLACE = { latitude: 1, longitude: 2, utc_offset_seconds: -34_200 };

test("values keep their units, and local times become UTC", async () => {
  expect(await recordsOf(readWeather, FORECAST)).toMatchObject([
    {
      latitude: 48.86,
      elevation: 43,
      weather_kind: "current",
      weather_time: NOON,
      interval_seconds: 900,
      precipitation: 0.02,
      precipitation_unit: "inch",
    },
    {
      weather_kind: "hourly",
      weather_time: NOON,
      interval_seconds: 3600,
      temperature_2m: 40.25,
      temperature_2m_unit: "°F",
      wind_gusts_10m_unit: "kn",
    },
    { weather_time: NOON + HOUR, fetched_at: NOON, wind_gusts_10m: null },
  ]);
});

test("unix times ignore the offset, and only --at dates a reply with no current section", async () => {
  const reply = { ...PLACE, hourly: { time: [NOON / 1000, NOON / 1000 + 10_800], rain: [1, 2] } };
  expect((await recordsOf(readWeather, reply))[0]).toMatchObject({
    weather_time: NOON,
    fetched_at: null,
    interval_seconds: 10_800,
  });
  expect((await recordsOf(readWeather, reply, { at: NOON + 5 }))[0].fetched_at).toBe(NOON + 5);
});

test("old names are understood, with the units of the reply's other sections", async () => {
  const reply = {
    ...PLACE,
    current_weather: {
      time: "2026-02-19T02:30",
      temperature: 84,
      windspeed: 7,
      winddirection: 90,
      weathercode: 95,
    },
    hourly_units: { temperature_2m: "°F", windgusts_10m: "mp/h" },
    hourly: { time: ["2026-02-19T03:30"], relativehumidity_2m: [60], cloudcover: [5], windgusts_10m: [9] },
  };
  expect(await recordsOf(readWeather, reply)).toMatchObject([
    {
      weather_time: NOON,
      temperature_2m: 84,
      temperature_2m_unit: "°F",
      wind_speed_10m_unit: "mp/h",
      wind_direction_10m: 90,
      weather_code: 95,
    },
    { relative_humidity_2m: 60, cloud_cover: 5, wind_gusts_10m: 9 },
  ]);
});

test("of several models the preferred one with a value is taken, unless --map chooses", async () => {
  const hourly = {
    time: [NOON / 1000, NOON / 1000 + 3600],
    precipitation_probability_icon_d2: [90, 90],
    cloud_cover_low: [10, 10],
    rain_gfs_global: [1, 2],
    rain_icon_d2: [3, null],
  };
  const { records, notes } = await read(readWeather, { ...PLACE, hourly });
  expect(records).toMatchObject([{ rain: 3, precipitation: null, cloud_cover: null }, { rain: 2 }]);
  expect(notes[0]).toContain('rain from "icon_d2", "gfs_global"');
  expect(
    await recordsOf(readWeather, { ...PLACE, hourly }, { map: { rain: "rain_gfs_global" } }),
  ).toMatchObject([{ rain: 1 }, { rain: 2 }]);
  expect(await refusal(readWeather, { ...PLACE, hourly }, { map: { rain: "rain_x" } })).toMatch(/"rain_x"/);
});

test("a download for several places skips its daily and 15-minute sections", async () => {
  const { records, notes } = await read(
    readWeather,
    `location_id,latitude,longitude,elevation,utc_offset_seconds
0,10,20,NaN,0
1,30,40,5,7200

location_id,time,rain (mm)
0,2026-02-19T12:00,9
0,2026-02-19T12:15,9

location_id,time,rain (mm)
0,2026-02-19T12:00,1
0,2026-02-19T13:00,2
1,2026-02-19T14:00,3

location_id,time,weather_code (wmo code)
0,2026-02-19,95
1,2026-02-19,95
`,
  );
  expect(records.map((record) => [record.latitude, record.weather_time, record.rain])).toEqual([
    [10, NOON, 1],
    [10, NOON + HOUR, 2],
    [30, NOON, 3],
  ]);
  expect(notes).toEqual(['Not kept: "minutely_15", "daily".']);
});

test("series of unequal length are not matched to hours", async () => {
  const reply = { ...FORECAST, hourly: { ...FORECAST.hourly, temperature_2m: [41.5] } };
  expect((await recordsOf(readWeather, reply)).map((record) => record.problem)).toEqual([
    undefined,
    "hourly series of unequal length",
  ]);
});

test.each([
  [{ ...PLACE, daily: { time: ["2026-02-19"] } }, /neither current nor hourly/],
  [{ time: 1, states: STATES }, /Ingest it as flights/],
  ["a,b\n1,2\n", /no column for temperature_2m/],
])("what is not such weather is refused", async (content, cause) => {
  expect(await refusal((path, options) => readDataset("weather", path, options), content)).toMatch(cause);
});
