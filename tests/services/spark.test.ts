import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { beforeAll, expect, test, vi } from "vitest";
import { findRelation } from "../../src/engine/catalogue/catalogue.ts";
import { maintain } from "../../src/jobs/upkeep/maintain.ts";
import { ALL_TIME } from "../../src/lake/range.ts";
import type { TableSpec } from "../../src/lake/table-spec.ts";
import { packagePath } from "../../src/package-path.ts";
import { catalogue } from "../../src/subjects/catalogue.ts";
import { DAY, isoTime, MINUTE } from "../../src/time.ts";
import { START, threeHours } from "../jobs/spark/world.ts";
import { cli } from "../support/cli.ts";
import { snapshot } from "../support/feeds.ts";
import { type TestLake, testLake } from "../support/lake.ts";
import { temporaryFolder } from "../support/temporary.ts";
import { startProxy } from "./support/proxy.ts";
import { deltaJars, python } from "./support/python.ts";
import { startS3 } from "./support/s3.ts";
import type { Server } from "./support/server.ts";
import { JVM_OPTIONS, sparkEnv, startSparkMaster } from "./support/spark.ts";

const [s3, master] = await Promise.all([startS3(), startSparkMaster()]);
for (const [name, value] of Object.entries(s3.env)) vi.stubEnv(name, value);

// Each worker reaches S3 through a proxy of its own, which shows what it does.
const proxies = [await startProxy(s3.endpoint), await startProxy(s3.endpoint)];
const workers: Server[] = await Promise.all(
  proxies.map(({ endpoint }) => master.startWorker({ ...s3.env, AWS_ENDPOINT_URL: endpoint })),
);

const lake = s3.newLake();
const { ok, run } = cli({
  env: { ...s3.env, ...sparkEnv(), SKYSAFE_LAKE: lake, SKYSAFE_ENGINE_CHUNK_ROWS: "400" },
});
const isUpload = ({ method, path }) => method === "PUT" && /date=.*\.parquet|date%3D.*\.parquet/.test(path);

let onS3: TestLake;

beforeAll(async () => {
  onS3 = await testLake({ settings: { lake } });
  for (const [dataset, files] of threeHours()) await onS3.add(dataset, files);
});

async function computedLocally(settings = {}) {
  const local = await testLake({ settings });
  for (const [dataset, files] of threeHours()) await local.add(dataset, files);
  await local.run();
  return local.contents();
}

test("two workers compute the local engine's rows from the raw layer, and commit nothing", async () => {
  const { stderr } = await ok(["rebuild", ...master.flags]);
  expect(stderr).toContain("enriched.flights_weather: 3 tasks on Spark");
  expect(await onS3.contents()).toEqual(await computedLocally());
  for (const { requests } of proxies) {
    expect(requests.filter(isUpload)).not.toEqual([]);
    expect(requests.filter((request) => request.method === "PUT" && !isUpload(request))).toEqual([]);
  }
  expect(JSON.parse((await ok(["run", "--offline", "--json"])).stdout).steps).toEqual([]);
});

test("a custom table is rebuilt by workers that have no copy of its file", async () => {
  const env = { SKYSAFE_TABLES_FOLDER: packagePath("sql/examples") };
  const { stderr } = await ok(["rebuild", "country_minutes", ...master.flags], { env });
  expect(stderr).toMatch(/custom.country_minutes: \d+ tasks on Spark/);
  const query = readFileSync(packagePath("sql/examples/country_minutes.sql"), "utf8");
  expect(await onS3.query("from country_minutes order by all")).toEqual(
    await onS3.query(`${query} order by all`),
  );
  await ok(["drop", "country_minutes"]);
});

test("a task that keeps failing is reported in its own words, and changes nothing", async () => {
  const before = await onS3.contents();
  for (const proxy of proxies) proxy.inject(() => ({ status: 403, code: "InvalidAccessKeyId" }));
  const { code, stderr } = await run(["rebuild", ...master.flags, "--conf", "spark.task.maxFailures=1"]);
  for (const proxy of proxies) proxy.inject();
  expect(code).toBe(1);
  expect(stderr).toMatch(/formatted\.flights was not updated: a task failed on .*refused the credentials/);
  expect(stderr).not.toContain(s3.secretKey);
  expect(await onS3.contents()).toEqual(before);
});

test("new rules give the local engine's rows though a worker is killed in mid-task", async () => {
  let killed: { key: string; rival: ReturnType<typeof run> } | undefined;
  // The worker dies with a file stored and its task unfinished.
  proxies[0].inject((request) => {
    if (killed) return "outage";
    if (!isUpload(request)) return undefined;
    const key = decodeURIComponent(request.path).replace(/^.*\/lake-\d+\/|\?.*$/g, "");
    const isStored = () => vi.waitUntil(() => onS3.lake.store.get(key), { timeout: MINUTE, interval: 20 });
    killed = { key, rival: isStored().then(() => workers[0].stop().then(() => run(["run", "--offline"]))) };
    return "drop-reply";
  });
  const env = { SKYSAFE_RISK_MEDIUM_FROM: "5", SKYSAFE_FLIGHTS_MAX_VELOCITY_MPS: "240" };
  const before = await onS3.contents();
  await ok(["rebuild", ...master.flags], { env });

  const expected = await computedLocally({ "risk.medium_from": 5, "flights.max_velocity_mps": 240 });
  expect(expected).not.toEqual(before);
  expect(await onS3.contents()).toEqual(expected);
  expect(await killed?.rival).toMatchObject({ code: 75, stderr: expect.stringContaining("is busy") });
  await ok(["verify"], { env });

  const later = await testLake({ settings: { lake }, now: () => Date.now() + 2 * DAY });
  // A file that no commit lists must be old by the store's clock too.
  const list = later.lake.store.list.bind(later.lake.store);
  later.lake.store.list = async function* (prefix) {
    for await (const object of list(prefix))
      yield object.key === killed.key ? { ...object, modified: object.modified - 2 * DAY } : object;
  };
  await maintain(later.context, { grace: 0, dryRun: false });
  expect(await onS3.lake.store.get(killed.key)).toBeUndefined();
  expect(await onS3.contents()).toEqual(expected);
});

test("Spark SQL with Delta reads the tables, after a replace and a checkpoint", async () => {
  await Promise.all(workers.map((worker) => worker.stop()));
  // Spark's S3 connector is not in the pyspark package, so it reads a copy of the objects.
  const folder = temporaryFolder();
  for await (const { key } of onS3.lake.store.list("")) {
    mkdirSync(dirname(join(folder, key)), { recursive: true });
    writeFileSync(join(folder, key), await onS3.lake.store.get(key));
  }
  const copy = await testLake({
    settings: { lake: folder, "maintain.keep_log": "0s" },
    now: () => Date.now() + 3 * DAY,
  });
  await copy.run({ redo: ALL_TIME });
  await maintain(copy.context, { grace: 0, dryRun: false });
  await copy.add("flights", [snapshot(START / 1000 + 700, [{}, { latitude: null }])]);
  await copy.run();

  const names = [
    "formatted.flights",
    "rejected",
    "flights_weather",
    "flight_features",
    "route_history",
    "dashboard",
  ];
  const tables = names.map((name) => findRelation(catalogue, name)) as TableSpec[];
  for (const { path } of tables)
    expect(existsSync(join(folder, path, "_delta_log", `${"0".repeat(20)}.json`)), path).toBe(false);
  const queries = (source: (table: TableSpec) => string, toMs: string) => [
    ...tables.map((table) => {
      const values = table.columns.map(({ name, type }) =>
        type === "timestamp" ? `${toMs}(${name}) as ${name}` : name,
      );
      return `select ${values.join(", ")} from ${source(table)}`;
    }),
    // Wrong statistics would make it skip files.
    `select count(*) as n from ${source(tables[0])} where observation_time >= '${isoTime(START + 115 * MINUTE)}'`,
  ];
  const output = await python(
    [
      packagePath("tests/services/support/read_with_spark.py"),
      deltaJars().join(","),
      ...queries(({ path }) => `delta.\`${join(folder, path)}\``, "unix_millis"),
    ],
    { cwd: temporaryFolder(), env: { ...sparkEnv(), SPARK_SUBMIT_OPTS: JVM_OPTIONS } },
  );
  const sorted = (rows: object[]) => rows.map((row) => JSON.stringify(row)).sort();
  for (const [index, query] of queries(({ name }) => name, "epoch_ms").entries()) {
    const ours = await copy.query(query);
    expect(ours, query).not.toEqual([]);
    expect(sorted(JSON.parse(output)[index]), query).toEqual(sorted(ours));
  }
});
