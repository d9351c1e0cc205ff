import { rm } from "node:fs/promises";
import { identifier, parquetScan } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import type { Span } from "../chunks.ts";

/** Up to this many chunks, it is quicker for each to pick its rows from all of them. */
const MOST_SHARING = 3;
/** Each file that is being written holds a buffer. */
const MOST_SHARES = 24;

/**
 * Gives each chunk, in order, with a query that holds its rows and few others. The rows may be in any order, and
 * more than memory holds: they are dealt out to files by their time, and again if a file still has many chunks.
 * So raw files that cover the same times, such as a day's traces, have each hour written once.
 */
export async function* distribute(
  workspace: Workspace,
  query: string,
  time: string,
  chunks: readonly Span[],
): AsyncIterable<[Span, string]> {
  if (chunks.length <= MOST_SHARING) {
    for (const chunk of chunks) yield [chunk, query];
    return;
  }
  const size = Math.ceil(chunks.length / MOST_SHARES);
  const shares = Array.from({ length: Math.ceil(chunks.length / size) }, (_, at) =>
    chunks.slice(at * size, (at + 1) * size),
  );
  const cases = shares.map(
    (share, at) => `when epoch_ms(${identifier(time)}) < ${share.at(-1)?.to} then ${at}`,
  );
  const files = await workspace.spillBy(
    `select *, case ${cases.join(" ")} end as _share from (${query})`,
    "_share",
  );
  for (const [at, share] of shares.entries()) {
    const own = files.get(String(at)) ?? [];
    if (own.length > 0) yield* distribute(workspace, `from ${parquetScan(own)}`, time, share);
    for (const file of own) await rm(file);
  }
}
