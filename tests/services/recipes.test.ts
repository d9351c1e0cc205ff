import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { recipes, shell } from "../support/recipes.ts";
import { temporaryFolder } from "../support/temporary.ts";
import { python } from "./support/python.ts";

test("every recipe runs as it is written, and gives an answer", async () => {
  const cwd = temporaryFolder();
  const printed: string[] = [];
  for (const block of recipes("sh")) printed.push(await shell(block, cwd));
  const [, hours, silences, crosswinds, flights, storm, own] = printed;
  expect(hours).toMatch(/2026-06-09.16:00.*\b(VFR|MVFR|IFR|LIFR)\b/);
  expect(silences).not.toContain("2026");
  expect(crosswinds).toMatch(/go_arounds_per_1000[\s\S]*\d/);
  expect(flights).toContain("AFR8180");
  expect(JSON.parse(readFileSync(join(cwd, "flight.geojson"), "utf8"))).toHaveProperty("type");
  expect(readFileSync(join(cwd, "flight.kml"), "utf8")).toContain("<coordinates>");
  expect(storm).toMatch(/squawk-7700[\s\S]*go_around/);
  expect(own).toMatch(/movements[\s\S]*LFP[GO]/);
  for (const file of ["storm.html", "flights_ml.parquet"])
    expect(statSync(join(cwd, file)).size).toBeGreaterThan(10_000);
  expect(await python(["-c", recipes("python").join("\n")], { cwd })).toMatch(
    /destination_icao[\s\S]*LFP[GO][\s\S]*airport_icao/,
  );

  const later = "skysafe simulate flights --start 2026-06-09T19:00Z --duration 1m --aircraft 5 > later.jsonl";
  await shell(`${later}\nskysafe ingest flights later.jsonl\nskysafe run --offline`, cwd);
  expect(await shell(recipes("sh")[2], cwd)).toMatch(/2026-06-09.1[67]:.*2026-06-09.19:00/);
});
