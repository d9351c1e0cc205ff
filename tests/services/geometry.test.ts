import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { packagePath } from "../../src/package-path.ts";
import { snapshot } from "../support/feeds.ts";
import { testLake } from "../support/lake.ts";
import { recording } from "../support/recordings.ts";
import { python } from "./support/python.ts";

/** Each aircraft's earliest entry into each warning, in seconds. Copies of a bulletin differ in their heading. */
function byPair(entries): Map<string, number> {
  const pairs = new Map();
  for (const { aircraft, bulletin, seconds } of entries) {
    const pair = `${aircraft} ${bulletin.replace(/^.*\n/, "").replace(/\s+/g, " ").trim()}`;
    pairs.set(pair, Math.min(seconds, pairs.get(pair) ?? seconds));
  }
  return pairs;
}

const insideOf = (pairs) => [...pairs].flatMap(([pair, seconds]) => (seconds === 0 ? pair : [])).sort();

test.each([
  ["isigmet-2026-07-29.json", "2026-07-29T14:25:00Z"],
  ["isigmet-2018-09-17.geojson", "2018-09-17T20:55:00Z"],
])("aircraft around the areas of %s are matched as shapely matches them", async (name, when) => {
  const [path, time] = [recording(`aviationweather/${name}`), Date.parse(when) / 1000];
  const oracle = packagePath("tests/services/support/sigmet_oracle.py");
  const { fleet, entries } = JSON.parse(await python([oracle, path, String(time)]));

  const lake = await testLake();
  await lake.add("sigmets", [readFileSync(path)]);
  await lake.add("flights", [snapshot(time, fleet)]);
  await lake.run({ layers: ["formatted", "enriched"] });
  const theirs = byPair(entries);
  const ours = byPair(
    await lake.query(`
      select ('0x' || icao24)::int - '0xabc001'::int as aircraft, raw_text as bulletin, minutes_to_entry * 60 as seconds
      from enriched.flight_hazards join formatted.sigmets using (sigmet_id)`),
  );

  expect(insideOf(ours)).toEqual(insideOf(theirs));
  expect(insideOf(ours).length).toBeGreaterThan(500);
  const sides = entries
    .filter((entry) => entry.passes_180 && entry.seconds === 0)
    .map((entry) => Math.sign(fleet[entry.aircraft].longitude));
  expect(new Set(sides)).toEqual(new Set([-1, 1]));

  // The SQL flies straight legs, so a path that only grazes an area can be judged otherwise.
  const approaches = [...new Set([...ours.keys(), ...theirs.keys()])].filter(
    (pair) => theirs.get(pair) !== 0,
  );
  const agreed = approaches.filter(
    (pair) => Math.abs(Number(ours.get(pair)) - Number(theirs.get(pair))) <= 10,
  );
  console.info(name, {
    aircraft: fleet.length,
    inside: insideOf(ours).length,
    approaches: approaches.length,
    agreed: agreed.length,
  });
  expect(approaches.length).toBeGreaterThan(200);
  expect(agreed.length / approaches.length).toBeGreaterThan(0.97);
});
