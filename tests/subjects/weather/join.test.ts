import { expect, test } from "vitest";
import { seededRandom } from "../../../src/models/random.ts";
import { currentWeather, NOON, snapshot } from "../../support/feeds.ts";
import { testLake } from "../../support/lake.ts";
import { scoresCatalogue as catalogue } from "../../support/small-catalogue.ts";

type Place = { latitude: number; longitude: number };

function haversine(a: Place, b: Place) {
  const [φ1, φ2, Δλ] = [a.latitude, b.latitude, b.longitude - a.longitude].map(
    (degrees) => (degrees * Math.PI) / 180,
  );
  return (
    2 *
    6371 *
    Math.asin(Math.sqrt(Math.sin((φ2 - φ1) / 2) ** 2 + Math.cos(φ1) * Math.cos(φ2) * Math.sin(Δλ / 2) ** 2))
  );
}

test("weather counts from its own time until it is 90 minutes old, and up to 600 km away", {
  tags: ["slow"],
}, async () => {
  const { add, run, query } = await testLake({ catalogue });
  const degreesFor = (km: number) => (km / 6371) * (180 / Math.PI);
  await add("weather", [currentWeather(NOON)]);
  await add(
    "flights",
    [-1, 0, 5399, 5400].map((seconds) => snapshot(NOON + seconds, [{}])),
  );
  await add("flights", [
    snapshot(
      NOON + 60,
      [599.9, 600.1].map((km) => ({ latitude: 48 + degreesFor(km) })),
    ),
  ]);
  await run();
  const rows = await query(
    "select round(dist_km, 1) as km from enriched.flights_weather order by observation_time, icao24",
  );
  expect(rows.map((row) => row.km)).toEqual([null, 0, 599.9, null, 0, null]);
});

test.each([
  ["Europe", 48, 2, 1],
  ["the antimeridian", -17, 180, 2],
  ["the North Pole", 84, 0, 3],
])("the join equals a search of every reading, around %s", async (_, latitude, longitude, seed) => {
  const random = seededRandom(seed);
  const somewhere = (spread: number): Place => ({
    latitude: Math.min(90, latitude + (random() - 0.5) * spread),
    longitude: ((longitude + (random() - 0.5) * spread * (latitude > 80 ? 20 : 1) + 900) % 360) - 180,
  });
  // Points come and go, so that the nearest one often has nothing recent.
  const readings = Array.from({ length: 60 }, () => somewhere(10)).flatMap((place) =>
    Array.from({ length: 16 }, (_, quarter) => ({ ...place, time: NOON + quarter * 900 })).filter(
      () => random() < 0.15,
    ),
  );
  const flights = Array.from({ length: 12 }, (_, i) => ({
    time: NOON + i * 1500,
    places: Array.from({ length: 60 }, () => somewhere(24)),
  }));
  const { add, run, query } = await testLake({ catalogue });
  await add("weather", [
    readings.map((each, id) => currentWeather(each.time, { visibility: id }, each.latitude, each.longitude)),
  ]);
  await add(
    "flights",
    flights.map(({ time, places }) => snapshot(time, places)),
  );
  await run({ layers: ["formatted", "enriched"] });

  const expected = flights.flatMap(({ time, places }) =>
    places.map((place) => {
      const [best] = readings
        .map((reading, id) => ({ id, km: haversine(place, reading), age: time - reading.time }))
        .filter(({ km, age }) => km <= 600 && age >= 0 && age < 5400)
        .sort((a, b) => a.km - b.km || a.age - b.age);
      return { id: best?.id ?? null, dist_km: best ? expect.closeTo(best.km, 6) : null };
    }),
  );
  expect(
    await query(
      "select visibility as id, dist_km from enriched.flights_weather order by observation_time, icao24",
    ),
  ).toEqual(expected);
  expect(new Set(expected.map(({ id }) => id === null)).size).toBe(2);
});
