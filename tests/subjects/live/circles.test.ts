import { expect, test } from "vitest";
import { distance } from "../../../src/geo.ts";
import { type Box, boxAround } from "../../../src/subjects/live/area.ts";
import { circlesOver } from "../../../src/subjects/live/circles.ts";
import { FRANCE } from "../../../src/subjects/live/settings.ts";

const LARGEST_KM = 463;
const STEPS = 40;

test.each<[string, Box, number]>([
  ["New York", boxAround([40.64, -73.78], 200), 1],
  ["the largest square in one circle", boxAround([0, 0], 326), 1],
  ["a little more", boxAround([0, 0], 340), 2],
  ["a square that takes a row of one and a row of two", boxAround([0, 0], 450), 3],
  ["France", FRANCE, 4],
  ["a long strip", { south: -1, north: 1, west: 0, east: 40 }, 5],
  ["Chile", { south: -54, north: -18, west: -74, east: -68 }, 6],
  ["Fiji, across the date line", boxAround([-16.7, -179.9], 400), 2],
  ["Svalbard", boxAround([78.2, 15.5], 200), 1],
  ["the South Pole", boxAround([-90, 0], 400), 1],
  ["beside the North Pole", boxAround([88, 100], 300), 3],
  ["a runway", boxAround([51.47, -0.45], 1), 1],
])("covers %s", (_, box, expected) => {
  const circles = circlesOver(box, LARGEST_KM, 12) ?? [];
  expect(circles).toHaveLength(expected);
  for (const { centre, km } of circles)
    expect(Math.abs(centre[0]) <= 90 && Math.abs(centre[1]) <= 180 && km <= LARGEST_KM).toBe(true);
  const along = (from: number, to: number) =>
    Array.from({ length: STEPS + 1 }, (_, step) => from + ((to - from) * step) / STEPS);
  const points = along(box.south, box.north).flatMap((latitude) =>
    along(box.west, box.east).map((longitude) => ({ latitude, longitude })),
  );
  const missed = points.filter((point) =>
    circles.every(
      ({ centre: [latitude, longitude], km }) => distance({ latitude, longitude }, point) > km * 1000,
    ),
  );
  expect(missed).toEqual([]);
});

test("circles are no larger than their number needs", () => {
  const radii = (km: number) => circlesOver(boxAround([0, 0], km), LARGEST_KM, 12)?.map((each) => each.km);
  expect(radii(100)).toEqual([expect.closeTo(142, -0.5)]);
  expect(radii(340)).toEqual([expect.closeTo(380, -0.7), expect.closeTo(380, -0.7)]);
  expect(radii(2000)).toBeUndefined();
});
