import { DuckDBInstance } from "@duckdb/node-api";
import { Scratch } from "../scratch.ts";
import { Workspace } from "./workspace.ts";

/**
 * DuckDB guesses that a time filter keeps a fifth of the rows, and would then hold a wide table in memory to
 * join it to a small one. Our SQL puts the small side on the right. `sql` turns this back on for its queries.
 */
const JOINS_AS_WRITTEN = "set disabled_optimizers = 'build_side_probe_side'";

export interface DatabaseOptions {
  memoryMb: number;
  /** 0 for every core. */
  threads: number;
  /** Statements that run once, such as macro definitions. Every workspace sees what they create. */
  setup: () => string;
}

/** An in-memory DuckDB that works in UTC, spills to a temporary folder and never downloads anything. */
export class Database {
  readonly #instance: DuckDBInstance;
  readonly #spill: Scratch;
  #workspaces = 0;

  private constructor(instance: DuckDBInstance, spill: Scratch) {
    this.#instance = instance;
    this.#spill = spill;
  }

  static async open({ memoryMb, threads, setup }: DatabaseOptions): Promise<Database> {
    // Not in the lake, which its reader may have no right to write.
    const spill = Scratch.temporary();
    const instance = await DuckDBInstance.create(":memory:", {
      allow_persistent_secrets: "false",
      autoinstall_known_extensions: "false",
      autoload_known_extensions: "false",
      enable_external_file_cache: "false",
      memory_limit: `${memoryMb}MiB`,
      temp_directory: await spill.path(),
      ...(threads > 0 && { threads: String(threads) }),
    });
    const connection = await instance.connect();
    try {
      await connection.run(
        `set global timezone = 'UTC'; set global calendar = 'gregorian'; ${JOINS_AS_WRITTEN}; ${setup()}`,
      );
    } finally {
      connection.closeSync();
    }
    return new Database(instance, spill);
  }

  async withWorkspace<T>(work: (workspace: Workspace) => Promise<T>): Promise<T> {
    const workspace = await Workspace.open(await this.#instance.connect(), `workspace_${this.#workspaces++}`);
    try {
      return await work(workspace);
    } finally {
      await workspace.close();
    }
  }

  async close(): Promise<void> {
    this.#instance.closeSync();
    await this.#spill.remove();
  }
}
