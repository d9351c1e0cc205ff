import {
  type DuckDBDataChunk,
  type DuckDBPreparedStatement,
  type DuckDBType,
  ResultReturnType,
  StatementType,
} from "@duckdb/node-api";
import { InputError, messageOf, SkysafeError } from "../../errors.ts";
import type { DataFile } from "../../lake/delta/actions.ts";
import type { Snapshot } from "../../lake/delta/snapshot.ts";
import { literal, selectFiles } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { ALL_TIME, coalesce, type Range } from "../../lake/range.ts";
import type { TableSpec } from "../../lake/table-spec.ts";
import { localFiles } from "../../lake/table-view.ts";
import { relationsOf } from "../catalogue/catalogue.ts";
import { isCustom, isView, LAYERS, SEARCH_PATH } from "../catalogue/relations.ts";
import type { Context } from "../context.ts";
import { withStoredTables } from "../custom/index.ts";
import { defineViews } from "../views.ts";
import { scanRanges } from "./scan-ranges.ts";
import { splitStatements } from "./statements.ts";

const EXPLAIN = /^explain\s+(?:analy[sz]e\s+|\((?:analy[sz]e|format)[\w\s,]*\)\s*)?/i;
const READS =
  /^(\(|(select|from|with|values|table|describe|desc|show|summarize|pivot|unpivot)\b|create\s+(or\s+replace\s+)?temp)/i;
const ALLOWED = [StatementType.SELECT, StatementType.EXPLAIN, StatementType.CREATE];
/** Table functions that write files, although they stand in a SELECT. */
const WRITING_FUNCTION = /\b(enable_logging|enable_profiling|json_execute_serialized_sql)\b/i;
const READ_ONLY =
  '"skysafe sql" only reads. It takes SELECT, DESCRIBE, SUMMARIZE, EXPLAIN and CREATE TEMP; --output saves a result.';

export interface QueryResult {
  /** Distinct, even where the query's own are not. */
  names: string[];
  types: DuckDBType[];
  chunks: AsyncIterable<DuckDBDataChunk>;
}

/** Runs the user's SQL on the lake's tables, reading only the files that each query can need. */
export class QuerySession {
  /** Tables that stand as views over their files. The rest stand as empty tables, for planning. */
  #mounted: TableSpec[] = [];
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
    for (const view of context.catalogue.views) {
      await defineViews(context, workspace, [view]).catch((error) => {
        if (!isCustom(view)) throw error;
        context.log.warn(
          `${view.name} cannot be read until a run has brought the tables under it up to date.`,
        );
      });
    }
    const schemas = SEARCH_PATH.filter((schema) => workspace.hasSchema(schema));
    const path = [...["main", ...schemas].map((schema) => `${workspace.catalog}.${schema}`), "memory.main"];
    await workspace.run(`set search_path = ${literal(path.join(","))}`);
    return new QuerySession(context, workspace, asOf, await loadHttpfs(context, workspace));
  }

  /** Runs the statements, and gives the last one's result as a stream. */
  async stream(sql: string): Promise<QueryResult> {
    const { complete, rest } = splitStatements(sql);
    const last = rest || complete.pop();
    if (!last) throw new InputError('There is no query. Try: skysafe sql "from usage.dashboard limit 5"');
    try {
      for (const text of [...complete, last]) await this.#checkText(text);
      for (const text of complete) await (await this.#prepare(text)).run();
      return await streamed(await this.#prepare(last));
    } catch (error) {
      throw asQueryError(error, this.workspace.catalog);
    }
  }

  /** This comes before DuckDB binds anything: merely preparing an EXPORT makes its folder. */
  async #checkText(text: string): Promise<void> {
    // A syntax error says more than a refusal.
    await this.workspace.connection.extractStatements(text);
    // EXPLAIN ANALYZE runs its statement. Only queries can be serialised.
    const isQuery = `select json_serialize_sql(${literal(text.replace(EXPLAIN, ""))})->>'error' = 'false'`;
    const reads = EXPLAIN.test(text) ? await this.workspace.number(isQuery) : READS.test(text);
    if (!reads || WRITING_FUNCTION.test(text)) throw new InputError(READ_ONLY);
  }

  /** DuckDB turns some statements, such as PIVOT, into several. This runs all but the last. */
  async #prepare(text: string): Promise<DuckDBPreparedStatement> {
    await this.#mountTablesFor(text);
    const parts = await this.workspace.connection.extractStatements(text);
    for (let index = 0; ; index++) {
      const part = await parts.prepare(index);
      if (!ALLOWED.includes(part.statementType)) throw new InputError(READ_ONLY);
      if (index === parts.count - 1) return part;
      await part.run();
    }
  }

  async #mountTablesFor(sql: string): Promise<void> {
    const { workspace, context } = this;
    for (const table of this.#mounted.splice(0)) {
      await workspace.run(`drop view ${table.name}; create table ${table.name} as ${selectFiles(table, [])}`);
    }
    await context.lake.store.release();
    context.lake.refresh();
    this.#history += ` ${sql.toLowerCase()}`;
    const scans =
      (await scanRanges(workspace, sql.replace(EXPLAIN, ""), this.context.catalogue.tables)) ??
      this.#mentioned();
    for (const [table, ranges] of scans) {
      const query = selectFiles(table, await this.#paths(table, ranges));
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
  #mentioned(): Map<TableSpec, Range[]> {
    const computesNames = /\bquery(_table)?\s*\(/.test(this.#history);
    const named = relationsOf(this.context.catalogue).filter(
      ({ name }) => computesNames || this.#history.includes(name.replace(/^.*\./, "")),
    );
    const names = named.flatMap((each) =>
      isView(each) ? each.inputs.map(({ table }) => table.name) : each.name,
    );
    const tables = this.context.catalogue.tables.filter(({ name }) => names.includes(name));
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
