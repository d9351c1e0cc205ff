import type { Settings } from "../jobs/settings.ts";
import { type SqlParameters, type SqlValue, sqlFile } from "../lake/duckdb/sql-text.ts";
import { Lake } from "../lake/lake.ts";
import { FolderStore } from "../lake/store/folder-store.ts";
import type { ObjectStore } from "../lake/store/object-store.ts";
import type { Log } from "../log.ts";
import { DAY } from "../time.ts";
import type { Warm } from "./warm/warm.ts";

/** What every piece of work is given. Tests pass in their own store, clock and log. */
export interface Context {
  lake: Lake;
  settings: Settings;
  log: Log;
  now: () => number;
  /** Set in a process that runs the pipeline every few seconds. */
  warm?: Warm;
}

export interface Effects {
  log: Log;
  store?: ObjectStore;
  now?: () => number;
}

/** Opens the lake that the settings name. The caller closes it. */
export async function openContext(
  settings: Settings,
  { log, store, now = Date.now }: Effects,
): Promise<Context> {
  const lake = await Lake.open(store ?? (await openStore(settings)), {
    log,
    now,
    tombstoneLife: Math.max(settings.maintain.grace, 7 * DAY),
    database: {
      memoryMb: settings.engine.memory_mb,
      threads: settings.engine.threads,
      setup: () => sqlFile("macros"),
    },
  });
  return { lake, settings, log, now };
}

export async function openStore(settings: Settings): Promise<ObjectStore> {
  if (!settings.lake.startsWith("s3://")) return new FolderStore(settings.lake);
  const { S3Store } = await import("../lake/store/s3-store.ts");

  return new S3Store(settings.lake, {
    pathStyle: settings.s3.path_style,
    cacheFolder: settings.cache_folder,
    cacheBytes: settings.s3.cache_size_mb * 2 ** 20,
  });
}

/** The text of a file under `sql/`. It can use any setting: `risk.high_from` is `$risk_high_from`. */
export function projectSql({ settings }: Context, name: string, more: SqlParameters = {}): string {
  const parameters: Record<string, SqlValue> = Object.create(null);
  for (const [section, values] of Object.entries(settings)) {
    if (typeof values !== "object") continue;
    for (const [key, value] of Object.entries(values)) parameters[`${section}_${key}`] = value as SqlValue;
  }
  return sqlFile(name.replace(".", "/"), Object.assign(parameters, more));
}
