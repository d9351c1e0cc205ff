import { LIMITS } from "../../input/limits.ts";
import { type RawRecord, type Shape, shortened } from "../../input/reader.ts";
import { type ColumnData, textColumn } from "../../lake/duckdb/column-data.ts";
import { ALL_TIME } from "../../lake/range.ts";

/** No measurement is this large, and squares of larger numbers can overflow a variance. */
const LARGEST_NUMBER = 1e15;
/** How much of each text a rejected record shows. */
const SHOWN_TEXT = 200;

type Cells = Float64Array | (string | undefined)[];

/** The records' problems, their originals, and then each field of the shape. All but text are doubles. */
export function toColumns(shape: Shape, records: readonly RawRecord[]): ColumnData[] {
  const { length } = records;
  const types = Object.entries({ problem: "text", original: "text", ...shape.fields });
  const columns = types.map(([name, type], place) => {
    const limit = shape.longText?.includes(name) ? LIMITS.longText : (shape.longestText ?? LIMITS.text);
    const longest = name in shape.fields ? limit : Number.POSITIVE_INFINITY;
    return { name, type, place, longest, cells: undefined as Cells | undefined };
  });
  type Column = (typeof columns)[number];
  const byName = new Map(columns.map((column) => [column.name, column]));
  const cellsOf = (column: Column): Cells =>
    (column.cells ??= column.type === "text" ? new Array(length) : new Float64Array(length).fill(Number.NaN));

  for (let row = 0; row < length; row++) {
    const record = records[row] as RawRecord;
    let wrong: Column | undefined;
    // Going through a record's own fields is several times quicker than asking for each by name.
    for (const field in record) {
      const value = record[field];
      const column = value == null ? undefined : byName.get(field);
      if (!column) continue;
      const cell = column.type === "text" ? (value as string) : Number(value);
      if (
        typeof cell === "string"
          ? !(cell.length > column.longest)
          : column.type === "time"
            ? isLakeTime(cell)
            : Math.abs(cell) < LARGEST_NUMBER
      ) {
        // Adding 0 turns -0 into 0, so that equal rows are stored alike.
        cellsOf(column)[row] =
          typeof cell === "string" ? cell : column.type === "time" ? Math.round(cell) : cell + 0;
      } else if (!wrong || column.place < wrong.place) {
        wrong = column;
      }
    }
    if (!wrong) continue;
    const [problems, originals] = columns.slice(0, 2).map(cellsOf) as [string[], string[]];
    problems[row] ||= `${wrong.name} ${wrong.type === "text" ? "too long" : "out of range"}`;
    originals[row] ??= JSON.stringify(record, (_, value) =>
      typeof value === "string" ? shortened(value, SHOWN_TEXT) : value,
    );
  }
  return columns.map(({ cells }) => (Array.isArray(cells) ? textColumn(cells) : (cells ?? { length })));
}

export function isLakeTime(time: number): boolean {
  return time >= ALL_TIME.from && time <= ALL_TIME.to - 1;
}
