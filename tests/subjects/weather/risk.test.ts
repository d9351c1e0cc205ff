import { describe, expect, test } from "vitest";
import { type Aircraft, currentWeather, NOON, snapshot } from "../../support/feeds.ts";
import { testLake } from "../../support/lake.ts";
import { scoresCatalogue as catalogue } from "../../support/small-catalogue.ts";

type Case = [
  weather: Record<string, number | null>,
  aircraft: Aircraft,
  score: number | null,
  category: string,
  factors: string | null,
];

const STORM = { weather_code: 95 };
const NOTHING = {
  weather_code: null,
  wind_gusts_10m: null,
  precipitation: null,
  visibility: null,
  cloud_cover: null,
};
const WORST = { ...STORM, wind_gusts_10m: 99, precipitation: 9, visibility: 9, cloud_cover: 99 };

const CASES: Case[] = [
  [{}, {}, 0, "LOW", ""],
  [{ weather_code: 94 }, {}, 0, "LOW", ""],
  [STORM, {}, 40, "MEDIUM", "thunderstorm"],
  [{ wind_gusts_10m: 50 }, {}, 0, "LOW", ""],
  [{ wind_gusts_10m: 50.1 }, {}, 10, "LOW", "gusts"],
  [{ wind_gusts_10m: 80 }, {}, 10, "LOW", "gusts"],
  [{ wind_gusts_10m: 80.1 }, {}, 25, "LOW", "gusts"],
  [{ precipitation: 0.01 }, {}, 10, "LOW", "precipitation"],
  [{ precipitation: 5 }, {}, 10, "LOW", "precipitation"],
  [{ precipitation: 5.01 }, {}, 20, "LOW", "precipitation"],
  [{ visibility: 3000 }, {}, 0, "LOW", ""],
  [{ visibility: 2999 }, {}, 10, "LOW", "low_visibility"],
  [{ visibility: 1000 }, {}, 10, "LOW", "low_visibility"],
  [{ visibility: 999 }, {}, 20, "LOW", "low_visibility"],
  [{ cloud_cover: 50 }, {}, 0, "LOW", ""],
  [{ cloud_cover: 51 }, {}, 5, "LOW", "cloud_cover"],
  [{ cloud_cover: 80 }, {}, 5, "LOW", "cloud_cover"],
  [{ cloud_cover: 81 }, {}, 10, "LOW", "cloud_cover"],
  [{}, { altitude: 300 }, 0, "LOW", ""],
  [{}, { altitude: 299.9 }, 15, "LOW", "low_altitude"],
  [{}, { altitude: 10, onGround: true }, 0, "LOW", ""],
  [{}, { altitude: null }, 0, "LOW", ""],
  [{ wind_gusts_10m: 81, cloud_cover: 51 }, {}, 30, "MEDIUM", "gusts,cloud_cover"],
  [STORM, { altitude: 100 }, 55, "MEDIUM", "thunderstorm,low_altitude"],
  [{ ...STORM, visibility: 500 }, {}, 60, "HIGH", "thunderstorm,low_visibility"],
  [
    WORST,
    { altitude: 100 },
    100,
    "HIGH",
    "thunderstorm,gusts,precipitation,low_visibility,cloud_cover,low_altitude",
  ],
  [{ ...NOTHING, ...STORM }, {}, 40, "MEDIUM", "thunderstorm"],
  [NOTHING, { altitude: 100 }, null, "UNKNOWN", null],
];

describe("each tier, at its boundary", async () => {
  const { add, run, query } = await testLake({ catalogue });
  await add("weather", [CASES.map(([weather], index) => currentWeather(NOON, weather, 10 + index))]);
  await add("flights", [
    snapshot(
      NOON,
      CASES.map(([, aircraft], index) => ({ ...aircraft, latitude: 10 + index })),
    ),
  ]);
  await run();
  const rows = await query("from enriched.flights_weather order by latitude");

  test.each(CASES.map((each, index) => [...each, index] as const))(
    "%j, %j scores %s",
    (weather, _, score, category, factors, index) => {
      const isPartial = score === null ? null : Object.values(weather).includes(null);
      expect(rows[index]).toMatchObject({
        risk_score: score,
        risk_category: category,
        risk_factors: factors,
        risk_is_partial: isPartial,
      });
    },
  );
});

test("aircraft without weather are UNKNOWN until it arrives, and the cause is told", {
  tags: ["slow"],
}, async () => {
  const { add, run, query, warnings } = await testLake({ catalogue });
  const after = async (dataset: "flights" | "weather", file: unknown) => {
    await add(dataset, [file]).then(() => run());
    return query("select risk_score, risk_category from usage.dashboard");
  };
  const unknown = [{ risk_score: null, risk_category: "UNKNOWN" }];
  expect(await after("flights", snapshot(NOON, [{ altitude: 100 }]))).toEqual(unknown);
  expect(warnings.at(-1)).toMatch(/1 of 1 flight row found no weather.*The lake has none/);
  await add("weather", [currentWeather(NOON - 7200, STORM)]);
  expect(await after("flights", snapshot(NOON + 1, [{ altitude: 100 }]))).toEqual(unknown);
  expect(warnings.at(-1)).toMatch(/too old/);
  expect(await after("weather", currentWeather(NOON, STORM, 30))).toEqual(unknown);
  expect(warnings.at(-1)).toMatch(/too far/);
  expect(await after("weather", currentWeather(NOON - 900, STORM))).toEqual([
    { risk_score: 55, risk_category: "MEDIUM" },
  ]);
  expect(warnings).toHaveLength(3);
});

test("flights from before the archive of forecasts are pointed to airports' reports", async () => {
  const { add, run, warnings } = await testLake({ catalogue });
  await add("flights", [snapshot(Date.UTC(2019, 5, 1) / 1000, [{}])]);
  await run();
  expect(warnings).toEqual([expect.stringContaining('"skysafe ingest metars"')]);
});

test("thresholds follow the settings", async () => {
  const { add, run, query } = await testLake({
    catalogue,
    settings: { "risk.storm_points": 45, "risk.high_from": 45 },
  });
  await add("weather", [currentWeather(NOON, STORM)]);
  await add("flights", [snapshot(NOON, [{}])]).then(() => run());
  expect(await query("select risk_score, risk_category from usage.dashboard")).toEqual([
    { risk_score: 45, risk_category: "HIGH" },
  ]);
});
