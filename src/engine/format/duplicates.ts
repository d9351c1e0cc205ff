import { identifier } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import type { FormattedTable } from "../catalogue/relations.ts";

/**
 * One row for each key of the table `offered`, which has the table's columns and `is_new`. The choice depends on the
 * values alone, so merging files in any order, or twice, ends the same. Only contested keys are sorted.
 */
export function withoutDuplicates(table: FormattedTable): string {
  const key = table.key.map(identifier).join(", ");
  const sameKey = table.key
    .map(identifier)
    .map((name) => `offered.${name} is not distinct from contested.${name}`);
  const rest = table.columns.filter(({ name }) => name !== "extracted_at" && !table.key.includes(name));
  const order = [
    ...(table.prefer ?? []),
    ...(table.tieBreak ?? []),
    ...rest.map(({ name }) => identifier(name)),
    "is_new",
    "extracted_at",
  ];
  return `
    with contested as (select ${key} from offered group by all having count(*) > 1)
    from offered anti join contested on ${sameKey.join(" and ")}
    union all (
      from offered semi join contested on ${sameKey.join(" and ")}
      qualify row_number() over (partition by ${key} order by ${order.join(", ")}) = 1
    )`;
}

/**
 * The records of a query that are left out although no other has their values, and no preference of the table explains
 * why; with the key of one of them.
 */
export async function conflictsIn(
  workspace: Workspace,
  table: FormattedTable,
  query: string,
): Promise<{ records: number; example: string }> {
  const key = table.key.map(identifier).join(", ");
  const values = table.columns.filter(
    ({ name }) => name !== "extracted_at" && !table.bookkeeping?.includes(name),
  );
  const preferred = (table.prefer ?? []).map((term) => term.replace(/ desc$/, ""));
  const [found] = await workspace.rows<{ records: number; example: string }>(`
    select coalesce(sum(others), 0) as records, min(concat_ws(', ', ${key})) as example
    from (
      select ${key}, count(distinct hash(${values.map(({ name }) => identifier(name)).join(", ")})) - 1 as others
      from (${query}) group by ${[key, ...preferred].join(", ")} having others > 0
    )`);
  return found ?? { records: 0, example: "" };
}
