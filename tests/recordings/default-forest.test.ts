import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { FOOT, KNOT } from "../../src/geo.ts";
import { fitDefaultForest } from "../../src/models/default-forest.ts";
import { airborneRows, flaggedShare, forestRow, recordedJson } from "../support/forest-rows.ts";
import { recording } from "../support/recordings.ts";

const forest = fitDefaultForest();
const snapshots = readdirSync(recording("opensky"), { recursive: true, encoding: "utf8" }).filter((name) =>
  /^world-.*\.json/.test(name),
);

function expectFewFlagged(rows) {
  const share = flaggedShare(forest, rows);
  expect(share).toBeGreaterThanOrEqual(0.003);
  expect(share).toBeLessThanOrEqual(0.03);
}

test("all the world snapshots are found", () => {
  expect(snapshots).toHaveLength(26);
});

test.each(snapshots)("flags 0.3 to 3 percent of the airborne rows of %s", (name) => {
  expectFewFlagged(airborneRows(recordedJson(`opensky/${name}`)));
});

test("flags under 3 percent when the same traffic is dated to any other hour of the week", () => {
  const rows = airborneRows(recordedJson("opensky/world-evening/2026-02-09T180020.json.gz"));
  for (let day = 1; day <= 7; day++) {
    for (let hour = 0; hour < 24; hour++) {
      const redated = rows.map((row) => [...row.slice(0, 3), hour, day]);
      expect(flaggedShare(forest, redated), `day ${day}, hour ${hour}`).toBeLessThan(0.03);
    }
  }
});

test("flags the steep parts of a zero-gravity flight, and not its level parts", () => {
  const rows = recordedJson("trajectories/zero-gravity-parabolas.json.gz")
    .filter((point) => [point.groundspeed, point.altitude, point.vertical_rate].every(Number.isFinite))
    .map((point) =>
      forestRow(
        point.groundspeed * KNOT,
        point.altitude * FOOT,
        (point.vertical_rate * FOOT) / 60,
        point.timestamp,
      ),
    );
  const steep = rows.filter(([, , rate]) => Math.abs(rate) > 30);
  const level = rows.filter(([, , rate]) => Math.abs(rate) < 2.5);
  expect(steep.length).toBeGreaterThan(500);
  expect(flaggedShare(forest, steep)).toBeGreaterThan(0.9);
  expect(flaggedShare(forest, level)).toBeLessThan(0.03);
});
