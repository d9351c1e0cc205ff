import type { FieldType, Shape } from "../../input/reader.ts";
import type { ColumnData } from "../../lake/duckdb/column-data.ts";
import { identifier, selectValues } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { columns } from "../../lake/table-spec.ts";
import type { RawFile } from "../raw/raw-files.ts";
import type { RawBatch } from "../raw/read-raw.ts";

/** Raw files, and their records. */
export interface Source {
  files: readonly Pick<RawFile, "raw_id" | "dataset" | "data_from" | "extracted_at">[];
  batches: AsyncIterable<RawBatch> | Iterable<RawBatch>;
}

const STAGED_FILES = columns({
  file: ["integer", "Its place in the batch"],
  raw_id: ["text", "Its hash"],
  dataset: ["text", "Its dataset"],
  data_from: ["timestamp", "Its first time"],
  extracted_at: ["timestamp", "When it was ingested"],
});

const TYPED: Record<FieldType, (field: string) => string> = {
  text: (field) => field,
  number: (field) => field,
  boolean: (field) => `${field} != 0`,
  time: (field) => `from_epoch_ms(${field}::bigint)`,
};

/** Lists the files that `stage` will read. */
export function stageFiles(workspace: Workspace, files: Source["files"]): Promise<void> {
  const described = files.map(({ raw_id, dataset, data_from, extracted_at }, file) => {
    return { file, raw_id, dataset, data_from: new Date(data_from), extracted_at: new Date(extracted_at) };
  });
  return workspace.table("staged_files", selectValues(STAGED_FILES, described));
}

/**
 * Reads a part of some raw files into the workspace, and gives the number of records:
 * - `staging.records`: every record, with its `raw_id`, `position` and any `problem`;
 * - `staging.<shape>`: those that could be read, for the table's SQL.
 */
export async function stage(
  workspace: Workspace,
  shape: Shape,
  part: AsyncIterable<ColumnData[]>,
): Promise<number> {
  const fields = Object.entries(shape.fields).map(([name, type]) => [identifier(name), type] as const);
  const stored = fields.map(([name, type]) => `${name} ${type === "text" ? "varchar" : "double"}`);
  await workspace.run(`create or replace table staged (
    file double, position double, problem varchar, original varchar, ${stored.join(", ")})`);
  const records = await workspace.append("staged", part);

  const typed = fields.map(([name, type]) => `${TYPED[type](`staged.${name}`)} as ${name}`);
  await workspace.view(
    "staging.records",
    `select staged.rowid as staged_id, files.* exclude (file), position, problem, original, ${typed.join(", ")}
     from staged join staged_files as files on files.file = staged.file`,
  );
  await workspace.view(
    `staging.${shape.name}`,
    `select staged_id, extracted_at, ${fields.map(([name]) => name).join(", ")} from staging.records where problem is null`,
  );
  return records;
}
