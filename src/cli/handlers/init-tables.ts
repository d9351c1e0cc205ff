import { copyFile, mkdir, readdir, writeFile } from "node:fs/promises";
import { join, relative } from "node:path";
import { packagedSql } from "../../engine/sql-files.ts";
import { packagePath } from "../../package-path.ts";
import type { Point } from "../../subjects/live/area.ts";
import type { Area } from "./init-area.ts";

const EXAMPLE = "country_minutes.sql";

/** Starts the folder of tables with one example, and gives its path. A folder that is there is left as it is. */
export async function writeExample(folder: string): Promise<string | undefined> {
  if (!(await mkdir(folder, { recursive: true }))) return undefined;
  await copyFile(packagePath(`sql/examples/${EXAMPLE}`), join(folder, EXAMPLE));
  return join(folder, EXAMPLE);
}

/** Adds a watchlist with the middle of the area as home, unless the folder has one. Says what it did, for people. */
export async function writeWatchlist(folder: string, area: Area, home?: Point): Promise<string | undefined> {
  if ((await readdir(folder)).some((name) => /^watch(list)?\./i.test(name))) return undefined;
  const [list, table] = [join(folder, "watchlist.csv"), join(folder, "watch.sql")];
  const middle = [(area.south + area.north) / 2, (((area.west + area.east) / 2 + 540) % 360) - 180];
  const [latitude, longitude] = (home ?? middle).map((degrees) => degrees.toFixed(4));
  const { text } = packagedSql("examples/watch");
  await copyFile(packagePath("sql/examples/watchlist.csv"), list);
  await writeFile(
    table,
    text.replace("$home_latitude", `${latitude}`).replace("$home_longitude", `${longitude}`),
  );
  return (
    `Wrote ${relative("", list)} and ${relative("", table)}, which alerts on listed and military aircraft, and on low passes ` +
    `over ${latitude},${longitude}. If that is not your home, correct it at the top of the query.`
  );
}
