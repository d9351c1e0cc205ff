import type { Context as EngineContext } from "../engine/context.ts";
import { packagedSql } from "../engine/sql-files.ts";
import { Lake } from "../lake/lake.ts";
import { FolderStore } from "../lake/store/folder-store.ts";
import type { ObjectStore } from "../lake/store/object-store.ts";
import type { Log } from "../log.ts";
import { catalogue } from "../subjects/catalogue.ts";
import { DAY } from "../time.ts";
import type { Settings } from "./settings.ts";

export type Context = EngineContext<Settings>;

/** Tests pass in their own store, clock and log. */
export interface Effects {
  log: Log;
  store?: ObjectStore;
  now?: () => number;
}

/** Opens the lake that the settings name, with the built-in tables. The caller closes it. */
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
      setup: () => packagedSql("macros").text,
    },
  });
  return { lake, catalogue, settings, log, now };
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
