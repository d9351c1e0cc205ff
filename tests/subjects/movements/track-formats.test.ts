import { expect, test } from "vitest";
import { trackAsGeoJson, trackAsKml } from "../../../src/subjects/movements/track-formats.ts";

const point = (hour: number, latitude: number, longitude: number) => ({
  time: new Date(hour * 3_600_000),
  latitude,
  longitude,
  altitude: 11_000,
});
const leg = { icao24: "abc001", first_seen: new Date(0), last_seen: new Date(0) } as never;

test("a line follows the great circle over a silence, and KML's timed track has only what was measured", () => {
  const points = [point(0, 70, -90), point(5, 70, 89)];
  const [{ geometry, properties }] = JSON.parse(trackAsGeoJson(leg, points)).features;
  expect(Math.max(...geometry.coordinates.map(([, latitude]) => latitude))).toBeGreaterThan(89.5);
  expect(properties.coordinateProperties.times).toHaveLength(geometry.coordinates.length);
  const kml = trackAsKml(leg, points as never);
  expect([kml.match(/,11000\n/g).length, kml.match(/<gx:coord>/g).length]).toEqual([
    geometry.coordinates.length,
    2,
  ]);
});

test("a short step is drawn as it is", () => {
  const [{ geometry }] = JSON.parse(trackAsGeoJson(leg, [point(0, 48, 2), point(0.1, 48, 3)])).features;
  expect(geometry.coordinates).toHaveLength(2);
});
