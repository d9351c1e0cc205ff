import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { withCustomTables } from "../../../src/engine/custom/index.ts";
import { parseQuery } from "../../../src/engine/custom/parse.ts";
import { packagedSql } from "../../../src/engine/sql-files.ts";
import { status } from "../../../src/jobs/upkeep/status.ts";
import { catalogue } from "../../../src/subjects/catalogue.ts";
import { DAY } from "../../../src/time.ts";
import { smallCatalogue } from "../../support/small-catalogue.ts";
import { temporaryFolder } from "../../support/temporary.ts";
import { COUNTRY_MINUTES, customLake } from "./support.ts";

const outside = temporaryFolder();
const timed = (header: string) => `-- time: t\n${header}\nselect observation_time as t, icao24 from flights`;
const compiling = await customLake({});

test.each([
  ["-- é\n\nselect 1 as a\nfrm flights", /line 4: syntax error at or near "frm"/],
  ["select 1 as a,\n  altitud\nfrom flights", /line 2: Binder Error: Referenced column "altitud" not found/],
  ["select 'é' as a\nfrom flihgts", /line 2: There is no table "flihgts". Did you mean "flights"\?/],
  ["from mine", /line 1: this makes a cycle: custom.mine reads custom.mine/],
  ["-- Only a comment.", /must hold one SELECT query/],
  [`copy (select 1) to '${outside}/a.csv'`, /must hold one SELECT query/],
  [
    `select 1 as a /* a /* b */ don't */; copy (select 1) to "${outside}/b.csv"`,
    /must hold one SELECT query/,
  ],
  [`from enable_logging(storage = 'file', storage_path = '${outside}/c')`, /cannot call enable_logging/],
  ["select (from query('select 1')) as a", /cannot call query/],
  ["from 'lists/Our Fleet.csv'", /cannot read a file.*in this folder, and read it as custom.our_fleet/],
  ["from read_csv('fleet.csv', header = true)", /cannot read a file.*read it as custom.fleet/],
  ["from flights where observation_time > ago(interval 1 hour)", /with ago, the same data/],
  ["select epoch(age(observation_time)) as a from flights", /with age of one time, the same data/],
  ["select localtimestamp as a", /with localtimestamp, the same data/],
  ["select txid_current() as a", /with txid_current, the same data/],
  ["from flights using sample 10 percent (bernoulli, 1)", /with sampling, the same data/],
  ["from flights tablesample 5", /with sampling, the same data/],
  [timed("-- unique: icao25"), /line 2: the query gives no column "icao25". Did you mean "icao24"/],
  [timed("-- timezone: America/NewYork"), /line 2: .* is not a time zone.*Did you mean "America\/New_York"/],
  [timed("-- timezone: EST"), /line 2: "EST" is not a time zone/],
  [timed("-- alert: urgent"), /line 2: "alert:" must be low or normal or high/],
  [timed("-- alert: high"), /line 2: an alert's text is its column detail/],
  ["-- alert: high\nselect 'a' as detail", /line 1: an alert needs a key/],
  ["select now() as a", /with now, the same data/],
  ["from flights where observation_time > current_date", /with current_date, the same data/],
  ["select 1 as a,\n$opensky_client_secret as b", /line 2: \$opensky_client_secret is not a threshold/],
  ["select count(*) from flights", /cannot be stored as "count_star\(\)"/],
  ["select 1 as a, 2 as A", /two columns named A|"A:1"|A_1/],
  ["select [1] as a", /a is of type integer\[\], which a table cannot store/],
  [timed("-- lookback: 1h"), /line 2: "lookback:" is not a header line. Did you mean "look_back:"/],
  [timed("-- look_back: a while"), /line 2: "a while" is not a duration/],
  [timed("-- look_back: 1h of weather"), /line 2: the query does not read weather/],
  [timed("-- grain: 7m"), /line 2: a grain must divide a day/],
  [timed("-- grain: 1d\n-- partition: hour"), /line 3: "partition:" must be day or month/],
  [timed("-- time: icao24"), /line 2: "time:" is given twice/],
  [timed("-- kind: view"), /line 1: "time:" has no effect/],
  [timed("-- column: speed: How fast"), /line 2: the query gives no column "speed"/],
  [timed("-- check: speed > 0"), /line 2: Binder Error.*"speed"/],
  [timed("-- check: t is nul"), /line 2: syntax error/],
  [timed("-- check: true) or (true"), /line 2: syntax error/],
  [timed("-- check: icao24 in (select icao24 from flights)"), /line 2: a check can read only/],
  ["-- time: icao24\nfrom flights", /line 1: icao24 is of type text/],
  ["-- time: minut\nselect observation_time as minute from flights", /Did you mean "minute"/],
  ["-- time: observation_time\nfrom dashboard", /none of the tables that it reads keeps a history/],
  ["-- grain: 1h\nfrom flights", /line 1: "grain:" has no effect/],
])("%j is refused", async (sql, message) => {
  compiling.save("mine", sql);
  const { custom, derived } = (await withCustomTables(compiling.context)).catalogue;
  expect(custom.problems.get("custom.mine")?.message).toMatch(/mine\.sql[,:]/);
  expect(custom.problems.get("custom.mine").message).toMatch(message);
  expect([derived, readdirSync(outside)]).toEqual([catalogue.derived, []]);
});

test.each([
  [
    "Windows line ends and a byte-order mark",
    Buffer.from(`\uFEFF${COUNTRY_MINUTES.replaceAll("\n", "\r\n")};\r\n`),
  ],
  ["UTF-16", Buffer.from(`\uFEFF${COUNTRY_MINUTES}`, "utf16le")],
  ["a block comment", COUNTRY_MINUTES.replace(/-- (.*)\n-- (.*)\n-- (.*)/, "/*\n * $1\n * $2\n * $3\n */")],
  [
    "capitals and a wrapped description",
    COUNTRY_MINUTES.replace("-- time", "--Time ").replace(", by", ",\n-- by"),
  ],
])("a file with %s is the same table", async (_, content) => {
  compiling.save("mine", content);
  expect((await withCustomTables(compiling.context)).catalogue.derived.at(-1)).toMatchObject({
    name: "custom.mine",
    description: "Aircraft heard in each country's register, by the minute",
    time: "minute",
    checks: [{ condition: "aircraft > 0" }],
  });
});

test.each([
  ["uniqe: icao24", "unique: name, day"],
  ["primary key: icao24", "unique: name, day"],
  ["unique icao24, t", "unique: name, day"],
  ["Unique: one row for each aircraft.", "unique: name, day"],
  ["time zone: Europe/Paris", "timezone: America/New_York"],
  ["alerts: high", "alert: normal"],
  ["tiem: t", "time: …"],
])("the comment %j is no header line, and draws a warning", async (comment, example) => {
  compiling.save("mine", timed(`-- ${comment}`));
  const { derived } = (await withCustomTables(compiling.context)).catalogue;
  expect(derived.at(-1)).toMatchObject({
    name: "custom.mine",
    keys: [],
    timezone: undefined,
    alert: undefined,
  });
  expect(compiling.warnings.splice(0)).toEqual([expect.stringMatching(`mine.sql, line 2: .*"${example}"`)]);
});

test("words and functions that only resemble unstable ones are allowed", async () => {
  compiling.save(
    "mine",
    `-- Note: a remark.
    select epoch(age(t, t)) as a, epoch(t.age(t)) as b, uuid, random, if(false, error('no'), 1) as c
    from (select observation_time as t, 1 as uuid, 2 as random from flights)`,
  );
  expect((await withCustomTables(compiling.context)).catalogue.custom.problems).toEqual(new Map());
  expect(compiling.warnings).toEqual([]);
});

test("each mistake is reported, and holds back only its table and that table's readers", {
  tags: ["slow"],
}, async () => {
  const lake = await customLake({
    fine: COUNTRY_MINUTES,
    checked: COUNTRY_MINUTES.replace("aircraft > 0", "aircraft > 1 or minute < '2026-03-02 12:01:00Z'"),
    reader: "from checked",
  });
  await lake.fly(0).then(() => lake.run());
  lake.save("a", "from b");
  lake.save("b", "-- Reads a.\nfrom a");
  lake.save("my table", "select 1 as one");
  await lake.fly(1);
  const message = await lake.failure();
  expect(message).toContain("b.sql, line 2: this makes a cycle: custom.a reads custom.b reads custom.a.");
  expect(message).toContain("a.sql, line 1: custom.a is held back until the file of custom.b is corrected.");
  expect(message).toContain("my table.sql: a table's name is");
  expect(message).toMatch(
    /checked.sql, line 3: the check .* does not hold for 1 row:\n {2}\{"minute":"2026-03-02 12:01:00\+00","origin_country":"Spain","aircraft":1\}/,
  );
  const counts = [];
  for (const name of ["fine", "checked", "reader", "flights_weather"]) counts.push(await lake.rows(name));
  expect(counts).toEqual([4, 2, 2, 6]);
  expect((await status(lake.context, 1e5 * DAY)).problems).toHaveLength(3);
});

const straying = await customLake({}, { catalogue: smallCatalogue });
await straying.fly(5);

test.each([
  ["date_trunc('hour', observation_time)", /gave a value of t outside those times.*"-- grain: 1h"/s],
  ["time_bucket(interval 15 minutes, observation_time)", /rounds times.*"-- grain: 15m"\.$/s],
  ["observation_time::date", /rounds times.*"-- grain: 1d"\.$/s],
  ["date_trunc('month', observation_time)", /\nA row can cover at most a day/],
  ["observation_time - interval 2 hours", /\nThe query dates its rows earlier.*"-- look_ahead: 2h"/],
  ["observation_time + interval '90 minutes'", /\nThe query dates its rows later.*"-- look_back: 90m"/],
  [
    "(observation_time at time zone 'America/New_York')::date",
    /\nThe query goes by .* "-- timezone: America\/New_York", and "-- grain: 1d"\.$/,
  ],
  ["if(origin_country = 'Spain', null, observation_time)", /t is NULL in 1 row/],
  ["observation_time, icao24::integer as n, observation_time", /Conversion Error.*Correct mine.sql/s],
])("rows that %s would lose stop the table", async (time, message) => {
  straying.save("mine", `-- time: t\nselect ${time} as t from flights`);
  expect(await straying.failure()).toMatch(message);
});

test("the inputs of each built-in table are those that DuckDB's parser finds in its SQL", async () => {
  await compiling.lake.withWorkspace(async (workspace) => {
    for (const relation of [...catalogue.derived, ...catalogue.views]) {
      const files = [relation, ...(relation.steps ?? []), ...relation.views].map(({ sql }) => sql);
      files.push(...(relation.code?.model?.sql ?? []).map(packagedSql));
      const named = new Set();
      for (const { path, text } of files) {
        const query = { path, text: text.replace(/read_parquet\([^)]*\)/g, "bundled") };
        for (const { name } of (await parseQuery(workspace, query)).references) named.add(name);
      }
      const found = catalogue.tables.filter(({ name }) => named.has(name) && name !== relation.name);
      expect(new Set(relation.inputs.map(({ table }) => table)), relation.name).toEqual(new Set(found));
      expect(relation.description).not.toBe("");
    }
  });
});
