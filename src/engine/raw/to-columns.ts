import type { RawRecord, Shape } from "../../input/reader.ts";
import { type ColumnData, textColumn } from "../../lake/duckdb/column-data.ts";
import { ALL_TIME } from "../../lake/range.ts";

/** No measurement is this large, and squares of larger numbers can overflow a variance. */
const LARGEST_NUMBER = 1e15;

/** The records' problems, their originals, and then each field of the shape. All but text are doubles. */
export function toColumns(shape: Shape, records: readonly RawRecord[]): ColumnData[] {
  const problems = records.map((record) => record.problem);
  const originals = records.map((record) => record.original);
  const values = Object.entries(shape.fields).map(([field, type]): ColumnData => {
    if (type === "text")
      return textColumn(records.map((record) => record[field] as string | null | undefined));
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
  return [textColumn(problems), textColumn(originals), ...values];
}

export function isLakeTime(time: number): boolean {
  return time >= ALL_TIME.from && time <= ALL_TIME.to - 1;
}
