import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, statSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { expect, onTestFinished, test, vi } from "vitest";
import { asParquet } from "../../src/cli/sql/parquet-format.ts";
import { publicRelations } from "../../src/engine/catalogue/catalogue.ts";
import { QuerySession } from "../../src/engine/query/query-session.ts";
import { packagePath } from "../../src/package-path.ts";
import { COUNTRY_MINUTES, customLake } from "../engine/custom/support.ts";
import { cli } from "../support/cli.ts";
import { type TestLake, testLake } from "../support/lake.ts";
import { smallWorld } from "../support/small-world.ts";
import { temporaryFolder } from "../support/temporary.ts";
import { httpfsPath, python, pythonPath } from "./support/python.ts";
import { startS3 } from "./support/s3.ts";

const deliveries = smallWorld();

async function deliver({ add }: TestLake, wanted: (index: number) => boolean) {
  for (const { dataset, text } of deliveries.filter((_, index) => wanted(index))) await add(dataset, [text]);
}

/** Gives the rows of each table, once Python's DuckDB has found in the file what `skysafe sql` gives. */
async function compared({ context, lake }: TestLake, file: string, only = /./, ...setup: string[]) {
  const folder = temporaryFolder();
  lake.refresh();
  const names = await lake.withWorkspace(async (workspace) => {
    const queries = await QuerySession.open(context, workspace);
    const listed = publicRelations(queries.context.catalogue).filter(({ name }) => only.test(name));
    for (const { name } of listed)
      await writeFile(join(folder, `${name}.parquet`), asParquet(lake, await queries.stream(`from ${name}`)));
    return listed.map(({ name }) => name);
  });
  const script = packagePath("tests/services/support/read_duckdb_file.py");
  const found = JSON.parse(await python([script, file, folder, ...setup]));
  expect(names.filter((name) => found[name].differences !== 0)).toEqual([]);
  return Object.fromEntries(names.map((name) => [name, found[name].rows]));
}

/** A tool that keeps its connection, and answers a query a line. */
function openTool(connect: string) {
  const loop = `import duckdb, json, sys\ndatabase = ${connect}\nfor line in sys.stdin: print(json.dumps(database.execute(line).fetchall()), flush=True)`;
  const tool = spawn(pythonPath(), ["-c", loop], { stdio: ["pipe", "pipe", "inherit"] });
  onTestFinished(() => void tool.kill());
  const answers = createInterface(tool.stdout);
  return async (sql: string) => {
    tool.stdin.write(`${sql}\n`);
    const [line] = await Promise.race([once(answers, "line"), once(tool, "close")]);
    return JSON.parse(line)?.[0];
  };
}

test("Python's DuckDB equals skysafe sql in every table, after later runs and upkeep, beside a tool that has it open", async () => {
  const lake = await customLake({
    country_minutes: COUNTRY_MINUTES,
    owners: "-- kind: view\nselect upper(owner) as owner from fleet",
  });
  lake.saveFile("fleet.csv", "icao24,owner\n3e1234,O'Brien\n");
  const file = join(temporaryFolder(), "lake.duckdb");
  const { ok } = cli({
    env: { SKYSAFE_LAKE: lake.folder, SKYSAFE_DUCKDB_PATH: file, SKYSAFE_TABLES_FOLDER: lake.tablesFolder },
  });

  await deliver(lake, (index) => index % 2 === 0);
  await ok(["run", "--offline"]);
  const before = await compared(lake, file);
  expect(before).toMatchObject({ "custom.owners": 1, "custom.fleet": 1 });
  const count = "select count(*), count(distinct icao24) > 1 from formatted.flights";
  const reading = openTool(`duckdb.connect(${JSON.stringify(file)}, read_only=True)`);
  expect(await reading(count)).toEqual([before["formatted.flights"], true]);

  await deliver(lake, (index) => index % 2 === 1);
  await ok(["run", "--offline"]);
  expect(await reading(count)).toEqual([before["formatted.flights"], true]);
  // A tool that opens it for writing locks it.
  const writing = openTool(`duckdb.connect(${JSON.stringify(file)})`);
  const [rows] = await writing(count);
  expect(rows).toBeGreaterThan(before["formatted.flights"]);

  await ok(["maintain", "--grace", "0s"]);
  const after = await compared(lake, file);
  expect(after["formatted.flights"]).toBe(rows);
  expect(Object.values(after).filter((each) => each > 0).length).toBeGreaterThan(30);
  expect(statSync(file).size).toBeLessThan(2 ** 21);

  const attached = openTool("duckdb.connect()");
  await attached(`attach '${file}' as sky (read_only)`);
  expect(await attached("select count(*) from sky.usage.feed_gaps")).toEqual([after["usage.feed_gaps"]]);
  expect(await attached("select count(*) from sky.reference.runways")).toEqual([after["reference.runways"]]);
  expect(await attached("select count(*) from sky.usage.arrivals")).toEqual([after["usage.arrivals"]]);
  // DuckDB looks for the macros that a macro calls in the database that is in use.
  await attached("use sky");
  expect(await attached("select round(distance_km(0, 0, 0, 1))")).toEqual([111]);
  expect(
    await attached(
      "select comment from duckdb_columns() where table_name = 'legs' and column_name = 'takeoff_time'",
    ),
  ).toEqual(["When it took off"]);
});

test("a lake on S3 is read with the tool's own secret, and the file holds none", async () => {
  const s3 = await startS3();
  for (const [name, value] of Object.entries(s3.env)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
  const lake = await testLake({ settings: { lake: s3.newLake() } });
  await lake.add("flights", [deliveries[1].text]);
  await lake.run();
  const file = join(temporaryFolder(), "lake.duckdb");
  await cli({ env: { ...s3.env, SKYSAFE_LAKE: lake.folder } }).ok(["publish", "--duckdb", file]);
  const secret = `create secret (type s3, key_id '${s3.accessKey}', secret '${s3.secretKey}', endpoint '${new URL(s3.endpoint).host}', url_style 'path', use_ssl false)`;
  const rows = await compared(
    lake,
    file,
    /^formatted\.flights$|^reference\.airports$|^usage\.legs$/,
    `load '${httpfsPath()}'`,
    secret,
  );
  expect(Math.min(...Object.values(rows))).toBeGreaterThan(5);
  expect(readFileSync(file).includes(s3.secretKey)).toBe(false);
});

test("a file that skysafe did not write is left as it is", async () => {
  const { cwd, ok, run } = cli();
  await ok(["init"]);
  await python(["-c", "import duckdb; duckdb.connect('mine.duckdb').execute('create table t as select 1')"], {
    cwd,
  });
  const mine = readFileSync(join(cwd, "mine.duckdb"));
  expect(await run(["publish", "--duckdb", "mine.duckdb"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("skysafe did not write it"),
  });
  expect(readFileSync(join(cwd, "mine.duckdb")).equals(mine)).toBe(true);
});
