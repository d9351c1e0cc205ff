import type { TableSpec } from "../../lake/table-spec.ts";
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
