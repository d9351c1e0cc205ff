import { expect, test } from "vitest";
import { areaOfCoords, areaOfGeometry } from "../../../src/subjects/hazards/readers/areas.ts";
import { box, coords } from "./support.ts";

const polygons = (text: string | null) => JSON.parse(String(text))?.coordinates;
const closed = (ring) => [...ring, ring[0]];
const SQUARE = box(1, 47, 3, 49);

test("one area has one spelling, whether open or closed, and whichever way it runs", () => {
  const spellings = [
    areaOfCoords(coords(SQUARE)),
    areaOfCoords([coords(closed(SQUARE))]),
    areaOfCoords(coords([...SQUARE].reverse())),
    areaOfCoords(coords([...SQUARE.slice(2), ...SQUARE.slice(0, 2)].map((point) => point.map(String)))),
    areaOfCoords([null, ...coords(SQUARE), { lon: null, lat: 48 }, {}]),
    areaOfGeometry({ type: "Polygon", coordinates: [SQUARE] }),
    areaOfGeometry({
      type: "GeometryCollection",
      geometries: [{ type: "MultiPolygon", coordinates: [[SQUARE]] }],
    }),
  ];
  expect([...new Set(spellings)].map(polygons)).toEqual([[[closed(SQUARE)]]]);
});

test("of several areas, those that enclose something are kept", () => {
  const other = box(10, 0, 11, 1);
  const areas = [coords(SQUARE), [{ lon: null, lat: 4 }], [], null, coords(other)];
  expect(polygons(areaOfCoords(areas))).toEqual([[closed(SQUARE)], [closed(other)]]);
});

test.each([
  ["past 180", box(178, 0, 183, 1)],
  ["past -180", box(-182, 0, -177, 1)],
  ["with a jump", box(178, 0, -177, 1)],
])("an area written %s is cut at the antimeridian", (_, ring) => {
  const parts = polygons(areaOfCoords(coords(ring)));
  expect(parts).toHaveLength(2);
  expect(parts).toContainEqual([closed(box(178, 0, 180, 1))]);
  expect(parts).toContainEqual([closed(box(-180, 0, -177, 1))]);
});

test("a band right round the map stays a band", () => {
  const band = box(-180, 70, 180, 80);
  expect(polygons(areaOfCoords(coords(band)))).toEqual([[closed(band)]]);
});

test("a second ring is a hole only when it lies inside the first", () => {
  const [hole, apart] = [box(1.5, 47.5, 2, 48), box(5, 47, 6, 48)];
  expect(polygons(areaOfGeometry({ type: "Polygon", coordinates: [SQUARE, hole, apart] }))).toEqual([
    [closed(SQUARE), closed(hole).reverse()],
    [closed(apart)],
  ]);
});

test("points and lines are no area", () => {
  expect(areaOfGeometry({ type: "Point", coordinates: [2, 48] })).toBeNull();
  expect(areaOfGeometry({ type: "LineString", coordinates: SQUARE })).toBeNull();
  expect(areaOfCoords(coords([0, 1, 2].map((step) => [step, step])))).toBeNull();
  expect(areaOfCoords("N OF 21.00")).toBeNull();
});
