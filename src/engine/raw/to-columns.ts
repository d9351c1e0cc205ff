import { LIMITS } from "../../input/limits.ts";
import { type RawRecord, type Shape, shortened } from "../../input/reader.ts";
import { type ColumnData, textColumn } from "../../lake/duckdb/column-data.ts";
import { ALL_TIME } from "../../lake/range.ts";

/** No measurement is this large, and squares of larger numbers can overflow a variance. */
const LARGEST_NUMBER = 1e15;
/** How much of each text a rejected record shows. */
const SHOWN_TEXT = 200;

/** The records' problems, their originals, and then each field of the shape. All but text are doubles. */
export function toColumns(shape: Shape, records: readonly RawRecord[]): ColumnData[] {
  const problems = records.map((record) => record.problem);
  const originals = records.map((record) => record.original);
  const reject = (row: number, problem: string): void => {
    problems[row] ||= problem;
    originals[row] ??= JSON.stringify(records[row], (_, value) =>
      typeof value === "string" ? shortened(value, SHOWN_TEXT) : value,
    );
  };
  const cellsByField = transposed(records);
  const values = Object.entries(shape.fields).map(([field, type]): ColumnData => {
    const cells = cellsByField.get(field);
    if (!cells) return { length: records.length };
    if (type === "text") {
      const longest = shape.longText?.includes(field) ? LIMITS.longText : (shape.longestText ?? LIMITS.text);
      const texts = cells as (string | null | undefined)[];
      for (let row = 0; row < texts.length; row++) {
        if ((texts[row]?.length ?? 0) <= longest) continue;
        reject(row, `${field} too long`);
        texts[row] = null;
      }
      return textColumn(texts);
    }
    const numbers = new Float64Array(records.length).fill(Number.NaN);
    for (let row = 0; row < records.length; row++) {
      const value = cells[row];
      if (value == null) continue;
      const number = Number(value);
      if (type === "time" ? isLakeTime(number) : Math.abs(number) < LARGEST_NUMBER) {
        // Adding 0 turns -0 into 0, so that equal rows are stored alike.
        numbers[row] = type === "time" ? Math.round(number) : number + 0;
      } else {
        reject(row, `${field} out of range`);
      }
    }
    return numbers;
  });
  const faults = [problems, originals].map((texts) =>
    texts.some((text) => text != null) ? textColumn(texts) : { length: texts.length },
  );
  return [...faults, ...values];
}

/** The fields that have any value. Going through each record's own is several times quicker than asking for each by name. */
function transposed(records: readonly RawRecord[]): Map<string, unknown[]> {
  const columns = new Map<string, unknown[]>();
  for (let row = 0; row < records.length; row++) {
    const record = records[row];
    for (const field in record) {
      const value = record[field];
      if (value == null) continue;
      let column = columns.get(field);
      if (!column) {
        column = new Array<unknown>(records.length);
        columns.set(field, column);
      }
      column[row] = value;
    }
  }
  return columns;
}

export function isLakeTime(time: number): boolean {
  return time >= ALL_TIME.from && time <= ALL_TIME.to - 1;
}
