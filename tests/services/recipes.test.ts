import { statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { DEMO, simulateFlights } from "../../src/simulate/index.ts";
import { tarOf } from "../input/packing.ts";
import { recipes, shell } from "../support/recipes.ts";
import { temporaryFolder } from "../support/temporary.ts";
import { python } from "./support/python.ts";

/** An hour of the simulator's flights as adsb.lol's archive, in two parts. */
async function writeHistory(folder: string) {
  const traces = {};
  for (const { time, states } of simulateFlights(DEMO)) {
    for (const [icao, flight, , heard, , lon, lat, altitude, isOnGround, speed, track, rate] of states) {
      if (heard !== time) continue;
      traces[icao] ??= { icao, timestamp: time, trace: [] };
      const point = [
        lat,
        lon,
        isOnGround ? "ground" : altitude / 0.3048,
        speed * 1.944,
        track,
        0,
        rate / 0.00508,
      ];
      traces[icao].trace.push([time - traces[icao].timestamp, ...point, { flight }]);
    }
  }
  const files = Object.values(traces).map((each) => [
    `./traces/${each.icao.slice(-2)}/trace_full_${each.icao}.json`,
    gzipSync(JSON.stringify(each)),
  ]);
  const whole = await tarOf(Object.fromEntries(files));
  writeFileSync(join(folder, "day.tar.aa"), whole.subarray(0, 100_000));
  writeFileSync(join(folder, "day.tar.ab"), whole.subarray(100_000));
}

test("every recipe runs as it is written, and gives an answer", async () => {
  const cwd = temporaryFolder();
  const printed: string[] = [];
  await writeHistory(cwd);
  for (const block of recipes("sh")) printed.push(await shell(block, cwd));
  const [, hours, silences, crosswinds, storm, past] = printed;
  expect(hours).toMatch(/2026-06-09.16:00.*\b(VFR|MVFR|IFR|LIFR)\b/);
  expect(silences).not.toContain("2026");
  expect(crosswinds).toMatch(/go_arounds_per_1000[\s\S]*\d/);
  expect(storm).toMatch(/squawk-7700[\s\S]*go_around/);
  expect(past).toMatch(/outside the area[\s\S]*2026-06-09.*\b(08|09|26|27)[LR]\b/);
  for (const file of ["storm.html", "flights_ml.parquet"])
    expect(statSync(join(cwd, file)).size).toBeGreaterThan(10_000);
  expect(await python(["-c", recipes("python").join("\n")], { cwd })).toMatch(
    /destination_icao[\s\S]*LFP[GO][\s\S]*airport_icao/,
  );

  const later = "skysafe simulate flights --start 2026-06-09T19:00Z --duration 1m --aircraft 5 > later.jsonl";
  await shell(`${later}\nskysafe ingest flights later.jsonl\nskysafe run --offline`, cwd);
  expect(await shell(recipes("sh")[2], cwd)).toMatch(/2026-06-09.1[67]:.*2026-06-09.19:00/);
});
