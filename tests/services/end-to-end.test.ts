import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { cli } from "../support/cli.ts";
import { testLake } from "../support/lake.ts";
import { smallWorld } from "../support/small-world.ts";
import { temporaryFolder } from "../support/temporary.ts";
import { startProxy } from "./support/proxy.ts";
import { httpfsPath } from "./support/python.ts";
import { startS3 } from "./support/s3.ts";

const s3 = await startS3();
for (const [name, value] of Object.entries(s3.env)) vi.stubEnv(name, value);

const reference = await testLake();
for (const { dataset, text } of smallWorld()) await reference.add(dataset, [text]);
await reference.run();
const expected = await reference.contents();

const ONE_HOUR = `select count(*) as rows, sum(risk_score) as risk from enriched.flights_weather
  where observation_time >= '2026-06-10 00:00' and observation_time < '2026-06-10 01:00'`;

describe.each([
  ["a folder", join(temporaryFolder(), "lake"), "off"],
  ["S3, through the cache", s3.newLake(), "off"],
  ["S3, through httpfs", s3.newLake(), await httpfsPath()],
])("every command on %s", async (_, lake, httpfs) => {
  const proxy = await startProxy(s3.endpoint);
  const { ok, run, sql, cwd } = cli({ env: { ...s3.env, SKYSAFE_LAKE: lake, SKYSAFE_S3_HTTPFS: httpfs } });
  const json = async (...args: string[]) => JSON.parse((await ok([...args, "--json"])).stdout);
  const contents = async () => (await testLake({ settings: { lake } })).contents();
  let halfway = "";

  test("init, ingest and run give the same rows", async () => {
    await ok(["init"]);
    for (const [index, { dataset, text }] of smallWorld().entries()) {
      writeFileSync(join(cwd, "next.jsonl"), text);
      await ok(["ingest", dataset, "next.jsonl"]);
      if (index % 3 === 0) await ok(["run", "--offline"]);
      if (index === 0) halfway = new Date().toISOString();
    }
    await ok(["run", "--offline"]);
    expect(await contents()).toEqual(expected);
    expect((await json("run", "--offline")).steps).toEqual([]);
  });

  test("sql, tables, indicators and dashboard read it", async () => {
    expect(await sql(ONE_HOUR)).toEqual(await reference.query(ONE_HOUR));
    expect(
      await sql(
        "select count(distinct observation_time) as times from formatted.flights",
        "--as-of",
        halfway,
      ),
    ).toEqual([{ times: 1 }]);
    expect(await json("tables", "formatted.flights")).toMatchObject({
      rows: expected["formatted.flights"].length,
      files: 2,
    });
    await ok(["indicators"]);
    await ok(["dashboard", "--output", "page.html"]);
  });

  if (lake.startsWith("s3:")) {
    test("sql on one hour fetches one data file", async () => {
      const env = { AWS_ENDPOINT_URL: proxy.endpoint, SKYSAFE_CACHE_FOLDER: temporaryFolder() };
      await ok(["sql", ONE_HOUR], { env });
      const data = proxy.requests.filter(({ path }) => path.includes(".parquet"));
      const files = new Set(data.map(({ path }) => decodeURIComponent(path).split("?")[0]));
      expect([...files]).toEqual([expect.stringContaining("flights_weather/date=2026-06-10/hour=00/")]);
      expect(data.some(({ headers }) => /duckdb/i.test(String(headers["user-agent"])))).toBe(
        httpfs !== "off",
      );
    });
  }

  test("rebuild, maintain, verify and status keep it whole", async () => {
    await ok(["rebuild"]);
    const { tables } = await json("maintain", "--grace", "0s");
    expect(tables).toContainEqual(
      expect.objectContaining({
        table: "formatted.flights",
        dead_files: expect.toSatisfy((files) => files > 1),
      }),
    );
    expect(await contents()).toEqual(expected);
    expect(await json("verify")).toMatchObject({ whole: true, behind: [] });
    expect(await json("status", "--stale-after", "36500d")).toMatchObject({ healthy: true });
    const gone = await run(["sql", "from formatted.flights", "--as-of", halfway]);
    expect(gone.code).toBe(1);
  });

  test("no secret is stored in it", async () => {
    const { store } = (await testLake({ settings: { lake } })).lake;
    for await (const { key } of store.list(""))
      expect((await store.get(key))?.includes(s3.env.AWS_SECRET_ACCESS_KEY), key).toBe(false);
  });
});
