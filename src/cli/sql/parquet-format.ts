import { createReadStream } from "node:fs";
import type { QueryResult } from "../../engine/query/result.ts";
import { identifier, literal } from "../../lake/duckdb/sql-text.ts";
import type { Lake } from "../../lake/lake.ts";
import { Scratch } from "../../lake/scratch.ts";

/** The result goes through a table, which spills to disk: the user's text is never part of a COPY. */
export async function* asParquet(
  lake: Lake,
  { names, types, chunks }: QueryResult,
): AsyncIterable<Uint8Array> {
  const scratch = Scratch.temporary();
  try {
    const file = await scratch.path();
    await lake.withWorkspace(async (workspace) => {
      const columns = types.map((type, index) => `c${index} ${type}`);
      await workspace.run(`create table result (${columns.join(", ")})`);
      const appender = await workspace.connection.createAppender("result", "main", workspace.catalog);
      try {
        for await (const chunk of chunks) appender.appendDataChunk(chunk);
      } finally {
        appender.closeSync();
      }
      const named = names.map((name, index) => `c${index} as ${identifier(name)}`);
      await workspace.run(
        `copy (select ${named.join(", ")} from result) to ${literal(file)} (format parquet, compression zstd)`,
      );
    });
    yield* createReadStream(file);
  } finally {
    await scratch.remove();
  }
}
