import type { SqlParameters, SqlValue } from "../lake/duckdb/sql-text.ts";
import type { Lake } from "../lake/lake.ts";
import type { Log } from "../log.ts";
import type { Catalogue } from "./catalogue/catalogue.ts";
import type { Settings } from "./settings.ts";
import { packagedSql, withParameters } from "./sql-files.ts";

/** What every piece of work is given. The layers above the engine know of more settings than it does. */
export interface Context<AllSettings extends Settings = Settings> {
  lake: Lake;
  catalogue: Catalogue;
  settings: AllSettings;
  log: Log;
  now: () => number;
}

/** The settings that decide rows, by name, such as `risk.high_from`. */
export function rulesOf({ catalogue, settings }: Context): Record<string, SqlValue> {
  return Object.fromEntries(
    Object.entries(settings)
      .filter(([section]) => catalogue.ruleSections.includes(section))
      .flatMap(([section, values]) =>
        Object.entries(values).map(([key, value]) => [`${section}.${key}`, value]),
      ),
  );
}

/** How SQL names a setting: `risk.high_from` is `$risk_high_from`. */
export function parameterFor(setting: string): string {
  return setting.replace(".", "_");
}

export function ruleParameters(context: Context): SqlParameters {
  return Object.fromEntries(
    Object.entries(rulesOf(context)).map(([name, value]) => [parameterFor(name), value]),
  );
}

/** The text of a file under `sql/`, with the settings and any more parameters filled in. */
export function projectSql(context: Context, name: string, more: SqlParameters = {}): string {
  return withParameters(packagedSql(name), { ...ruleParameters(context), ...more });
}
