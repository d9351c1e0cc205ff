import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { tableFromIPC } from "apache-arrow";
import { describe, expect, test } from "vitest";
import { relationsOf } from "../../src/engine/catalogue/catalogue.ts";
import { FolderStore } from "../../src/lake/store/folder-store.ts";
import { COLUMN_TYPES } from "../../src/lake/table-spec.ts";
import { catalogue } from "../../src/subjects/catalogue.ts";
import { cli } from "../support/cli.ts";
import { NOON, snapshot } from "../support/feeds.ts";
import { testLake } from "../support/lake.ts";
import { watchedStore } from "../support/watched-store.ts";

let now = Date.UTC(2026, 2, 3);
const lake = await testLake({ now: () => now });
await lake
  .add("flights", [snapshot(NOON, [{ callsign: "=1+1" }, { callsign: "\x1b[2J\u009b\u202e" }])])
  .then(() => lake.run());
now += 60_000;
await lake.add("flights", [snapshot(NOON + 3600, [{}]), snapshot(NOON + 7200, [{}])]).then(() => lake.run());
const { run, ok, sql, cwd } = cli({ env: { SKYSAFE_LAKE: lake.folder } });

const VALUES = `select 9007199254740993 as big, 1.50 as price, -0.5::double as ratio, true as yes, null::text as nothing, '' as blank,
  timestamptz '2026-03-02 13:00:00.000001+01' as moment, date '2026-03-02' as day, [1, null] as list, {a: 'x'} as struct`;

describe("formats", () => {
  test("JSON has numbers as numbers, with every digit, and times in ISO 8601 with Z", {
    tags: ["slow"],
  }, async () => {
    const object =
      '{"big":9007199254740993,"price":1.50,"ratio":-0.5,"yes":true,"nothing":null,"blank":"",' +
      '"moment":"2026-03-02T12:00:00.000001Z","day":"2026-03-02","list":[1,null],"struct":{"a":"x"}}';
    expect((await ok(["sql", VALUES, "--format", "ndjson"])).stdout).toBe(`${object}\n`);
    expect((await ok(["sql", VALUES, "--json"])).stdout).toBe(`[\n${object}\n]\n`);
    expect(await sql("select 1 where false")).toEqual([]);
  });

  test("CSV tells NULL from empty text, and quotes what needs it", async () => {
    expect((await ok(["sql", VALUES, "--format", "csv"])).stdout).toBe(
      "big,price,ratio,yes,nothing,blank,moment,day,list,struct\n" +
        '9007199254740993,1.50,-0.5,true,,"",2026-03-02T12:00:00.000001Z,2026-03-02,"[1,null]","{""a"":""x""}"\n',
    );
  });

  test("CSV defuses formulas, in headers too, unless told not to", async () => {
    const query = `select unnest(['=1+1', '+1', '-1', '@A1', ' =1', 'a=b']) as "=h", -1 as n`;
    const column = async (...flags: string[]) =>
      (await ok(["sql", query, "--format", "csv", ...flags])).stdout
        .trim()
        .split("\n")
        .map((line) => line.replace(/,(-1|n)$/, ""));
    expect(await column()).toEqual(["'=h", "'=1+1", "'+1", "'-1", "'@A1", "' =1", "a=b"]);
    expect(await column("--no-defuse")).toEqual(["=h", "=1+1", "+1", "-1", "@A1", " =1", "a=b"]);
  });

  test("control characters never reach the terminal, and JSON still holds them", async () => {
    const query = "select callsign from formatted.flights where icao24 = 'abc002'";
    const [table, json, error] = await Promise.all([
      ok(["sql", query]),
      ok(["sql", query, "--json"]),
      run(["sql", `select error(callsign) from (${query})`]),
    ]);
    expect(table.stdout).toContain("\\u001b[2J\\u009b\\u202e");
    for (const text of [table.stdout, json.stdout, error.stderr])
      expect(text.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u202e]/u);
    expect(JSON.parse(json.stdout)).toEqual([{ callsign: "\x1b[2J\u009b\u202e" }]);
  });

  test("Parquet keeps values and types", async () => {
    await ok(["sql", VALUES, "--output", "values.parquet"]);
    const file = `from '${join(cwd, "values.parquet")}'`;
    expect(await lake.query(file)).toEqual(await lake.query(VALUES));
    expect(await lake.query(`select column_type from (describe ${file})`)).toEqual(
      await lake.query(`select column_type from (describe ${VALUES})`),
    );
  });

  test("Arrow is a stream on stdout and a file on disk, in several batches, or in none", async () => {
    const { bytes } = await ok([
      "sql",
      `select *, i from (${VALUES}), range(5000) t(i)`,
      "--format",
      "arrow",
    ]);
    const table = tableFromIPC(bytes);
    expect([table.numRows, table.batches.length > 1]).toEqual([5000, true]);
    expect(table.get(4999)?.toJSON()).toMatchObject({
      big: 9007199254740993n,
      price: 1.5,
      nothing: null,
      blank: "",
      i: 4999n,
    });
    expect(table.getChild("moment")?.data[0].values[0]).toBe(BigInt(NOON) * 1_000_000n + 1n);
    expect([...(table.get(0)?.list ?? [])]).toEqual([1, null]);
    await ok(["sql", `${VALUES} where false`, "--output", "none.arrow"]);
    const file = readFileSync(join(cwd, "none.arrow"));
    expect([file.subarray(0, 6).toString(), tableFromIPC(file).numCols, tableFromIPC(file).numRows]).toEqual([
      "ARROW1",
      10,
      0,
    ]);
  });

  test("a long table loses no row", async () => {
    const { stdout } = await ok(["sql", "select 'row' || i as name from range(600) t(i)"]);
    expect(new Set(stdout.match(/row\d+/g)).size).toBe(600);
    expect(stdout).toMatch(/600 rows\n$/);
  });

  test("an endless result streams, and stops quietly when its reader leaves", async () => {
    const { child, done } = cli().start(["sql", "--quiet", "--format", "csv", "from range(1e15::bigint)"]);
    child.stdout.once("data", () => child.stdout.destroy());
    expect(await done).toMatchObject({ code: 0, stderr: "" });
  });

  test("a query that fails part-way fails the command, and leaves the last output", async () => {
    writeFileSync(join(cwd, "kept.csv"), "before");
    const result = await run([
      "sql",
      "select if(i < 300000, i, error('late')) from range(400000) t(i)",
      "--output",
      "kept.csv",
    ]);
    expect([result.code, readFileSync(join(cwd, "kept.csv"), "utf8")]).toEqual([2, "before"]);
    expect(result.stderr).toContain("late");
  });
});

test("a private file stays private when --output replaces it", async () => {
  const path = join(cwd, "private.csv");
  writeFileSync(path, "old", { mode: 0o600 });
  await ok(["sql", "select 1 as x", "--output", path]);
  expect(statSync(path)).toMatchObject({ mode: 0o100600, size: "x\n1\n".length });
});

test("the query can come from a file or from stdin", async () => {
  writeFileSync(join(cwd, "query.sql"), Buffer.from("\ufeff-- é\r\nselect 'é' as x;\r\n", "utf16le"));
  expect((await ok(["sql", "--json", "--file", "query.sql"])).stdout).toContain('{"x":"é"}');
  expect(
    (
      await ok(["sql", "--json"], {
        input: "create temp table t as select 2 as x; -- it's; two\nfrom t where ';' = $$;$$",
      })
    ).stdout,
  ).toContain('{"x":2}');
});

test("every table and view can be queried while empty, with its declared columns", async () => {
  const { query, folder } = await testLake();
  const found = await query(
    "select table_schema || '.' || table_name as name, column_name, data_type from information_schema.columns order by ordinal_position",
  );
  for (const { name, columns } of relationsOf(catalogue)) {
    expect(
      found
        .filter((row) => row.name === name)
        .map((row) => `${row.column_name} ${row.data_type}`.toLowerCase()),
      name,
    ).toEqual(
      columns.map(
        (column) => `${column.name} ${COLUMN_TYPES[column.type].duckdb.replace("tz", " with time zone")}`,
      ),
    );
  }
  expect(await query("select count(*) as rows from usage.flights_ml")).toEqual([{ rows: 0 }]);
  expect(existsSync(folder)).toBe(false);
});

test("nothing changes the lake", { tags: ["slow"] }, async () => {
  const state = () =>
    readdirSync(lake.folder, { recursive: true, encoding: "utf8" }).map(
      (name) => `${name} ${statSync(join(lake.folder, name)).mtimeMs}`,
    );
  const before = state();
  const target = join(lake.folder, "formatted", "new");
  for (const statement of [
    "delete from formatted.flights",
    "/* hidden */ insert into formatted.flights from formatted.flights",
    "select 1; drop view formatted.flights",
    "create table formatted.more as select 1",
    `select 1; copy (select 1) to '${target}'`,
    `explain analyze copy (select 1) to '${target}'`,
    `explain export database '${target}'`,
    "with t as (select 1) delete from formatted.flights",
    `select 1; attach '${target}'`,
    `select 1; export database '${target}'`,
    `set temp_directory = '${target}'`,
    `from enable_logging(storage = 'file', storage_path = '${target}')`,
    `select 1 /* a /* nested */ don't */; explain analyze copy (select 1) to "${target}"`,
    `explain /* ( */ (analyze, format json) copy (select 1) to '${target}'`,
    `select e'\\'', '😀'; copy (select 1) to '${target}' -- '`,
    `from query('from system.main.enable_' || 'logging(storage = ''file'', storage_path = ''${target}'')')`,
    `create temp macro m() as table from system.enable_profiling(save_location := '${target}.json'); from m()`,
    `pivot (from enable_logging(storage = 'file', storage_path = '${target}')) on success`,
    `select json_serialize_plan('export database ''${target}''')`,
    `pragma profiling_output = '${target}'`,
    `call enable_logging(storage = 'file', storage_path = '${target}')`,
    "create persistent secret (type http)",
  ]) {
    const refusal = { exitCode: 2, message: expect.stringMatching(/only reads|syntax error/) };
    await expect(lake.query(statement), statement).rejects.toMatchObject(refusal);
  }
  for (const command of [["sql", "select 1"], ["dashboard"], ["simulate", "flights"]])
    expect(await run([...command, "--output", `${target}.csv`])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("the lake's own files"),
    });
  expect(state()).toEqual(before);
});

test("whatever only reads is let through", async () => {
  writeFileSync(join(cwd, "fleet.csv"), "icao24,owner\nabc002,me\n");
  const fleet = `'${join(cwd, "fleet.csv")}'`;
  for (const statement of [
    `from formatted.flights join ${fleet} using (icao24)`,
    `create or replace temporary table t as pivot ${fleet} on owner; from t`,
    "create temp macro twice(x) as 2 * x; create temp view v as select twice(count(*)) from flights; from v",
    "create temporary secret (type http)",
    "select 'enable_logging' as note /* ; /* ; */ it's */;; -- done;",
    "(values ('😀;')); from query('select ' || '1')",
    "explain from flights limit 0",
    "explain (select 1)",
    "EXPLAIN (ANALYZE, FORMAT json) from flights",
    "explain analyse select 1",
    "show tables; show all tables; desc flights; describe select 1; summarize flights",
    "unpivot (select 1 as a) on a; table flights; with t as (select 1) from t",
  ]) {
    expect((await lake.query(statement)).length, statement).toBeGreaterThan(0);
  }
});

test("sql and dashboard say when ingested files await a run", { tags: ["slow"] }, async () => {
  const waiting = await testLake();
  await waiting.add("flights", [snapshot(NOON, [{}])]);
  for (const command of [["sql", "from usage.dashboard"], ["dashboard"]]) {
    const { stderr } = await ok([...command, "--lake", waiting.folder]);
    expect(stderr).toContain("Ingested files await a run, for formatted.flights.");
  }
  expect((await ok(["sql", "select 1"])).stderr).toBe("");
});

test("--as-of reads the lake as it was", async () => {
  const rowsAt = async (time: string) =>
    (await sql("select count(*) as rows from enriched.flights_weather", "--as-of", time))[0].rows;
  expect(await Promise.all(["2026-01-01", "2026-03-03T00:00:30Z", "now"].map(rowsAt))).toEqual([0, 2, 4]);
});

describe("only the files that a query can need are read", async () => {
  const { store, requests } = watchedStore(new FolderStore(lake.folder));
  const { query } = await testLake({ store });
  const T = (hour: number) => `'2026-03-02 ${hour}:00'`;
  test.each([
    [`from formatted.flights where observation_time >= ${T(13)} and observation_time < ${T(14)}`, 1, "13"],
    [`from formatted.flights where observation_time between ${T(12)} and ${T(13)}`, 3, "12,13"],
    [`from formatted.flights where date_trunc('hour', observation_time) = ${T(14)}`, 1, "14"],
    [`from formatted.flights where observation_time in (${T(13)}, ${T(14)})`, 2, "13,14"],
    [`from formatted.flights where observation_time = ${T(12)} or icao24 = 'abc001'`, 4, "12,13,14"],
    [`from formatted.flights where last_contact > ${T(13)}`, 1, "12,13,14"],
    [
      `select icao24 from usage.flights_silver where event_timestamp > timestamp ${T(13)} + interval 1 minute`,
      1,
      "14",
    ],
    [
      `from flights a, flights b where a.observation_time = ${T(12)} and b.observation_time = ${T(14)}`,
      2,
      "12,14",
    ],
    [
      `from flights qualify lag(observation_time) over (order by observation_time) = ${T(12)} and observation_time = ${T(13)}`,
      1,
      "12,13,14",
    ],
    ["from flights where velocity < 'nan'::double", 4, "12,13,14"],
    ["pivot flights on icao24 using count(*) group by observation_time", 3, "12,13,14"],
    ["from query_table('formatted.fli' || 'ghts')", 4, "12,13,14"],
  ])("%s", async (statement, rows, hours) => {
    requests.length = 0;
    expect(await query(statement)).toHaveLength(rows);
    expect(
      requests
        .filter(({ method }) => method === "localFile")
        .map(({ key }) => /hour=(\d+)/.exec(key)?.[1])
        .join(),
    ).toBe(hours);
  });
});

test("tables lists rows and time spans, and describes columns with units", async () => {
  expect(JSON.parse((await ok(["tables", "--json"])).stdout)).toContainEqual(
    expect.objectContaining({
      name: "formatted.flights",
      rows: 4,
      from: "2026-03-02T12:00:00Z",
      to: "2026-03-02T14:00:00Z",
    }),
  );
  expect((await ok(["tables", "flights_weather"])).stdout).toMatch(/wind_gusts_10m +│ double +│ km\/h/);
  expect(await run(["tables", "formatted.flihgts"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Did you mean "formatted.flights"'),
  });
});
