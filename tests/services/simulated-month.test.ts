import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { run } from "../../src/jobs/run.ts";
import { verify } from "../../src/jobs/upkeep/verify.ts";
import { ALL_TIME } from "../../src/lake/range.ts";
import { DAY, HOUR, MINUTE } from "../../src/time.ts";
import { NOON, snapshot } from "../support/feeds.ts";
import { testLake } from "../support/lake.ts";
import { scoresCatalogue } from "../support/small-catalogue.ts";

test("with run alone, dead files level off after the grace period, and logs after theirs", async () => {
  let now = NOON * 1000;
  const { add, context, lake, folder, query } = await testLake({
    catalogue: scoresCatalogue,
    now: () => now,
    settings: { "maintain.keep_log": "10d", "engine.threads": 1 },
  });

  async function waste() {
    const live = new Set<string>();
    for (const table of context.catalogue.tables)
      for (const { path } of await (await lake.snapshot(table)).files()) live.add(`${table.path}/${path}`);
    const keys = readdirSync(folder, { recursive: true, encoding: "utf8" });
    const measure = (some: string[]) => ({
      files: some.length,
      bytes: some.reduce((sum, key) => sum + statSync(join(folder, key)).size, 0),
    });
    return {
      dead: measure(
        keys.filter((key) => key.endsWith(".parquet") && !key.includes("_delta_log") && !live.has(key)),
      ),
      log: measure(keys.filter((key) => key.endsWith(".json") && key.includes("_delta_log"))),
    };
  }

  const days = [];
  for (let day = 0; day < 30; day++) {
    for (const offset of [0, 5 * MINUTE, 12 * HOUR, 12 * HOUR + 5 * MINUTE]) {
      now = NOON * 1000 + day * DAY + offset;
      await add("flights", [
        snapshot(now / 1000, Array(20).fill({ longitude: 2 + (offset % HOUR) / 300_000 })),
      ]);
      expect((await run(context, { command: "run", keepsUp: true })).errors).toEqual([]);
    }
    days.push(await waste());
  }
  console.info("Dead files, day by day:", days.map(({ dead }) => dead.files).join(" "));
  // Without upkeep, each would be three times, or one and a half times, as much.
  expect(days[9].dead.files).toBeGreaterThan(days[3].dead.files);
  // Sparse hours are merged every few days, so the dead files of one grace period come in waves.
  const most = (measure: string) => Math.max(...days.slice(0, 15).map(({ dead }) => dead[measure]));
  expect(days[29].dead.files).toBeLessThan(1.2 * most("files"));
  expect(days[29].dead.bytes).toBeLessThan(1.3 * most("bytes"));
  expect(days[29].log.files).toBeLessThan(1.2 * Math.max(...days.slice(0, 20).map(({ log }) => log.files)));
  expect(await query("select count(*) as rows from enriched.flights_weather")).toEqual([{ rows: 2400 }]);
  expect((await verify(context, ALL_TIME)).problems).toEqual([]);
});
