import type { Log } from "../log.ts";
import type { WorkspaceUse } from "./duckdb/database.ts";
import type { Workspace } from "./duckdb/workspace.ts";
import type { Scratch } from "./scratch.ts";
import type { ObjectStore } from "./store/object-store.ts";

/** What the tables of one lake share. */
export interface Storage {
  readonly store: ObjectStore;
  readonly scratch: Scratch;
  readonly log: Log;
  /** How long checkpoints remember a removed file. */
  readonly tombstoneLife: number;
  /** When work last began or ended, by `performance.now()`. Work that is long but alive may set it. */
  lastActive: number;
  readonly now: () => number;
  /** Makes sure that the lake is stamped with the format that is about to be written. */
  beforeWriting(): Promise<void>;
  /** Makes the next snapshots show what other processes have committed since. */
  refresh(): void;
  /** Runs `work` with a DuckDB catalog of its own. DuckDB starts on first use: an idle run never needs it. */
  withWorkspace<T>(work: (workspace: Workspace) => Promise<T>, use?: WorkspaceUse): Promise<T>;
}
