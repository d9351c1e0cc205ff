import { expect, test } from "vitest";
import { seededRandom } from "../../src/models/random.ts";
import type { DatasetName } from "../../src/subjects/datasets.ts";
import { sigmet } from "../subjects/hazards/support.ts";
import { type Aircraft, currentWeather, NOON, snapshot } from "../support/feeds.ts";
import { testLake } from "../support/lake.ts";

/** Seconds from noon: bursts within a minute, the turn of an hour, and gaps on either side of 15 minutes. */
const TIMES = [-1500, -560, -250, -128, -126, -124, -123, -121, -119, -55, -5, 0, 7, 65, 130, 590, 610, 1400];
const STORM = { weather_code: 95, wind_gusts_10m: 90, precipitation: 9 };

/** Aircraft that come and go, repeat their positions, leave out values, land, and squawk emergencies on and off. */
function unrulySnapshots(seed: number) {
  const random = seededRandom(seed);
  const fixes = new Map<number, number>();
  return TIMES.map((second) => {
    const time = NOON + second;
    const fleet = Array.from({ length: 60 }, (_, index): Aircraft => {
      if (!fixes.has(index) || random() > (index % 4) / 4) fixes.set(index, time);
      const sometimes = <T>(value: T) => (index % 6 === 1 && random() < 0.5 ? null : value);
      return {
        callsign: sometimes(`TST${Math.floor(3 * random())}`),
        country: sometimes(random() < 0.5 ? "France" : "Spain") ?? "",
        icao24: (0xaaa000 + index).toString(16),
        timePosition: index % 10 === 9 ? null : fixes.get(index),
        latitude: index % 7 === 0 ? 47.2 : 47 + 3 * random(),
        longitude: index % 7 === 0 ? 1.1 : 1 + 3 * random(),
        onGround: index % 7 === 0 && random() < 0.7,
        altitude: sometimes(Math.round(12_000 * random())),
        velocity: sometimes(Math.round(300 * random())),
        rate: sometimes(Math.round(20 * random() - 10)),
        squawk: index % 3 === 0 && random() < 0.4 ? "7700" : "1000",
      };
    });
    // One whose level and speed never change, though their sums round. It reaches a new cell of the weather grid now and then.
    const steady = {
      icao24: "bbb000",
      altitude: 10_668.02,
      velocity: 230.05,
      latitude: 46 + 5 * random(),
      longitude: 0.5,
    };
    return snapshot(time, [steady, ...fleet.filter((_, index) => random() > (index % 5) / 6)]);
  });
}

test("a run after every snapshot gives the same rows as a few large ones", { tags: ["slow"] }, async () => {
  const [streamed, cold] = [await testLake(), await testLake()];
  const arrive = async (dataset: DatasetName, ...files: unknown[]) => {
    for (const file of files) {
      await Promise.all([streamed.add(dataset, [file]), cold.add(dataset, [file])]);
      await streamed.run();
    }
  };
  // Each change that recomputes the past could hide a wrong row, so the lakes are compared before it.
  const compare = async () => {
    await cold.run();
    expect(await streamed.contents()).toEqual(await cold.contents());
    // That comparison rounds, and a level flight's variance is no small number but 0.
    expect(
      await streamed.query(`select distinct altitude_variance, velocity_variance from usage.flight_windows
      where icao24 = 'bbb000' and flight_events > 1`),
    ).toEqual([{ altitude_variance: 0, velocity_variance: 0 }]);
  };
  const snapshots = unrulySnapshots(1);
  const [late] = snapshots.splice(TIMES.indexOf(-124), 1);

  await arrive("weather", [currentWeather(NOON - 1800, STORM), currentWeather(NOON - 1800, {}, 50, 4)]);
  await arrive("sigmets", [sigmet()]);
  await arrive("flights", ...snapshots.splice(0, 9));
  await compare();

  await arrive("flights", late, { ...late, again: true }, ...snapshots.splice(0, 3));
  await compare();

  await arrive("weather", [currentWeather(NOON + 60), currentWeather(NOON + 60, STORM, 49, 3)]);
  await arrive("flights", ...snapshots.splice(0, 2));
  await arrive("weather", [currentWeather(NOON + 120, {}, 47.5, 1.5)]);
  await compare();

  await arrive("airports", "icao,name,lat,lon\nZZZA,New Field,47.2,1.1");
  await arrive("flights", ...snapshots);
  await compare();

  expect(await streamed.query("select distinct kind from usage.alerts order by kind")).toEqual([
    { kind: "emergency_squawk" },
    { kind: "high_risk" },
    { kind: "sigmet" },
  ]);
  expect(
    await streamed.query(
      "select distinct airport_icao from enriched.flight_features where not is_airborne(on_ground, velocity)",
    ),
  ).toEqual([{ airport_icao: "ZZZA" }]);
});
