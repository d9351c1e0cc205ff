import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { readConfigFile, readEnvFile } from "../config/files.ts";
import { InputError } from "../errors.ts";
import type { Log } from "../log.ts";
import { didYouMean } from "../suggest.ts";
import { type Settings, settingNames, settingsSchema, variableFor } from "./settings.ts";

export const CONFIG_FILE = "skysafe.config.json";

/** Variables of ours that are not settings. */
const OTHER_VARIABLES = /^SKYSAFE_(DEBUG$|TEST_|COMPOSE_|AIRFLOW_)/;

export interface Sources {
  /** Values from the command line, by setting name. */
  flags?: Record<string, unknown>;
  /** Gains the variables of `.env` that it lacks, as the AWS SDK and the proxy settings read them there. */
  env: NodeJS.ProcessEnv;
  /** Where `.env` and the config file are, and what relative paths start from. */
  folder: string;
  log: Log;
}

/** Settings from flags, then the environment, then `.env`, then the config file, then the defaults. */
export function loadSettings({ flags = {}, env, folder, log }: Sources): Settings {
  const names = settingNames();
  const warn = (message: string): void => log.warn(message);
  const given = readConfigFile(join(folder, CONFIG_FILE), warn) ?? {};
  const origins = new Map<string, string>();
  const set = (name: string, value: unknown, origin: string): void => {
    const [section = "", key] = name.split(".");
    given[section] = key === undefined ? value : { ...(given[section] as object), [key]: value };
    origins.set(name, origin);
  };

  const fromFile = new Set<string>();
  for (const [variable, value] of Object.entries(readEnvFile(join(folder, ".env"), warn))) {
    if (env[variable] || value === "") continue;
    env[variable] = value;
    fromFile.add(variable);
  }
  const variables = new Map(names.map((name) => [variableFor(name), name]));
  for (const [variable, value] of Object.entries(env)) {
    const name = variables.get(variable);
    const origin = fromFile.has(variable) ? `${variable} in .env` : variable;
    if (name && value) set(name, value, origin);
    if (!name && variable.startsWith("SKYSAFE_") && !OTHER_VARIABLES.test(variable)) {
      log.warn(`${origin} is not a setting, and is ignored.${didYouMean(variable, [...variables.keys()])}`);
    }
  }
  for (const [name, value] of Object.entries(flags)) if (value !== undefined) set(name, value, `--${name}`);

  const result = settingsSchema.safeParse(given);
  if (result.success) {
    const { lake, cache_folder, risk, tables, duckdb } = result.data;
    if (risk.medium_from > risk.high_from)
      throw new InputError("risk.medium_from must not be above risk.high_from.");
    const origin = origins.get("lake") ?? `${CONFIG_FILE}: "lake"`;
    return {
      ...result.data,
      lake: lakeLocation(lake, folder, origin),
      cache_folder: localPath(folder, cache_folder),
      tables: { folder: tables.folder && localPath(folder, tables.folder) },
      duckdb: { path: duckdb.path && localPath(folder, duckdb.path) },
    };
  }
  // Values are never quoted: they may be secrets.
  const problems = result.error.issues.flatMap((issue) => {
    const name = issue.path.slice(0, 2).join(".");
    if (issue.code !== "unrecognized_keys")
      return `${origins.get(name) ?? `${CONFIG_FILE}: "${name}"`} ${issue.message}.`;
    const known = [...names, ...Object.keys(settingsSchema.shape)];
    return issue.keys
      .map((key) => (name ? `${name}.${key}` : key))
      .map((key) =>
        names.includes(key)
          ? `${CONFIG_FILE}: write "${key}" as {"${key.replace(".", '": {"')}": …}}.`
          : `${CONFIG_FILE}: "${key}" is not a setting.${didYouMean(key, known) || " Remove it."}`,
      );
  });
  throw new InputError(problems.join("\n"));
}

function lakeLocation(lake: string, folder: string, origin: string): string {
  if (/^s3:\/\/[^/@:]+(\/|$)/.test(lake)) return lake.replace(/\/+$/, "");
  if (lake.trim() === "" || /^[a-z][a-z0-9+.-]+:\/\//i.test(lake)) {
    throw new InputError(
      `${origin} must be a folder or s3://bucket/prefix. An S3 server's address goes in AWS_ENDPOINT_URL.`,
    );
  }
  return localPath(folder, lake);
}

/** No shell expands a `~` that stands in a file. */
function localPath(folder: string, path: string): string {
  return resolve(folder, path.replace(/^~(?=\/|$)/, homedir));
}
