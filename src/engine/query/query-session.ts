import { type DuckDBDataChunk, type DuckDBPreparedStatement, ResultReturnType } from "@duckdb/node-api";
import { InputError, messageOf, SkysafeError } from "../../errors.ts";
import type { DataFile } from "../../lake/delta/actions.ts";
import type { Snapshot } from "../../lake/delta/snapshot.ts";
import { literal, selectFiles, selectValues } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { ALL_TIME, coalesce, type Range } from "../../lake/range.ts";
import type { TableSpec } from "../../lake/table-spec.ts";
import { localFiles } from "../../lake/table-view.ts";
import { type Catalogue, relationsOf } from "../catalogue/catalogue.ts";
import { reachOf } from "../catalogue/declare.ts";
import { isCustom, isView, LAYERS, type Relation, SEARCH_PATH } from "../catalogue/relations.ts";
import type { Context } from "../context.ts";
import { withStoredTables } from "../custom/index.ts";
import { defineViews, viewSql } from "../views.ts";
import { admit, asRefusal, checkPlan, hideWritingFunctions } from "./read-only.ts";
import type { QueryResult } from "./result.ts";
import { scanRanges } from "./scan-ranges.ts";
import { splitStatements } from "./statements.ts";

interface Statement {
  text: string;
  /** The same without any EXPLAIN. */
  subject: string;
}

/**
 * Runs the user's SQL on the lake's tables, reading only the files that each query can need. Planning resets
 * `disabled_optimizers` for the whole DuckDB instance, so no other work may use the instance meanwhile.
 */
export class QuerySession {
  /** Those of `plannedIn` that stand as views. The rest stand as empty tables, for planning. */
  #mounted: Relation[] = [];
  #history = "";

  private constructor(
    readonly context: Context,
    readonly workspace: Workspace,
    readonly asOf: number | undefined,
    readonly readsInPlace: boolean,
  ) {}

  static async open(given: Context, workspace: Workspace, asOf?: number): Promise<QuerySession> {
    const context = await withStoredTables(given);
    for (const { message } of context.catalogue.custom?.problems.values() ?? []) context.log.warn(message);
    for (const table of context.catalogue.tables) await workspace.table(table.name, selectFiles(table, []));
    for (const view of context.catalogue.views.filter(({ time }) => !time)) {
      await defineViews(context, workspace, [view]).catch((error) => {
        if (!isCustom(view)) throw error;
        context.log.warn(
          `${view.name} cannot be read until a run has brought the tables under it up to date.`,
        );
      });
    }
    for (const view of context.catalogue.views.filter(({ time }) => time)) await standIn(workspace, view);
    const schemas = SEARCH_PATH.filter((schema) => workspace.hasSchema(schema));
    const path = [...["main", ...schemas].map((schema) => `${workspace.catalog}.${schema}`), "memory.main"];
    await workspace.run(`set search_path = ${literal(path.join(","))}`);
    await hideWritingFunctions(workspace);
    return new QuerySession(context, workspace, asOf, await loadHttpfs(context, workspace));
  }

  /** Runs the statements, and gives the last one's result as a stream. */
  async stream(sql: string): Promise<QueryResult> {
    try {
      const { complete, rest } = await splitStatements(this.workspace, sql);
      const statements: Statement[] = [];
      for (const text of rest ? [...complete, rest] : complete)
        statements.push({ text, subject: await admit(this.workspace, text) });
      const last = statements.pop();
      if (!last) throw new InputError('There is no query. Try: skysafe sql "from usage.dashboard limit 5"');
      for (const statement of statements) await (await this.#prepare(statement)).run();
      return await streamed(await this.#prepare(last));
    } catch (error) {
      throw asQueryError(error, this.workspace.catalog);
    }
  }

  /** DuckDB turns some statements, such as PIVOT, into several. This runs all but the last. */
  async #prepare({ text, subject }: Statement): Promise<DuckDBPreparedStatement> {
    await this.#mountTablesFor(subject);
    await checkPlan(this.workspace, subject);
    const parts = await this.workspace.connection.extractStatements(text);
    for (let index = 0; index < parts.count - 1; index++) await (await parts.prepare(index)).run();
    return parts.prepare(parts.count - 1);
  }

  async #mountTablesFor(sql: string): Promise<void> {
    const { workspace, context } = this;
    for (const relation of this.#mounted.splice(0)) await standIn(workspace, relation);
    await context.lake.store.release();
    context.lake.refresh();
    this.#history += ` ${sql.toLowerCase()}`;
    const scans = (await scanRanges(workspace, sql, plannedIn(context.catalogue))) ?? this.#mentioned();
    for (const [table, ranges] of withInputs(scans)) {
      const query = isView(table)
        ? viewSql(context, table)
        : selectFiles(table, await this.#paths(table, ranges));
      await workspace
        .run(`begin; drop table ${table.name}; create view ${table.name} as ${query}; commit`)
        .catch(async (error) => {
          await workspace.run("rollback");
          throw error;
        });
      this.#mounted.push(table);
    }
  }

  /** Without a plan: every table that this session has named, whole. */
  #mentioned(): Map<Relation, Range[]> {
    const computesNames = /\bquery(_table)?\s*\(/.test(this.#history);
    const named = relationsOf(this.context.catalogue).filter(
      ({ name }) => computesNames || this.#history.includes(name.replace(/^.*\./, "")),
    );
    const names = named.flatMap((each) =>
      isView(each)
        ? [each, ...each.views, ...each.inputs.map(({ table }) => table)].map(({ name }) => name)
        : each.name,
    );
    const tables = plannedIn(this.context.catalogue).filter(({ name }) => names.includes(name));
    return new Map(tables.map((table) => [table, [ALL_TIME]]));
  }

  async #paths(spec: TableSpec, ranges: Range[]): Promise<string[]> {
    const { lake } = this.context;
    const snapshot: Snapshot = await (this.asOf === undefined
      ? lake.snapshot(spec)
      : lake.table(spec).asOf(this.asOf));
    const files = new Map<string, DataFile>();
    for (const range of coalesce(ranges))
      for (const file of await snapshot.files(range)) files.set(file.path, file);
    if (this.readsInPlace) return [...files.keys()].map((path) => `${lake.store.url}/${spec.path}/${path}`);
    return localFiles(snapshot, [...files.values()]);
  }
}

/** The tables, and the views with a time: no filter on such a view would reach the tables under it. */
function plannedIn(catalogue: Catalogue): Relation[] {
  return relationsOf(catalogue).filter((relation) => !isView(relation) || relation.time);
}

function standIn(workspace: Workspace, { name, columns }: Relation): Promise<void> {
  const empty = selectValues(columns as TableSpec["columns"], []);
  return workspace.run(`drop view if exists ${name}; create table ${name} as ${empty}`);
}

/** Adds what the scanned views need of the tables and views under them. */
function withInputs(scans: Map<Relation, Range[]>): Map<Relation, Range[]> {
  const all = new Map(scans);
  for (const [view, ranges] of scans) {
    if (!isView(view)) continue;
    for (const under of view.views) if (under.time && !all.has(under)) all.set(under, []);
    for (const input of view.inputs)
      all.set(input.table, [
        ...(all.get(input.table) ?? []),
        ...ranges.map((range) => reachOf(input, range)),
      ]);
  }
  return all;
}

async function streamed(statement: DuckDBPreparedStatement): Promise<QueryResult> {
  const result = await statement.stream();
  async function* chunks(): AsyncIterable<DuckDBDataChunk> {
    try {
      for (let chunk = await result.fetchChunk(); chunk?.rowCount; chunk = await result.fetchChunk())
        yield chunk;
      // A stream that fails part-way just ends, and keeps its error to itself. Running it whole brings that out.
      if (result.returnType === ResultReturnType.INVALID) {
        await statement.run();
        throw new SkysafeError("The query failed part-way, so its result is incomplete. Run it again.");
      }
    } catch (error) {
      throw asQueryError(error);
    }
  }
  return { names: result.deduplicatedColumnNames(), types: result.columnTypes(), chunks: chunks() };
}

async function loadHttpfs({ lake, settings }: Context, workspace: Workspace): Promise<boolean> {
  const { httpfs } = settings.s3;
  if (!lake.store.url.startsWith("s3://") || httpfs === "off" || /[[*?%]/.test(lake.store.url)) return false;
  const [{ attachHttpfs }, { S3Store }] = await Promise.all([
    import("../../lake/store/httpfs.ts"),
    import("../../lake/store/s3-store.ts"),
  ]);
  if (!(lake.store instanceof S3Store)) return false;
  return attachHttpfs(lake.store, workspace.connection, httpfs === "auto" ? undefined : httpfs);
}

/** A mistake in the query is bad input; a file that cannot be read is a failure. */
function asQueryError(error: unknown, catalog = ""): SkysafeError {
  if (error instanceof SkysafeError) return error;
  let message = messageOf(error).replace(/^Failed to extract statements: /, "");
  const refusal = asRefusal(message);
  if (refusal) return refusal;
  if (catalog) message = message.replaceAll(`${catalog}.`, "");
  if (/^(IO|HTTP) Error/.test(message) && LAYERS.some((layer) => message.includes(`/${layer}/`))) {
    return new SkysafeError(
      `${message}\nWith --as-of, "skysafe maintain" has removed that version's files. Otherwise run "skysafe verify".`,
    );
  }
  if (/^Out of Memory/.test(message))
    return new SkysafeError(`${message.split("\n")[0]}\nRaise engine.memory_mb.`);
  return new InputError(
    /^Catalog Error: Table/.test(message) ? `${message}\n"skysafe tables" lists the tables.` : message,
  );
}
