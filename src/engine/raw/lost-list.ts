import { SkysafeError } from "../../errors.ts";
import type { Lake } from "../../lake/lake.ts";
import { rejected } from "../format/rejected.ts";
import { rawFiles } from "./raw-files.ts";

/** Fails when `raw.files` is gone from a lake that has been run. A new list would have every row removed. */
export async function checkListNotLost(lake: Lake): Promise<void> {
  if ((await lake.snapshot(rawFiles)).version >= 0 || (await lake.snapshot(rejected)).version < 0) return;
  // Another process may have started the lake just now.
  lake.table(rawFiles).forget();
  if ((await lake.snapshot(rawFiles)).version >= 0) return;
  throw new SkysafeError(
    `${lake.store.url}/${rawFiles.path} is missing, but the later layers are there. Restore it from a backup, ` +
      "or ingest the folders under raw/ into a new lake.",
  );
}
