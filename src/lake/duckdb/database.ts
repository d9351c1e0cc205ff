import { DuckDBInstance } from "@duckdb/node-api";
import { SkysafeError } from "../../errors.ts";
import { Scratch } from "../scratch.ts";
import { resources } from "./resources.ts";
import { Workspace } from "./workspace.ts";

/**
 * DuckDB guesses that a time filter keeps a fifth of the rows, and would then hold a wide table in memory to
 * join it to a small one. Our SQL puts the small side on the right. `sql` turns this back on for its queries.
 */
export const JOINS_AS_WRITTEN = "set disabled_optimizers = 'build_side_probe_side'";

/** It also guesses that some filters keep next to nothing, and would then compare every pair of rows. */
const SORTED_ASOF_JOINS = "set global asof_loop_join_threshold = 0";

/** Rows that wait for their partition's file. The default holds half a million wide rows in memory. */
const PARTITION_BUFFER = "set global partitioned_write_flush_threshold = 16000";

/** Work on this many rows of the lake is worth every thread. */
const SHARED_FROM_ROWS = 200_000;

export interface DatabaseOptions {
  /** 0 to suit the number of threads. */
  memoryMb: number;
  /** 0 for every core. */
  threads: number;
  /** Statements that run once, such as macro definitions. Every workspace sees what they create. */
  setup: () => string;
}

export interface WorkspaceUse {
  /** About how many rows the work goes through, where that can be many. */
  rows?: number | undefined;
}

/** An in-memory DuckDB that works in UTC, spills to a temporary folder and never downloads anything. */
export class Database {
  static #opened = 0;
  readonly #instance: DuckDBInstance;
  readonly #spill: Scratch;
  readonly #threads: number;
  readonly #rowsInUse = new Map<Workspace, number>();
  #threadsInUse: number;
  #workspaces = 0;
  /** Connecting to an instance that is closed, or is being closed, crashes the process. */
  readonly #connecting = new Set<Promise<Workspace>>();
  #isClosed = false;

  private constructor(instance: DuckDBInstance, spill: Scratch, threads: number) {
    this.#threads = threads;
    this.#threadsInUse = threads;
    this.#instance = instance;
    this.#spill = spill;
  }

  static async open({ memoryMb, threads, setup }: DatabaseOptions): Promise<Database> {
    // Not in the lake, which its reader may have no right to write.
    const spill = Scratch.temporary();
    const limits = resources(memoryMb, threads, Database.#opened++ === 0);
    const instance = await DuckDBInstance.create(":memory:", {
      allow_persistent_secrets: "false",
      autoinstall_known_extensions: "false",
      autoload_known_extensions: "false",
      enable_external_file_cache: "false",
      ...limits,
      temp_directory: await spill.path(),
    });
    const connection = await instance.connect();
    try {
      await connection.run(
        `set global timezone = 'UTC'; set global calendar = 'gregorian'; ${JOINS_AS_WRITTEN}; ${SORTED_ASOF_JOINS}; ${PARTITION_BUFFER}; ${setup()}`,
      );
    } finally {
      connection.closeSync();
    }
    return new Database(instance, spill, Number(limits.threads));
  }

  async withWorkspace<T>(
    work: (workspace: Workspace) => Promise<T>,
    { rows }: WorkspaceUse = {},
  ): Promise<T> {
    if (this.#isClosed) throw new SkysafeError("The lake is closed.");
    const connecting = Workspace.open(this.#instance, `workspace_${this.#workspaces++}`, this.#spill);
    this.#connecting.add(connecting);
    const workspace = await connecting.finally(() => this.#connecting.delete(connecting));
    if (rows !== undefined) this.#rowsInUse.set(workspace, rows);
    try {
      await this.#suitThreads(workspace);
      return await work(workspace);
    } finally {
      this.#rowsInUse.delete(workspace);
      if (this.#rowsInUse.size > 0) await this.#suitThreads(workspace).catch(() => {});
      await workspace.close();
    }
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.allSettled(this.#connecting);
    this.#instance.closeSync();
    await this.#spill.remove();
  }

  /**
   * A caller works on its own statement, and spins while another thread has its only task. So DuckDB adds threads
   * only for large work, and only for the cores that the callers leave free.
   */
  async #suitThreads(workspace: Workspace): Promise<void> {
    const sizes = [...this.#rowsInUse.values()];
    const isAllSmall = sizes.length > 0 && Math.max(...sizes) < SHARED_FROM_ROWS;
    const threads = isAllSmall ? 1 : Math.max(1, this.#threads - Math.max(0, sizes.length - 1));
    if (threads === this.#threadsInUse) return;
    this.#threadsInUse = threads;
    await workspace.run(`set threads = ${threads}`);
  }
}
