import type { DuckDBDataChunk, DuckDBType } from "@duckdb/node-api";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import type { Zone } from "../../zones.ts";

export interface QueryResult {
  /** Distinct, even where the query's own are not. */
  names: string[];
  types: DuckDBType[];
  chunks: AsyncIterable<DuckDBDataChunk>;
  /** The zone in which its instants are written. By default UTC. */
  zone?: Zone;
}

/** The result of one of skysafe's own queries. "(zone)" in a column's name becomes the zone's name. */
export async function resultOf(workspace: Workspace, sql: string, zone: Zone): Promise<QueryResult> {
  const result = await workspace.connection.run(sql);
  const names = result.columnNames().map((name) => name.replace("(zone)", `(${zone.name})`));
  return { names, types: result.columnTypes(), chunks: result, zone };
}
