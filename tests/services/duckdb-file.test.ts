import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { expect, onTestFinished, test } from "vitest";
import { packagePath } from "../../src/package-path.ts";
import { COUNTRY_MINUTES } from "../engine/custom/support.ts";
import { type Cli, cli } from "../support/cli.ts";
import { smallWorld } from "../support/small-world.ts";
import { temporaryFolder } from "../support/temporary.ts";
import { httpfsPath, python, pythonPath } from "./support/python.ts";
import { startS3 } from "./support/s3.ts";

const deliveries = smallWorld();

async function deliver({ ok }: Cli, wanted: (index: number) => boolean) {
  for (const { dataset, text } of deliveries.filter((_, index) => wanted(index)))
    await ok(["ingest", dataset, "-"], { input: text });
  await ok(["run", "--offline"]);
}

/** Gives the rows of each table, once Python's DuckDB has found in the file what `skysafe sql` gives. */
async function compared({ cwd, ok }: Cli, only = /./, ...setup: string[]) {
  const folder = temporaryFolder();
  const listed = JSON.parse((await ok(["tables", "--json"])).stdout);
  const names: string[] = listed.map(({ name }) => name).filter((name) => only.test(name));
  for (const name of names) await ok(["sql", `from ${name}`, "--output", join(folder, `${name}.parquet`)]);
  const script = packagePath("tests/services/support/read_duckdb_file.py");
  const found = JSON.parse(await python([script, join(cwd, "lake.duckdb"), folder, ...setup]));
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
  const lake = cli({ env: { SKYSAFE_DUCKDB_PATH: "lake.duckdb", SKYSAFE_TABLES_FOLDER: "tables" } });
  const file = join(lake.cwd, "lake.duckdb");
  mkdirSync(join(lake.cwd, "tables"));
  writeFileSync(join(lake.cwd, "tables/country_minutes.sql"), COUNTRY_MINUTES);
  writeFileSync(join(lake.cwd, "tables/fleet.csv"), "icao24,owner\n3e1234,O'Brien\n");
  writeFileSync(
    join(lake.cwd, "tables/owners.sql"),
    "-- kind: view\nselect upper(owner) as owner from fleet",
  );

  await deliver(lake, (index) => index % 2 === 0);
  const before = await compared(lake);
  expect(before).toMatchObject({ "custom.owners": 1, "custom.fleet": 1 });
  const count = "select count(*), count(distinct icao24) > 1 from formatted.flights";
  const reading = openTool(`duckdb.connect(${JSON.stringify(file)}, read_only=True)`);
  expect(await reading(count)).toEqual([before["formatted.flights"], true]);

  await deliver(lake, (index) => index % 2 === 1);
  expect(await reading(count)).toEqual([before["formatted.flights"], true]);
  // A tool that opens it for writing locks it.
  const writing = openTool(`duckdb.connect(${JSON.stringify(file)})`);
  const [rows] = await writing(count);
  expect(rows).toBeGreaterThan(before["formatted.flights"]);

  await lake.ok(["maintain", "--grace", "0s"]);
  const after = await compared(lake);
  expect(after["formatted.flights"]).toBe(rows);
  expect(Object.values(after).filter((each) => each > 0).length).toBeGreaterThan(30);
  expect(statSync(file).size).toBeLessThan(2 ** 21);

  const attached = openTool("duckdb.connect()");
  await attached(`attach '${file}' as sky (read_only)`);
  expect(await attached("select count(*) from sky.usage.feed_gaps")).toEqual([after["usage.feed_gaps"]]);
  expect(await attached("select count(*) from sky.reference.runways")).toEqual([after["reference.runways"]]);
  expect(await attached("select round(sky.distance_km(0, 0, 0, 1))")).toEqual([111]);
  expect(
    await attached(
      "select comment from duckdb_columns() where table_name = 'legs' and column_name = 'takeoff_time'",
    ),
  ).toEqual(["When it took off"]);
});

test("a lake on S3 is read with the tool's own secret, and the file holds none", async () => {
  const s3 = await startS3();
  const lake = cli({ env: { ...s3.env, SKYSAFE_LAKE: s3.newLake() } });
  await deliver(lake, (index) => index < 3);
  await lake.ok(["publish", "--duckdb", "lake.duckdb"]);
  const secret = `create secret (type s3, key_id '${s3.accessKey}', secret '${s3.secretKey}', endpoint '${new URL(s3.endpoint).host}', url_style 'path', use_ssl false)`;
  const rows = await compared(
    lake,
    /^formatted\.flights$|^reference\.airports$|^usage\.legs$/,
    `load '${httpfsPath()}'`,
    secret,
  );
  expect(Math.min(...Object.values(rows))).toBeGreaterThan(5);
  expect(readFileSync(join(lake.cwd, "lake.duckdb")).includes(s3.secretKey)).toBe(false);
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
