import { rowsOf } from "../../lake/delta/actions.ts";
import { identifier, startsIn } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { ALL_TIME, clip, coalesce, type Range, subtract } from "../../lake/range.ts";
import type { TableView } from "../../lake/table-view.ts";
import { count } from "../../log.ts";
import { isIncremental } from "../catalogue/declare.ts";
import type { DerivedTable } from "../catalogue/relations.ts";
import { clipSpans, planChunks } from "../chunks.ts";
import type { Context } from "../context.ts";
import { jobOn } from "./job.ts";

// Holds a table's rows to the `check:` and `unique:` lines of its header.

const ROWS_SHOWN = 3;
const LONGEST_ROW = 300;

export interface Scope {
  ranges: readonly Range[];
  /** Times whose rows are left out, as another definition computed them. */
  outdated: readonly Range[];
}

/** The first line that the rows of some ranges break, with examples, for people. */
export async function brokenRule(
  context: Context,
  table: DerivedTable,
  rows: TableView,
  { ranges, outdated }: Scope,
): Promise<string | undefined> {
  if (table.checks.length + table.keys.length === 0) return undefined;
  const current = subtract(ALL_TIME, outdated);
  const wanted = coalesce(ranges).flatMap((range) => clip(current, range));
  const spans = (
    await Promise.all(wanted.map(async (range) => clipSpans(await rows.files(range), range)))
  ).flat();
  if (spans.length === 0) return undefined;
  const rules = { table, grain: 1, budget: context.settings.engine.chunk_rows };
  const chunks = isIncremental(table) ? await planChunks(spans, rules) : [ALL_TIME];
  // Rows that agree in their time lie in one chunk. Any other key can come again anywhere in the table.
  const local = table.keys.filter(({ columns }) => columns.includes(table.time ?? ""));
  const global = table.keys.filter((key) => !local.includes(key));
  const passes = chunks.map((range: Range) => ({ range, checks: table.checks, keys: local }));
  if (global.length > 0) passes.push({ range: ALL_TIME, checks: [], keys: global });

  const work = async (workspace: Workspace): Promise<string | undefined> => {
    const isCurrent = `(${current.map((range) => startsIn(table, range)).join(" or ")})`;
    for (const { range, checks, keys } of passes.filter(
      (pass) => pass.checks.length + pass.keys.length > 0,
    )) {
      await workspace.mount(rows, range, "result");
      for (const { condition, line } of checks) {
        const text = jobOn(context, workspace, table, range).sql({ path: table.sql.path, text: condition });
        const found = await describeRows(
          workspace,
          `from result where ${isCurrent} and (${text}) is not true`,
        );
        if (found)
          return `${table.sql.path}, line ${line}: the check "${condition}" does not hold for ${found}`;
      }
      for (const { columns, line } of keys) {
        const key = columns.map(identifier).join(", ");
        const repeats = `select ${key}, count(*) as "rows with it" from result where ${isCurrent} group by ${key} having count(*) > 1`;
        const found = await describeRows(workspace, repeats, "repeated key");
        if (found)
          return `${table.sql.path}, line ${line}: "unique: ${columns.join(", ")}" does not hold for ${found}`;
      }
    }
    return undefined;
  };
  return context.lake.withWorkspace((workspace) => workspace.inZone(table.timezone, () => work(workspace)), {
    rows: rowsOf(spans),
  });
}

/** How many rows a query gives, and the first few, for people; nothing if it gives none. */
export async function describeRows(
  workspace: Workspace,
  query: string,
  noun = "row",
): Promise<string | undefined> {
  const total = await workspace.number(`select count(*) from (${query})`);
  if (total === 0) return undefined;
  const rows = await workspace.rows<{ text: string }>(
    `select left(to_json(struct_pack(*columns(*)))::varchar, ${LONGEST_ROW}) as text
     from (${query}) order by all limit ${ROWS_SHOWN}`,
  );
  return [
    `${count(total, noun)}${total > ROWS_SHOWN ? ", such as" : ""}:`,
    ...rows.map(({ text }) => text),
  ].join("\n  ");
}
