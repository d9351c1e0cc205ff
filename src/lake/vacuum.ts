import { DAY } from "../time.ts";
import type { DataFile } from "./delta/actions.ts";
import type { LogEntry } from "./delta/delta-log.ts";
import type { DeltaTable } from "./delta/delta-table.ts";
import type { StoredObject } from "./store/object-store.ts";

/** A file that no commit mentions may belong to a writer that is still at work, whatever the grace period. */
const LONGEST_WRITE = DAY;
/** Old checkpoints serve only `--as-of`, for which one in so many versions is enough. */
const VERSIONS_PER_OLD_CHECKPOINT = 1000;

export interface Survey {
  /** The Parquet files that no version of the grace period refers to. */
  dead: StoredObject[];
  /** Live files that are gone, or have another size than the log states. */
  damaged: DataFile[];
  /** How many objects the table has. */
  objects: number;
}

/** Compares a table's folder with its log. */
export async function survey(table: DeltaTable, grace: number): Promise<Survey> {
  const { store, now } = table.storage;
  const prefix = `${table.spec.path}/`;
  const before = new Set((await (await table.snapshot()).files()).map(({ path }) => path));
  const stored = new Map<string, StoredObject>();
  let [objects, lastWritten] = [0, 0];
  for await (const object of store.list(prefix)) {
    const path = object.key.slice(prefix.length);
    if (path.endsWith(".parquet") && !path.startsWith("_")) stored.set(path, object);
    lastWritten = Math.max(lastWritten, object.modified);
    objects++;
  }
  // The log is read after the listing, so that it knows every listed file that has been committed.
  table.forget();
  const snapshot = await table.snapshot();
  if (snapshot.version < 0) return { dead: [], damaged: [], objects };
  table.checkWritable(snapshot);
  const { files, tombstones } = await snapshot.whole();
  const live = new Set(files.map((file) => file.path));
  // By the store's own clock too, so that one that is wrong here cannot take a running writer's file.
  const abandonedBefore = Math.min(now(), lastWritten) - Math.max(grace, LONGEST_WRITE);
  const dead = [...stored].flatMap(([path, object]) => {
    const removed = tombstones.get(path);
    const isDead = removed === undefined ? object.modified < abandonedBefore : removed <= now() - grace;
    return isDead && !live.has(path) ? object : [];
  });
  return {
    dead,
    objects,
    damaged: files.filter(({ path, size }) => before.has(path) && stored.get(path)?.size !== size),
  };
}

/**
 * The log entries, oldest first, that no version of the last `keep` milliseconds needs. Before those that are older
 * than `start` are removed, the log must be prepared to start there.
 */
export async function oldLogEntries(
  table: DeltaTable,
  keep: number,
): Promise<{ entries: LogEntry[]; start?: number }> {
  const all = await table.log.list();
  const pointer = (await table.log.lastCheckpoint()) ?? -1;
  const checkpoints = all.filter(({ kind, version }) => kind === "checkpoint" && version <= pointer);
  let start = 0;
  for (const { version } of checkpoints) {
    const time = await table.committedAt(version);
    if (time <= table.storage.now() - keep) start = version;
    else if (!table.isInFuture(time)) break;
  }
  const blockOf = (entry: LogEntry | undefined): number =>
    Math.floor((entry?.version ?? -1) / VERSIONS_PER_OLD_CHECKPOINT);
  const needless = checkpoints
    .slice(0, -2)
    .filter((entry, index) => entry.version > start && blockOf(entry) === blockOf(checkpoints[index - 1]));
  const trimmed = all.filter(({ version }) => version < start);
  return { entries: [...trimmed, ...needless], start: trimmed.length > 0 ? start : undefined };
}
