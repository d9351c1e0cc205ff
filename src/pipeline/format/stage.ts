import type { ColumnData } from "../../lake/duckdb/columns.ts";
import { identifier, selectValues } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { columns } from "../../lake/table-spec.ts";
import type { FieldType, RawRecord, Shape } from "../../sources/reader.ts";
import { isLakeTime } from "../raw/inspect.ts";
import type { ReadFile } from "../raw/read-raw.ts";

/** No measurement is this large, and squares of larger numbers can overflow a variance. */
const LARGEST_NUMBER = 1e15;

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

/**
 * Reads raw files into the workspace, and gives the number of records:
 * - `staging.records`: every record, with its `raw_id`, `position` and any `problem`;
 * - `staging.<shape>`: those that could be read, for the table's SQL.
 */
export async function stage(workspace: Workspace, shape: Shape, files: readonly ReadFile[]): Promise<number> {
  const fields = Object.entries(shape.fields).map(([name, type]) => [identifier(name), type] as const);
  const stored = fields.map(([name, type]) => `${name} ${type === "text" ? "varchar" : "double"}`);
  await workspace.run(`create table staged (
    file double, position double, problem varchar, original varchar, ${stored.join(", ")})`);
  const records = await workspace.append("staged", columnBatches(shape, files));

  const described = files.map(({ raw_id, dataset, data_from, extracted_at }, file) => {
    return { file, raw_id, dataset, data_from: new Date(data_from), extracted_at: new Date(extracted_at) };
  });
  const typed = fields.map(([name, type]) => `${TYPED[type](`staged.${name}`)} as ${name}`);
  await workspace.view(
    "staging.records",
    `select staged.rowid as staged_id, files.* exclude (file), position, problem, original, ${typed.join(", ")}
     from staged join (${selectValues(STAGED_FILES, described)}) as files on files.file = staged.file`,
  );
  await workspace.view(
    `staging.${shape.name}`,
    `select staged_id, extracted_at, ${fields.map(([name]) => name).join(", ")} from staging.records where problem is null`,
  );
  return records;
}

async function* columnBatches(shape: Shape, files: readonly ReadFile[]): AsyncIterable<ColumnData[]> {
  for (const [index, file] of files.entries()) {
    let read = 0;
    for await (const records of file.batches) {
      yield toColumns(shape, records, index, read);
      read += records.length;
    }
  }
}

function toColumns(shape: Shape, records: RawRecord[], file: number, before: number): ColumnData[] {
  const problems = records.map((record) => record.problem);
  const originals = records.map((record) => record.original);
  const values = Object.entries(shape.fields).map(([field, type]): ColumnData => {
    if (type === "text") return records.map((record) => record[field] as string | null | undefined);
    const numbers = new Float64Array(records.length).fill(Number.NaN);
    for (let row = 0; row < records.length; row++) {
      const value = records[row]?.[field];
      if (value == null) continue;
      const number = Number(value);
      if (type === "time" ? isLakeTime(number) : Math.abs(number) < LARGEST_NUMBER) {
        // Adding 0 turns -0 into 0, so that equal rows are stored alike.
        numbers[row] = type === "time" ? Math.round(number) : number + 0;
      } else if (!problems[row]) {
        problems[row] = `${field} out of range`;
        originals[row] = JSON.stringify(records[row]);
      }
    }
    return numbers;
  });
  const positions = new Float64Array(records.length).map((_, row) => before + row + 1);
  return [new Float64Array(records.length).fill(file), positions, problems, originals, ...values];
}
