import { execFile } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { openLake } from "../../src/index.ts";
import { packagePath } from "../../src/package-path.ts";
import { COUNTRY_MINUTES, traffic } from "../engine/custom/support.ts";
import { SAFE_ENV } from "../support/cli.ts";
import { NOON } from "../support/feeds.ts";
import { temporaryFolder } from "../support/temporary.ts";

const inMemory = (minute: number) => ({ name: `${minute}.json`, content: JSON.stringify(traffic(minute)) });

test("ingests, runs and answers, with the folder's settings and tables", { tags: ["slow"] }, async () => {
  const folder = temporaryFolder();
  writeFileSync(join(folder, "country_minutes.sql"), COUNTRY_MINUTES);
  writeFileSync(join(folder, ".env"), "SKYSAFE_TABLES_FOLDER=.");
  writeFileSync(join(folder, "0.json"), inMemory(0).content);
  const warnings: string[] = [];
  const lake = await openLake({ folder, onWarning: (message) => warnings.push(message) });
  expect(process.env.SKYSAFE_TABLES_FOLDER).toBeUndefined();

  // Not awaited in between: calls take turns.
  const [files, run] = await Promise.all([
    lake.ingest("flights", [join(folder, "0.json"), inMemory(1), inMemory(0), join(folder, "none")]),
    lake.run({ offline: true }),
  ]);
  expect(files.map(({ outcome }) => outcome)).toEqual(["stored", "stored", "duplicate", "refused"]);
  expect(run.errors).toEqual([]);
  expect(run.steps).toContainEqual({ table: "custom.country_minutes", read: 6, written: 4 });
  expect(warnings).toEqual([expect.stringContaining("found no weather")]);

  const parameters = { country: "France", before: new Date(NOON * 1000 + 1), text: "'; $country --" };
  expect(
    await lake.query(
      `select *, $text as text, 9007199254740993 as large, [1::bigint] as list, 1.5 as part
       from country_minutes where origin_country = $country and minute < $before`,
      { parameters },
    ),
  ).toEqual([
    {
      minute: new Date(NOON * 1000),
      origin_country: "France",
      aircraft: 2,
      text: parameters.text,
      large: 9007199254740993n,
      list: [1],
      part: 1.5,
    },
  ]);
  const arrow = await lake.query("from country_minutes order by all", { format: "arrow" });
  expect([...arrow.getChild("aircraft")]).toEqual([2n, 1n, 2n, 1n]);
  expect((await lake.query("from country_minutes limit 0", { format: "arrow" })).numCols).toBe(3);
  expect(await lake.query("from flights", { asOf: new Date(0) })).toEqual([]);
  expect((await lake.tables()).find(({ name }) => name === "custom.country_minutes")).toMatchObject({
    kind: "table",
    rows: 4,
    location: join(folder, "lake/custom/country_minutes"),
    columns: [{ name: "minute", type: "timestamptz" }, { name: "origin_country" }, { type: "bigint" }],
  });

  for (const call of [
    () => lake.query("from nothing"),
    () => lake.query("select $x"),
    () => lake.ingest("cats", []),
  ])
    await expect(call()).rejects.toMatchObject({ exitCode: 2 });
  await Promise.all([lake.close(), lake.close()]);
  await expect(lake.tables()).rejects.toThrow("has been closed");
  await expect(openLake({ settings: { "risk.hihg_from": 1 } })).rejects.toThrow(
    'Did you mean "risk.high_from"',
  );
});

test("the built library prints nothing, and leaves the process to end by itself, even when sources fail", {
  tags: ["slow"],
}, async () => {
  const program = `
    import { openLake } from "${packagePath("dist/index.js")}";
    const lake = await openLake("lake");
    await lake.ingest("flights", [${JSON.stringify(inMemory(0))}, "missing.json"]);
    const { errors } = await lake.run();
    const [{ n }] = await lake.query("select count(*) as n from dashboard");
    await lake.close();
    console.log(errors.length > 0, n, process.exitCode, process.listenerCount("SIGINT"));`;
  const cwd = temporaryFolder();
  writeFileSync(join(cwd, "program.mjs"), program);
  const env = { ...SAFE_ENV, HOME: cwd, SKYSAFE_LIVE_ATTEMPTS: "1", SKYSAFE_UNKNOWN: "1" };
  expect(await promisify(execFile)(process.execPath, ["program.mjs"], { cwd, env })).toEqual({
    stdout: "true 3 undefined 0\n",
    stderr: "",
  });
});

test("refuses an invalid asOf or units, which would give wrong answers silently", async () => {
  const folder = temporaryFolder();
  const lake = await openLake({ folder, lake: join(folder, "lake") });
  await expect(lake.query("from flights", { asOf: new Date("yesterday") })).rejects.toMatchObject({
    exitCode: 2,
    message: expect.stringContaining("asOf"),
  });
  await expect(lake.ingest("routes", [], { units: "Metric" })).rejects.toThrow('"units" must be');
  await lake.close();
});
