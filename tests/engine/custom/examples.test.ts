import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packagePath } from "../../../src/package-path.ts";
import { cli } from "../../support/cli.ts";
import { smallWorld } from "../../support/small-world.ts";

const page = readFileSync(packagePath("docs/custom-tables.md"), "utf8");
const examples = [...page.matchAll(/`tables\/(\w+)\.sql`:\n\n```sql\n(.*?)```/gs)].map(([, name, text]) => ({
  name,
  text,
}));

test("the examples of the docs work through the command line, from init to drop", {
  tags: ["slow"],
}, async () => {
  const { cwd, ok, run, sql } = cli();
  const fileOf = (name: string) => join(cwd, "tables", `${name}.sql`);
  await ok(["init"]);
  expect(examples.map(({ name }) => name)).toEqual([
    "country_minutes",
    "airline_hours",
    "fast_descents",
    "daily",
  ]);
  // The first is the one that init has written.
  for (const { name, text } of examples.slice(1)) writeFileSync(fileOf(name), text);
  const deliveries = smallWorld().filter(({ dataset }) => ["flights", "weather"].includes(dataset));
  for (const half of [0, 1]) {
    for (const { dataset, text } of deliveries.filter((_, index) => index % 2 === half))
      await ok(["ingest", dataset, "-"], { input: text });
    await ok(["run", "--offline"]);
  }
  for (const { name, text } of examples.slice(0, 3)) {
    const stored = await sql(`from custom.${name} order by all`);
    expect(stored.length, name).toBeGreaterThan(5);
    expect(stored, name).toEqual(await sql(`from (${text.replace("$risk_medium_from", "30")}) order by all`));
  }
  await ok(["verify"]);
  expect((await ok(["tables", "fast_descents"])).stdout).toMatch(/lost_m .* double .* m .* Height lost/);

  const env = { SKYSAFE_RISK_HIGH_FROM: "55" };
  const outdated = async () => JSON.parse((await run(["status", "--json"], { env })).stdout).out_of_date;
  const [{ remedy, readers }] = await outdated();
  expect(readers).toEqual(["usage.dashboard", "usage.alerts", "custom.airline_hours"]);
  await ok(remedy.split(" ").slice(1), { env });
  expect(await outdated()).toEqual([]);

  writeFileSync(fileOf("fast_descents"), "selec 1");
  expect(await run(["run", "--offline"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("fast_descents.sql, line 1"),
  });
  rmSync(fileOf("fast_descents"));
  expect((await run(["status"])).stdout).toContain("skysafe drop custom.fast_descents");
  await ok(["drop", "custom.fast_descents"]);
  expect((await ok(["tables"])).stdout).not.toContain("fast_descents");
});
