import { SkysafeError } from "../../errors.ts";
import type { Lake } from "../../lake/lake.ts";
import type { TableSpec } from "../../lake/table-spec.ts";
import { isoTime } from "../../time.ts";
import { type Cursor, unreadChanges } from "../cursor.ts";
import { rawFiles, rejected } from "./raw-files.ts";

/** Fails when `raw.files` is gone from a lake that has been run. A new list would have every row removed. */
export async function checkListNotLost(lake: Lake): Promise<void> {
  if ((await lake.snapshot(rawFiles)).version >= 0 || (await lake.snapshot(rejected)).version < 0) return;
  // Another process may have started the lake just now.
  if ((await lake.latest(rawFiles)).version >= 0) return;
  throw new SkysafeError(
    `${lake.store.url}/${rawFiles.path} is missing, but the later layers are there. Restore it from a backup, ` +
      "or ingest the folders under raw/ into a new lake.",
  );
}

/** Fails when a table has read a change that `raw.files` does not have, though its log reaches back that far. */
export async function checkListNotOlder({ name }: TableSpec, cursor: Cursor): Promise<void> {
  if (cursor.read < 0 || (await unreadChanges(cursor)) || !(await cursor.input.reaches(cursor.read))) return;
  throw new SkysafeError(
    `raw.files is older than ${name}, as after restoring a backup. "skysafe rebuild" accepts that, and removes ` +
      "the rows of the files that it no longer lists: ingest those again afterwards, from their folders under raw/.",
  );
}

/** Other tables compute a lost commit again. Only the user can repeat one of `raw.files`. */
export async function describeLostCommit(lake: Lake): Promise<string[]> {
  const time = await lake.table(rawFiles).lostCommit();
  if (time === undefined) return [];
  return [
    `raw.files has lost its last changes up to ${isoTime(time)}, as after restoring a backup. Repeat the ingests and ` +
      "withdrawals of that time: the files are in their folders under raw/. Then delete _skysafe_head and " +
      `_skysafe_lost in ${lake.store.url}/${rawFiles.path}/_delta_log.`,
  ];
}
