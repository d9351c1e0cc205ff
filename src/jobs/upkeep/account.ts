import type { FormattedTable } from "../../engine/catalogue/relations.ts";
import { expiredPast, rejectsExpiredBefore } from "../../engine/expiry.ts";
import { filesInForce, loadCandidates } from "../../engine/format/candidates.ts";
import { conflictsIn } from "../../engine/format/duplicates.ts";
import { isFrom } from "../../engine/format/rejects-transaction.ts";
import { isReadable } from "../../engine/raw/life-cycle.ts";
import { type RawFile, rawFiles, rejected, spanOf } from "../../engine/raw/raw-files.ts";
import { identifier, literal, startsIn } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { ALL_TIME, coalesce, intersect, overlaps, type Range } from "../../lake/range.ts";
import type { Context } from "../context.ts";

/** Where a table's raw records went. They add up: `records = formatted + duplicates + conflicts + rejected + lost`. */
export interface Account {
  table: string;
  records: number;
  formatted: number;
  duplicates: number;
  conflicts: number;
  rejected: number;
  /** Records that are in neither table. */
  lost: number;
  /** Rows of either table that no record explains, or that stand twice. */
  invented: number;
}

/** Reads the raw files again, and finds each record in the table or among the rejects. */
export async function account(context: Context, table: FormattedTable, asked: Range): Promise<Account> {
  const { lake } = context;
  const [raw, rows, rejects] = await Promise.all([
    lake.snapshot(rawFiles),
    lake.snapshot(table),
    lake.snapshot(rejected),
  ]);
  const unexpired = (from: number): Range => intersect(asked, { from, to: ALL_TIME.to });
  const range = table.time ? unexpired(expiredPast(rows).to) : ALL_TIME;
  const rejectsRange = unexpired(rejectsExpiredBefore(rejects, table.shape.name));
  const files = await filesInForce(lake, raw, table, range);
  const total = { records: 0, formatted: 0, duplicates: 0, conflicts: 0, rejected: 0, lost: 0, invented: 0 };
  const budget = table.time ? context.settings.engine.chunk_rows : Number.POSITIVE_INFINITY;
  const parts = partsOf(files, range, budget);
  for (const [index, part] of parts.entries()) {
    const unreadable = part.files.filter((file) => !isReadable(file));
    const kept = part.files.filter(isReadable);
    await lake.withWorkspace(async (workspace) => {
      await loadCandidates(context, workspace, table, kept);
      await workspace.mount(rows, part.range);
      const fromUnreadable = coalesce(unreadable.map(spanOf)).map((span) => `(${startsIn(table, span)})`);
      const expected = `from accepted where ${startsIn(table, part.range)}`;
      const { records: conflicts } = await conflictsIn(workspace, table, expected);
      const good = await match(workspace, {
        key: table.key,
        expected,
        found: `from ${table.name} where ${startsIn(table, part.range)}`,
        excused: fromUnreadable.join(" or ") || "false",
      });

      const refusedIn = intersect(part.range, rejectsRange);
      await workspace.mount(rejects, refusedIn);
      const bad = await match(workspace, {
        key: ["raw_id", "data_time", "position"],
        expected: `from refused where ${startsIn(rejected, refusedIn)}`,
        found: `from ${rejected.name} where table_name = ${literal(table.name)}`,
        excused: isFrom(unreadable),
      });

      total.records += good.records + bad.records;
      total.formatted += good.matched;
      total.conflicts += conflicts;
      total.duplicates += good.records - good.matched - good.lost - conflicts;
      total.rejected += bad.matched;
      total.lost += good.lost + bad.lost;
      total.invented += good.invented + bad.invented;
    });
    await lake.store.release();
    context.log.progress(`count ${table.name}`, index + 1, parts.length);
  }
  return { table: table.name, ...total };
}

/** Cuts the range into parts of about `budget` records, only where no file spans the cut. */
function partsOf(
  files: readonly RawFile[],
  range: Range,
  budget: number,
): { range: Range; files: RawFile[] }[] {
  const parts = [{ range: { ...range }, files: [] as RawFile[] }];
  let [records, reached] = [0, range.from];
  for (const file of files.filter((each) => overlaps(spanOf(each), range))) {
    if (records >= budget && file.data_from >= reached) {
      for (const { range: before } of parts.slice(-1)) before.to = file.data_from;
      parts.push({ range: { from: file.data_from, to: range.to }, files: [] });
      records = 0;
    }
    parts.at(-1)?.files.push(file);
    records += file.records;
    reached = Math.max(reached, spanOf(file).to);
  }
  return parts;
}

interface Comparison {
  key: readonly string[];
  expected: string;
  found: string;
  /** A condition on the key, for rows whose raw file cannot be read again. */
  excused: string;
}

type Match = Record<"records" | "matched" | "lost" | "invented", number>;

async function match(workspace: Workspace, { key, expected, found, excused }: Comparison): Promise<Match> {
  const columns = key.map(identifier).join(", ");
  const [counts] = await workspace.rows<Match>(`
    with keys as (
      select ${columns}, sum(is_record) as records, sum(1 - is_record) as rows
      from (select ${columns}, 1 as is_record from (${expected}) union all select ${columns}, 0 from (${found}))
      group by all
    )
    select
      coalesce(sum(records), 0) as records,
      count(*) filter (records > 0 and rows > 0) as matched,
      count(*) filter (rows = 0) as lost,
      coalesce(sum(greatest(0, rows - (records > 0 or (${excused}))::integer)), 0) as invented
    from keys`);
  return counts as Match;
}
