import { DAY } from "../time.ts";
import type { DeltaTable } from "./delta/delta-table.ts";
import type { StoredObject } from "./store/object-store.ts";

/** A file that no commit mentions may belong to a writer that is still at work, whatever the grace period. */
const LONGEST_WRITE = DAY;

/** The Parquet files that no version of the last `grace` milliseconds refers to. */
export async function deadFiles(table: DeltaTable, grace: number): Promise<StoredObject[]> {
  const { store, now } = table.storage;
  const prefix = `${table.spec.path}/`;
  const stored: StoredObject[] = [];
  for await (const object of store.list(prefix)) {
    if (object.key.endsWith(".parquet") && !object.key.startsWith(`${prefix}_`)) stored.push(object);
  }
  // The log is read after the listing, so that it knows every listed file that has been committed.
  table.forget();
  const snapshot = await table.snapshot();
  if (snapshot.version < 0) return [];
  const { files, tombstones } = await snapshot.whole();
  const live = new Set(files.map((file) => file.path));
  return stored.filter(({ key, modified }) => {
    const path = key.slice(prefix.length);
    const removed = tombstones.get(path);
    if (live.has(path)) return false;
    return removed === undefined
      ? modified < now() - Math.max(grace, LONGEST_WRITE)
      : removed <= now() - grace;
  });
}

/** The log entries, oldest first, that no version of the last `keep` milliseconds needs. */
export async function oldLogEntries(table: DeltaTable, keep: number): Promise<StoredObject[]> {
  const entries = await table.log.list();
  const pointer = (await table.log.lastCheckpoint()) ?? -1;
  const checkpoints = entries.filter(({ kind, version }) => kind === "checkpoint" && version <= pointer);
  for (const { version } of checkpoints.reverse()) {
    if ((await table.committedAt(version)) <= table.storage.now() - keep) {
      return entries.filter((entry) => entry.version < version);
    }
  }
  return [];
}
