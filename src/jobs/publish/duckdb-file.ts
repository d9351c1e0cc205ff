import { mkdir, readFile, rename, rm, stat } from "node:fs/promises";
import { basename, dirname } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { isCustom, isWork, layerOf, type Relation } from "../../engine/catalogue/relations.ts";
import { withStoredTables } from "../../engine/custom/index.ts";
import { packagedSql } from "../../engine/sql-files.ts";
import { viewSql } from "../../engine/views.ts";
import { InputError, ignoring, messageOf, SkysafeError } from "../../errors.ts";
import { identifier, literal, pathList, selectFiles } from "../../lake/duckdb/sql-text.ts";
import { sha256Of } from "../../lake/store/hash.ts";
import { commentOn } from "../../lake/table-spec.ts";
import { bundledFile } from "../../subjects/reference/tables.ts";
import type { Context } from "../context.ts";

// A DuckDB file of views over the lake's Parquet files, for tools that know nothing of Delta logs.
//
// Each view asks a macro for its list of files. DuckDB opens a view's files when it is created, but not a macro's. So
// the views are made on a local stand-in, and no file of the lake is read, nor any extension needed for S3.

/** The schema of those macros. Its name also tells the file from a database of the user's own. */
const FILES = "skysafe_files";
const LARGEST = 256 * 2 ** 20;

/** Replaces the file in one step, so a tool that has it open keeps the version that it opened. */
export async function writeDuckdbFile(given: Context, path: string): Promise<void> {
  const context = await withStoredTables(given);
  const draft = `${path}.draft`;
  try {
    await checkIsOurs(path);
    await mkdir(dirname(path), { recursive: true });
    await Promise.all([draft, `${draft}.wal`].map((left) => rm(left, { force: true })));
    await build(context, draft);
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => {});
    if (error instanceof SkysafeError) throw error;
    throw new SkysafeError(
      `${path} was not written: ${messageOf(error)}. Check duckdb.path. The tables are not affected.`,
    );
  }
}

async function checkIsOurs(path: string): Promise<void> {
  const found = await stat(path).catch(ignoring("ENOENT"));
  if (!found || (found.isFile() && found.size < LARGEST && (await readFile(path)).includes(FILES))) return;
  throw new InputError(
    `${path} is there already, and skysafe did not write it. Name a new file, as each run replaces it whole.`,
  );
}

async function build(context: Context, draft: string): Promise<void> {
  const { lake, catalogue, log } = context;
  const instance = await DuckDBInstance.create(draft, {
    autoinstall_known_extensions: "false",
    autoload_known_extensions: "false",
    threads: "1",
  });
  const connection = await instance.connect();
  /** The real lists, by their macros. */
  const lists = new Map<string, string[]>();
  const filesOf = async (name: string, standIn: string, keys: string[]): Promise<string> => {
    const macro = `${FILES}.${identifier(name)}()`;
    await connection.run(`create or replace macro ${macro} as [${literal(standIn)}]`);
    lists.set(
      macro,
      keys.map((key) => `${lake.store.url}/${key}`),
    );
    return macro;
  };
  const define = (relation: Relation, query: string): Promise<unknown> =>
    connection.run(
      `create schema if not exists ${layerOf(relation)}; create view ${relation.name} as ${query}; ${commentsOn(relation)}`,
    );
  try {
    await connection.run(`begin; create schema ${FILES}; ${packagedSql("macros").text}`);
    for (const table of catalogue.tables) {
      const keys = (await (await lake.snapshot(table)).files()).map((file) => `${table.path}/${file.path}`);
      const files = keys.length > 0 ? await filesOf(table.name, bundledFile("country_names"), keys) : [];
      await define(table, selectFiles(table, files));
    }
    for (const view of catalogue.views) {
      let query = viewSql(context, view);
      for (const pattern of Object.values(view.parameters).map(String))
        query = query.replaceAll(
          literal(pattern),
          await filesOf(basename(pattern), pattern, [await keepInLake(context, pattern)]),
        );
      await define(view, query).catch((error) => {
        if (!isCustom(view)) throw error;
        log.warn(
          `${view.name} is not in the DuckDB file until a run has brought the tables under it up to date.`,
        );
      });
    }
    for (const [macro, paths] of lists)
      await connection.run(`create or replace macro ${macro} as ${pathList(paths)}`);
    await connection.run("commit; checkpoint");
  } finally {
    connection.closeSync();
    instance.closeSync();
  }
}

function commentsOn(relation: Relation): string {
  if (isWork(relation))
    return `comment on view ${relation.name} is 'For other views alone. A release may change it'`;
  return [
    `comment on view ${relation.name} is ${literal(relation.description)}`,
    ...relation.columns
      .filter(({ description }) => description)
      .map(
        (column) =>
          `comment on column ${relation.name}.${identifier(column.name)} is ${literal(commentOn(column))}`,
      ),
  ].join(";");
}

/** A tool may see the lake and not this installation, so the bundled reference data is put beside the tables. Gives its key. */
async function keepInLake({ lake }: Context, pattern: string): Promise<string> {
  const file = pattern.replace(/\[(.)\]/g, "$1");
  const [sha256, { size }] = await Promise.all([sha256Of(file), stat(file)]);
  const key = `_skysafe/reference/${sha256.slice(0, 16)}-${basename(file)}`;
  if (!(await lake.store.holds(key, { size, sha256 })))
    await lake.store.put(key, await readFile(file), { durable: true });
  return key;
}
