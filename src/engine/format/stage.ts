import type { FieldType } from "../../input/reader.ts";
import { identifier, parquetScan, selectValues, typedColumns } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { columnsOf } from "../../lake/table-spec.ts";
import { DAY } from "../../time.ts";
import type { FormattedTable } from "../catalogue/relations.ts";
import { type Context, projectSql } from "../context.ts";
import { rawFiles, rejected } from "../raw/raw-files.ts";
import type { ReadFile } from "../raw/read-raw.ts";
import { storedFields } from "../raw/records-file.ts";
import { filledIn } from "./lookup.ts";

/** A mistaken time zone can put an observation this far after its ingest, and nothing can put it further. */
const MOST_AHEAD = DAY;

const FILE_INDEX = { name: "file_index", type: "bigint" } as const;
const LISTED = [FILE_INDEX, ...columnsOf(rawFiles, "raw_id", "dataset", "data_from", "extracted_at")];

const TYPED: Record<FieldType, (field: string) => string> = {
  text: (field) => field,
  number: (field) => field,
  boolean: (field) => `${field} != 0`,
  time: (field) => `from_epoch_ms(${field}::bigint)`,
};

/**
 * Defines views over the records of some raw files, and gives their number. Nothing is copied.
 * - `staging.records`: every record, with its `raw_id`, `position` and any `problem`;
 * - `staging.<shape>`: those that could be read;
 * - `candidates`: the table's SQL over those, each with any `reason` to reject it;
 * - `accepted`: the candidates without one, as they are stored;
 * - `refused`: all others, as rows of `formatted.rejected`.
 */
export async function stage(
  context: Context,
  workspace: Workspace,
  table: FormattedTable,
  files: readonly ReadFile[],
): Promise<number> {
  const stored = storedFields(table.shape);
  const none = stored.map(([name, type]) => ({ name, type: type === "text" ? type : "double" }) as const);
  const empty = selectValues([FILE_INDEX, { ...FILE_INDEX, name: "file_row_number" }, ...none], []);
  const scan = files.length > 0 ? parquetScan(files.map(({ parsed }) => parsed)) : `(${empty})`;
  const listed = files.map((file, file_index) => ({ ...file, file_index }));
  const typed = stored.map(
    ([name, type]) => `${TYPED[type](`parsed.${identifier(name)}`)} as ${identifier(name)}`,
  );
  const fields = Object.keys(table.shape.fields).map(identifier).join(", ");
  await workspace.table("staged_files", selectValues(LISTED, listed));
  const views = {
    "staging.records": `
      select (files.file_index << 32) + file_row_number as staged_id, files.* exclude (file_index), file_row_number + 1 as position, ${typed.join(", ")}
      from ${scan} as parsed join staged_files as files on files.file_index = parsed.file_index::bigint`,
    [`staging.${table.shape.name}`]: `select staged_id, extracted_at, ${fields} from staging.records where problem is null`,
    candidates: `select ${typedColumns(table.columns)}, staged_id, ${reasonOf(table)} as reason from (${projectSql(context, table.name)})`,
    accepted: await filledIn(context, workspace, table, "from candidates where reason is null"),
    refused: projectSql(context, rejected.name, { table_name: table.name }),
  };
  for (const [name, sql] of Object.entries(views)) await workspace.view(name, sql);
  return workspace.number(`select count(*) from ${scan}`);
}

/** A record is rejected by its table's own rules, or else for its time. */
function reasonOf({ time, isForecast }: FormattedTable): string {
  if (!time) return "reason";
  const isAhead = isForecast
    ? "false"
    : `epoch_ms(${identifier(time)}) > epoch_ms(extracted_at) + ${MOST_AHEAD}`;
  return `coalesce(reason, case when ${identifier(time)} is null then 'no time' when ${isAhead} then 'time in the future' end)`;
}
