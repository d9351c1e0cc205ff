import { type Field, fieldOf, type Match } from "./layout.ts";
import { type RawRecord, unreadable } from "./reader.ts";
import type { Row } from "./rows.ts";
import { readTime, type TimeStyle } from "./times.ts";
import { type DecimalMark, isWord, readBoolean, readCount, readNumber, readText } from "./values.ts";

/** How a file spells its numbers and times. */
export interface Style extends TimeStyle {
  decimalMark?: DecimalMark | undefined;
}

export function typeOf({ layout }: Match, field: string): NonNullable<Field["type"]> {
  return fieldOf(layout, field).type ?? layout.shape.fields[field] ?? "text";
}

/** Makes the function that turns a table's rows into records. It follows later changes to `style`. */
export function rowReader(match: Match, columns: readonly string[], style: Style): (row: Row) => RawRecord {
  const { layout } = match;
  const steps = [...match.positions].map(([field, [position = 0, ...others]]) => ({
    field,
    position,
    others,
    read: cellReader(typeOf(match, field), fieldOf(layout, field), style),
  }));
  // Copies of one blank record share their hidden class, which keeps later code fast.
  const blank: RawRecord = Object.fromEntries(
    Object.keys({ ...layout.shape.fields, ...layout.fields }).map((field) => [field, null]),
  );
  const refuse = (problem: string, cells: unknown[]): RawRecord => {
    const values = cells.map((cell) => (typeof cell === "bigint" ? String(cell) : cell));
    return unreadable(problem, Object.fromEntries(columns.map((name, at) => [name, values[at]])));
  };
  return (row) => {
    if (!Array.isArray(row)) return unreadable(row.problem, row.original);
    const record = { ...blank };
    for (const { field, position, others, read } of steps) {
      let cell = row[position];
      // JSON records from several writers may each use another of the field's names.
      if (cell === undefined) cell = others.map((other) => row[other]).find((found) => found !== undefined);
      const value = read(cell);
      if (value === undefined) return refuse(`unreadable ${field}`, row);
      record[field] = value;
    }
    const finished = layout.finish ? layout.finish(record, match.names) : record;
    return finished.problem === undefined ? finished : refuse(finished.problem, row);
  };
}

function cellReader(
  type: NonNullable<Field["type"]>,
  field: Field,
  style: Style,
): (cell: unknown) => RawRecord[string] {
  switch (type) {
    case "text":
      return (cell) => readText(cell, field.literal);
    case "number":
      return (cell) => {
        const value = readNumber(cell, style.decimalMark);
        return value === undefined && field.placeholder && isWord(cell, field.placeholder) ? null : value;
      };
    case "count":
      return readCount;
    case "boolean":
      return readBoolean;
    case "time": {
      // Neighbouring rows tend to share their time.
      let lastCell: unknown = null;
      let lastTime: number | null | undefined = null;
      return (cell) => {
        if (cell !== lastCell) lastTime = readTime(cell, style);
        lastCell = cell;
        return lastTime;
      };
    }
  }
}
