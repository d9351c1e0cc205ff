import { literal } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { ALL_TIME, hull, instant, intersect, type Range } from "../../lake/range.ts";
import { jsonIn } from "../../lake/store/object-store.ts";
import type { Relation } from "../catalogue/relations.ts";

// DuckDB cannot see a Delta log, so on its own it would open every file of a table. Planning the query on
// empty tables shows which of them it scans, and the time filters that reach each scan.

interface Constant {
  type: { id: string };
  value?: unknown;
}

interface Filter {
  filter_type: string;
  comparison_type?: string;
  constant?: Constant;
  values?: Constant[];
  child_filter?: Filter;
  child_filters?: Filter[];
}

interface PlanNode {
  type?: string;
  names?: string[];
  function_data?: { schema?: string; table?: string };
  table_filters?: { filters?: { key: number; value: Filter }[] };
  children?: PlanNode[];
}

/** The time ranges that the queries can read of each table; `undefined` for text that cannot be planned. */
export async function scanRanges(
  workspace: Workspace,
  sql: string,
  tables: readonly Relation[],
): Promise<Map<Relation, Range[]> | undefined> {
  // With statistics, the optimiser would see that the tables are empty, and drop their scans.
  await workspace.run("set disabled_optimizers = 'statistics_propagation'");
  const [row] = await workspace
    .rows<{ plan: string }>(
      `select system.main.json_serialize_plan(${literal(sql)}, optimize := true) as plan`,
    )
    .catch(() => []);
  await workspace.run("reset disabled_optimizers");
  // Constants such as NaN are written bare, which JSON does not allow.
  const plans = jsonIn<{ plans?: PlanNode[] }>(row?.plan)?.plans;
  if (!plans) return undefined;

  const ranges = new Map<Relation, Range[]>();
  const visit = ({ function_data: scanned, names, table_filters, children = [] }: PlanNode): void => {
    const table = tables.find(({ name }) => name === `${scanned?.schema}.${scanned?.table}`);
    if (table) {
      const filter = table_filters?.filters?.find(({ key }) => names?.[key] === table.time)?.value;
      ranges.set(table, [...(ranges.get(table) ?? []), filter ? rangeOf(filter) : ALL_TIME]);
    }
    children.forEach(visit);
  };
  plans.forEach(visit);
  return ranges;
}

/** A range that holds every time that passes the filter. */
function rangeOf(filter: Filter): Range {
  const children = (filter.child_filters ?? []).map(rangeOf);
  switch (filter.filter_type) {
    case "CONJUNCTION_AND":
      return children.reduce(intersect, ALL_TIME);
    case "CONJUNCTION_OR":
      return hull(children);
    case "OPTIONAL_FILTER":
      return filter.child_filter ? rangeOf(filter.child_filter) : ALL_TIME;
    case "IN_FILTER":
      return hull((filter.values ?? []).map((constant) => compared("COMPARE_EQUAL", constant)));
    case "CONSTANT_COMPARISON":
      return compared(filter.comparison_type, filter.constant);
    default:
      return ALL_TIME;
  }
}

function compared(comparison: string | undefined, constant: Constant | undefined): Range {
  if (constant?.type.id !== "TIMESTAMP WITH TIME ZONE" || typeof constant.value !== "number") return ALL_TIME;
  const time = constant.value / 1000;
  switch (comparison) {
    case "COMPARE_EQUAL":
      return instant(Math.floor(time));
    case "COMPARE_GREATERTHAN":
    case "COMPARE_GREATERTHANOREQUALTO":
      return { from: Math.floor(time), to: ALL_TIME.to };
    case "COMPARE_LESSTHAN":
      return { from: ALL_TIME.from, to: Math.ceil(time) };
    case "COMPARE_LESSTHANOREQUALTO":
      return { from: ALL_TIME.from, to: Math.floor(time) + 1 };
    default:
      return ALL_TIME;
  }
}
