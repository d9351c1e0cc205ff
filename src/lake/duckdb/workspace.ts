import { rm } from "node:fs/promises";
import type { DuckDBConnection, DuckDBInstance } from "@duckdb/node-api";
import { ALL_TIME, type Range } from "../range.ts";
import type { Scratch } from "../scratch.ts";
import { localFiles, type TableView } from "../table-view.ts";
import { appendNumbers, readNumbers } from "./numbers.ts";
import { identifier, literal, selectFiles, touches } from "./sql-text.ts";

/**
 * A connection with an in-memory catalog of its own. Each piece of work shows its SQL just the rows that it
 * needs, under the tables' real names, without disturbing the work beside it.
 */
export class Workspace {
  readonly #schemas = new Set<string>();
  /** What each view was last made from. */
  readonly #made = new Map<string, string>();
  readonly #owned: string[] = [];

  private constructor(
    readonly connection: DuckDBConnection,
    readonly catalog: string,
    readonly scratch: Scratch,
  ) {}

  static async open(instance: DuckDBInstance, catalog: string, scratch: Scratch): Promise<Workspace> {
    const workspace = new Workspace(await instance.connect(), catalog, scratch);
    await workspace.run(`attach ':memory:' as ${catalog}; set search_path = '${catalog}.main,memory.main'`);
    return workspace;
  }

  hasSchema(name: string): boolean {
    return this.#schemas.has(name);
  }

  async run(sql: string): Promise<void> {
    await this.connection.run(sql);
  }

  /** Reads a whole result into memory. Times become `Date`s, and big integers numbers. */
  async rows<Row>(sql: string): Promise<Row[]> {
    const rows = (await this.connection.runAndReadAll(sql)).getRowObjectsJS();
    for (const row of rows) {
      for (const [name, value] of Object.entries(row))
        if (typeof value === "bigint") row[name] = Number(value);
    }
    return rows as Row[];
  }

  /** The one number that a query gives. */
  async number(sql: string): Promise<number> {
    return Number((await this.connection.runAndReadAll(sql)).value(0, 0));
  }

  /** Reads a whole result of `double` columns into one array each. NULL becomes NaN. */
  async numbers(sql: string): Promise<Float64Array[]> {
    return readNumbers(await this.connection.run(sql));
  }

  /** Defines, or redefines, a view. The name may have a schema. */
  async view(name: string, sql: string): Promise<void> {
    if (this.#made.get(name) === sql) return;
    await this.run(`${this.#schemaFor(name)} create or replace view ${name} as ${sql}`);
    this.#made.set(name, sql);
  }

  /** Defines, or redefines, a table that holds a query's result. */
  async table(name: string, sql: string): Promise<void> {
    await this.run(`${this.#schemaFor(name)} create or replace table ${name} as ${sql}`);
  }

  /** Does some work with calendar functions, and times without a zone, going by a zone's clocks. */
  async inZone<T>(zone: string | undefined, work: () => Promise<T>): Promise<T> {
    if (!zone) return work();
    await this.run(`set session timezone = ${literal(zone)}`);
    return work().finally(() => this.run("set session timezone = 'UTC'"));
  }

  /** Has a local file or folder removed when the workspace closes, and gives its path. */
  own(path: string): string {
    this.#owned.push(path);
    return path;
  }

  /** Writes a query's result to a Parquet file of its own, and gives its path. */
  async spill(sql: string): Promise<string> {
    const file = this.own(await this.scratch.path());
    await this.run(`copy (${sql}) to ${literal(file)} (format parquet)`);
    return file;
  }

  /** The same, but into separate files for each value of a column, which is left out of them. */
  async spillBy(sql: string, column: string): Promise<Map<string, string[]>> {
    const folder = this.own(await this.scratch.path());
    const written = await this.rows<{ filename: string; partition_keys: { value: string }[] }>(
      `copy (${sql}) to ${literal(folder)} (format parquet, partition_by (${identifier(column)}), row_group_size 16384, return_stats)`,
    );
    const files = new Map<string, string[]>();
    for (const { filename, partition_keys } of written) {
      const value = partition_keys[0]?.value ?? "";
      files.set(value, [...(files.get(value) ?? []), filename]);
    }
    return files;
  }

  /** Defines a view of the rows of a lake table that touch a range, by default under the table's own name. */
  async mount(table: TableView, range: Range = ALL_TIME, name = table.spec.name): Promise<void> {
    const paths = await localFiles(table, await table.files(range));
    await this.view(name, `from (${selectFiles(table.spec, paths)}) where ${touches(table.spec, range)}`);
  }

  /** Defines, or redefines, a table of `double` columns, each given as an array. NaN becomes NULL. */
  async numberTable(name: string, columns: Record<string, Float64Array>): Promise<void> {
    await this.run(
      `create or replace table ${name} (${Object.keys(columns).map((column) => `${column} double`)})`,
    );
    const appender = await this.connection.createAppender(name, "main", this.catalog);
    try {
      appendNumbers(appender, Object.values(columns));
    } finally {
      appender.closeSync();
    }
  }

  async close(): Promise<void> {
    try {
      await this.run(`use memory; detach ${this.catalog}`);
    } finally {
      this.connection.closeSync();
      for (const file of this.#owned) await rm(file, { force: true, recursive: true });
    }
  }

  #schemaFor(name: string): string {
    const [schema = "", table] = name.split(".");
    if (table === undefined || this.#schemas.has(schema)) return "";
    this.#schemas.add(schema);
    return `create schema ${this.catalog}.${identifier(schema)};`;
  }
}
