import { isView, type Relation } from "../../engine/catalogue/relations.ts";
import { duckdbType, type TableSpec } from "../../lake/table-spec.ts";
import { isoTime } from "../../time.ts";
import type { Context } from "../context.ts";

export interface TableFacts {
  name: string;
  rows: number;
  files: number;
  bytes: number;
  /** The times of its first and last rows. */
  from: string | null;
  to: string | null;
  version: number | null;
}

/** What a table's log says of it. No data file is read. */
export async function tableFacts({ lake }: Context, table: TableSpec): Promise<TableFacts> {
  const { totals, version } = await lake.snapshot(table);
  const { rows, files, bytes, span } = totals;
  const isDated = table.time !== undefined && rows > 0;
  const [from, to] = isDated ? [isoTime(span.from), isoTime(span.to - 1)] : [null, null];
  return { name: table.name, rows, files, bytes, from, to, version: version < 0 ? null : version };
}

export interface Described extends Partial<TableFacts> {
  name: string;
  kind: "table" | "view";
  description: string;
  location?: string;
}

export async function describeRelation(context: Context, relation: Relation): Promise<Described> {
  const { name, description } = relation;
  if (isView(relation)) return { name, kind: "view", description };
  const location = `${context.lake.store.url}/${relation.path}`;
  return { ...(await tableFacts(context, relation)), kind: "table", description, location };
}

export function describeColumns({
  columns,
}: Relation): { name: string; type: string; unit: string | null; description: string }[] {
  return columns.map(({ name, type, unit = null, description }) => ({
    name,
    type: duckdbType(type),
    unit,
    description,
  }));
}
