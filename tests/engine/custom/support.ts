import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { NOON, snapshot } from "../../support/feeds.ts";
import { type TestLakeOptions, testLake } from "../../support/lake.ts";
import { temporaryFolder } from "../../support/temporary.ts";

export const COUNTRY_MINUTES = `-- Aircraft heard in each country's register, by the minute.
-- time: minute
-- check: aircraft > 0
select date_trunc('minute', observation_time) as minute, origin_country, count(distinct icao24) as aircraft
from formatted.flights
group by all`;

/** Two French aircraft and a Spanish one that climbs, at a minute after noon. */
export const traffic = (minute: number) =>
  snapshot(NOON + 60 * minute, [{}, {}, { country: "Spain", altitude: 5000 + 10 * minute }]);

/** A lake with a folder of tables, given as their SQL by name. */
export async function customLake(tables: Record<string, string>, options: TestLakeOptions = {}) {
  const tablesFolder = temporaryFolder();
  const save = (name: string, sql: string | Buffer) => writeFileSync(join(tablesFolder, `${name}.sql`), sql);
  const saveFile = (name: string, content: string | Buffer) =>
    writeFileSync(join(tablesFolder, name), content);
  const remove = (name: string) => rmSync(join(tablesFolder, `${name}.sql`));
  for (const [name, sql] of Object.entries(tables)) save(name, sql);
  const settings = { "tables.folder": tablesFolder, ...options.settings };
  const lake = await testLake({ ...options, settings });
  const sorted = (sql: string) => lake.query(`from (${sql}\n) order by all`);
  const fly = (...minutes: number[]) => lake.add("flights", minutes.map(traffic));
  const rows = async (name: string) => (await lake.query(`select count(*) as n from ${name}`))[0].n;
  /** The message of a run that must fail. */
  const failure = () =>
    lake.run().then(
      () => "The run did not fail.",
      (error) => error.message.replaceAll(`${tablesFolder}/`, ""),
    );
  return {
    ...lake,
    settings: { ...settings, lake: lake.folder },
    tablesFolder,
    save,
    saveFile,
    remove,
    sorted,
    fly,
    rows,
    failure,
  };
}
