import fc from "fast-check";
import { expect, test } from "vitest";
import { nearestAtTheTime, type Readings, type Seekers } from "../../src/models/nearest.ts";

// Whole degrees near a pole, the equator and the antimeridian, so that many points coincide or tie.
const place = fc
  .tuple(fc.constantFrom(-90, -1, 0, 1, 2, 45, 89, 90), fc.constantFrom(-180, -179, -1, 0, 1, 2, 179))
  .map((degrees) => degrees.map((each) => (each * Math.PI) / 180))
  .map(([north, east]) => [
    Math.cos(north) * Math.cos(east),
    Math.cos(north) * Math.sin(east),
    Math.sin(north),
  ]);
const columns = (rows: number[][], width: number) =>
  Array.from({ length: width }, (_, index) => Float64Array.from(rows, (row) => row[index]));

test("the search equals a look at every reading, with ties, gaps in time and a limit of reach", () => {
  const point = fc.tuple(place, fc.subarray([0, 10, 20, 30, 40], { minLength: 1 }));
  const seeker = fc.tuple(fc.integer({ min: -1, max: 51 }), place);
  let found = 0;
  fc.assert(
    fc.property(
      fc.array(point, { maxLength: 60, size: "max" }),
      fc.array(seeker, { minLength: 20 }),
      fc.constantFrom(-1, 0.9, 0.9999),
      (points, seekers, least) => {
        const readings = points.flatMap(([at, starts], id) =>
          starts.map((from) => [id + 1, from, from + 10, ...at]),
        );
        const expected = seekers.map(([time, [x, y, z]]) => {
          const [best] = readings
            .filter(([, from, until]) => from <= time && time < until)
            .map(([id, , , a, b, c]) => ({ id, closeness: a * x + b * y + c * z }))
            .filter(({ closeness }) => closeness >= least)
            .sort((a, b) => b.closeness - a.closeness || a.id - b.id);
          return best?.id ?? Number.NaN;
        });
        const rows = seekers.map((each) => each.flat());
        const nearest = nearestAtTheTime(
          columns(rows, 4) as Seekers,
          columns(readings, 6) as Readings,
          least,
        );
        expect([...nearest]).toEqual(expected);
        found += expected.filter(Number.isFinite).length;
      },
    ),
    { seed: 7, numRuns: 200 },
  );
  expect(found).toBeGreaterThan(1000);
});
