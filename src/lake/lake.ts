import { SkysafeError } from "../errors.ts";
import type { Log } from "../log.ts";
import { DeltaTable } from "./delta/delta-table.ts";
import type { Snapshot } from "./delta/snapshot.ts";
import type { Database, DatabaseOptions, WorkspaceUse } from "./duckdb/database.ts";
import type { Workspace } from "./duckdb/workspace.ts";
import { Scratch } from "./scratch.ts";
import type { Storage } from "./storage.ts";
import { jsonIn, type ObjectStore } from "./store/object-store.ts";
import type { TableSpec } from "./table-spec.ts";

/** Rises whenever a release writes something that the release before could not read or keep up. */
export const FORMAT_VERSION = 3;

const STAMP = "_skysafe/format.json";

export interface LakeOptions {
  log: Log;
  now: () => number;
  tombstoneLife: number;
  database: DatabaseOptions;
}

/** A set of Delta tables in one store, with the DuckDB that reads and writes them. */
export class Lake implements Storage {
  readonly scratch: Scratch;
  readonly log: Log;
  readonly now: () => number;
  readonly tombstoneLife: number;
  /** This process has written to the lake, or set out to. */
  isWritten = false;
  /** When work last began or ended, by `performance.now()`. */
  lastActive = performance.now();
  #stamping: Promise<void> | undefined;
  readonly #tables = new Map<string, DeltaTable>();
  readonly #databaseOptions: DatabaseOptions;
  #database: Promise<Database> | undefined;
  /** The format that the lake is stamped with, if it is there. */
  #format: number | undefined;
  /** The last earlier format that wrote to the lake, if any did. */
  earlierFormat: number | undefined;

  private constructor(
    readonly store: ObjectStore,
    options: LakeOptions,
  ) {
    this.scratch = new Scratch(store.scratchRoot);
    this.log = options.log;
    this.now = options.now;
    this.tombstoneLife = options.tombstoneLife;
    this.#databaseOptions = options.database;
  }

  /** Writes nothing. A lake that is not there yet opens as an empty one. */
  static async open(store: ObjectStore, options: LakeOptions): Promise<Lake> {
    const lake = new Lake(store, options);
    await lake.#checkFormat();
    return lake;
  }

  get exists(): boolean {
    return this.#format !== undefined;
  }

  /**
   * Creates the lake, or raises its stamp so that earlier releases leave it alone. That is all that a migration
   * does at once: each table is brought to the new format by a commit of its own, and is readable either way.
   */
  async beforeWriting(): Promise<void> {
    this.isWritten = true;
    this.lastActive = performance.now();
    if (this.#format === FORMAT_VERSION) return;
    // Writers that start together share one test of the store.
    this.#stamping ??= this.#stamp().finally(() => {
      this.#stamping = undefined;
    });
    return this.#stamping;
  }

  async #stamp(): Promise<void> {
    await this.store.prepare?.();
    const stamp = (): Buffer =>
      Buffer.from(
        `${JSON.stringify({ format_version: FORMAT_VERSION, upgraded_from: this.earlierFormat })}\n`,
      );
    if (this.exists || (await this.store.create(STAMP, stamp())) === "exists") {
      await this.#checkFormat();
      if (this.#format !== FORMAT_VERSION) await this.store.put(STAMP, stamp(), { durable: true });
    }
    this.#format = FORMAT_VERSION;
  }

  /** Starts DuckDB, if need be. */
  database(): Promise<Database> {
    this.#database ??= import("./duckdb/database.ts").then(({ Database }) =>
      Database.open(this.#databaseOptions),
    );
    return this.#database;
  }

  async withWorkspace<T>(work: (workspace: Workspace) => Promise<T>, use?: WorkspaceUse): Promise<T> {
    this.lastActive = performance.now();
    return (await this.database()).withWorkspace(work, use).finally(() => {
      this.lastActive = performance.now();
    });
  }

  table(spec: TableSpec): DeltaTable {
    const known = this.#tables.get(spec.name);
    const table = known?.spec === spec ? known : new DeltaTable(this, spec);
    this.#tables.set(spec.name, table);
    return table;
  }

  /** The newest version of a table that this process has seen. */
  snapshot(spec: TableSpec): Promise<Snapshot> {
    return this.table(spec).snapshot();
  }

  /** The newest version in storage, which another process may have committed just now. */
  latest(spec: TableSpec): Promise<Snapshot> {
    this.table(spec).forget();
    return this.snapshot(spec);
  }

  /** Whether the lake is there now: another process may have made it since it was opened. */
  async isThere(): Promise<boolean> {
    if (!this.exists) await this.#checkFormat();
    return this.exists;
  }

  refresh(): void {
    for (const table of this.#tables.values()) table.forget();
  }

  /** A small JSON note kept beside the tables, such as a quota or a sink's position. Never a secret. */
  async readNote<T>(name: string): Promise<T | undefined> {
    const bytes = await this.store.get(noteKey(name));
    const note = jsonIn<T>(bytes);
    if (bytes && note === undefined) this.log.warn(`${noteKey(name)} is damaged, and will be written anew.`);
    return note;
  }

  async writeNote(name: string, note: unknown, options?: { durable?: boolean }): Promise<void> {
    await this.beforeWriting();
    await this.store.put(noteKey(name), Buffer.from(JSON.stringify(note)), options);
  }

  async close(): Promise<void> {
    await (await this.#database?.catch(() => undefined))?.close();
    await this.scratch.remove();
    await this.store.release();
  }

  async #checkFormat(): Promise<void> {
    const stamp = (await this.store.get(STAMP))?.toString();
    if (stamp === undefined) return;
    const version = Number(/"format_version":\s*(\d+)/.exec(stamp)?.[1]);
    if (Number.isNaN(version)) {
      throw new SkysafeError(
        `${this.store.url}/${STAMP} states no format version. Restore it from a backup.`,
      );
    }
    if (version > FORMAT_VERSION) {
      throw new SkysafeError(
        `The lake ${this.store.url} has format version ${version}, and this skysafe knows only up to ` +
          `${FORMAT_VERSION}. Upgrade skysafe; the lake has not been touched.`,
      );
    }
    this.#format = version;
    this.earlierFormat =
      version < FORMAT_VERSION ? version : Number(/"upgraded_from":\s*(\d+)/.exec(stamp)?.[1]) || undefined;
  }
}

function noteKey(name: string): string {
  return `_skysafe/notes/${name}.json`;
}
