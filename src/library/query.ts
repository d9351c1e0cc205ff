import { type DuckDBValueConverter, type JS, JSDuckDBValueConverter } from "@duckdb/node-api";
import type { Table } from "apache-arrow";
import { QuerySession } from "../engine/query/query-session.ts";
import type { QueryResult } from "../engine/query/result.ts";
import { parametersIn, withParameters } from "../engine/sql-files.ts";
import { InputError } from "../errors.ts";
import type { Context } from "../jobs/context.ts";
import { JOINS_AS_WRITTEN } from "../lake/duckdb/database.ts";
import type { QueryOptions } from "./api.d.ts";

/** Counts and sums are 64 bits or more in DuckDB. They become numbers, unless a number cannot hold them exactly. */
const toJavaScript: DuckDBValueConverter<JS> = (value, type, converter) =>
  typeof value === "bigint" && Number.isSafeInteger(Number(value))
    ? Number(value)
    : JSDuckDBValueConverter(value, type, converter);

export function queryLake(
  context: Context,
  sql: string,
  { format = "rows", parameters = {}, asOf }: QueryOptions & { format?: string },
): Promise<object[] | Table> {
  if (format !== "rows" && format !== "arrow") throw new InputError('"format" must be "rows" or "arrow".');
  if (asOf !== undefined && !(asOf instanceof Date && Number.isFinite(asOf.getTime())))
    throw new InputError('"asOf" must be a valid Date.');
  const missing = parametersIn(sql).find(({ name }) => !Object.hasOwn(parameters, name));
  if (missing) throw new InputError(`The query uses $${missing.name}. Give it a value in "parameters".`);
  return context.lake.withWorkspace(async (workspace) => {
    try {
      const session = await QuerySession.open(context, workspace, asOf?.getTime());
      const result = await session.stream(withParameters({ path: "The query", text: sql }, parameters));
      return await (format === "arrow" ? asArrowTable(result) : asObjects(result));
    } finally {
      // The next run shares this DuckDB instance.
      await workspace.run(JOINS_AS_WRITTEN);
    }
  });
}

async function asObjects({ names, chunks }: QueryResult): Promise<object[]> {
  const rows: object[] = [];
  for await (const chunk of chunks) {
    for (const values of chunk.convertRows(toJavaScript))
      rows.push(Object.fromEntries(names.map((name, index) => [name, values[index]])));
  }
  return rows;
}

async function asArrowTable(result: QueryResult): Promise<Table> {
  const [{ asArrow }, { tableFromIPC }] = await Promise.all([
    import("../engine/query/arrow.ts"),
    import("apache-arrow"),
  ]);
  const parts: Uint8Array[] = [];
  for await (const part of asArrow(result, "stream")) parts.push(part);
  return tableFromIPC(Buffer.concat(parts));
}
