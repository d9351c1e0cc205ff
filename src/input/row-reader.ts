import { InputError } from "../errors.ts";
import type { GapWords } from "./gaps.ts";
import { type Field, fieldOf, type Headings, type Match } from "./layout.ts";
import { LIMITS } from "./limits.ts";
import { excerpt } from "./quote.ts";
import { drop, type RawRecord, shortened, unreadable } from "./reader.ts";
import type { Row } from "./rows.ts";
import { joinTime } from "./split-time.ts";
import { readTime, type TimeStyle } from "./times.ts";
import {
  type DecimalMark,
  isWord,
  readBoolean,
  readCode,
  readCount,
  readNumber,
  readText,
} from "./values.ts";

/** How a file spells its numbers, times and gaps. */
export interface Style extends TimeStyle {
  decimalMark?: DecimalMark | undefined;
  hasCompactClock?: boolean | undefined;
  gaps: GapWords;
}

type CellType = NonNullable<Field["type"]>;

export function typeOf({ layout }: Match, field: string): CellType {
  return fieldOf(layout, field).type ?? layout.shape.fields[field] ?? "text";
}

/** Makes the function that turns a table's rows into records. It follows later changes to `style`. */
export function rowReader(match: Match, columns: readonly string[], style: Style): (row: Row) => RawRecord {
  const { layout } = match;
  const steps = [...match.positions].map(([field, [position = 0, ...others]]) => ({
    field,
    position,
    others,
    parts: match.parts.get(field),
    isExtra: fieldOf(layout, field).isExtra,
    read: cellReader(typeOf(match, field), fieldOf(layout, field), style),
  }));
  // Copies of one blank record share their hidden class, which keeps later code fast. So does leaving out absent extras.
  const blank: RawRecord = Object.fromEntries(
    Object.keys({ ...layout.shape.fields, ...layout.fields })
      .filter((field) => !fieldOf(layout, field).isExtra || match.positions.has(field))
      .map((field) => [field, null]),
  );
  for (const [field, text] of Object.entries(match.set)) {
    blank[field] = givenValue(field, typeOf(match, field), text, style);
  }
  const refuse = (problem: string, cells: unknown[]): RawRecord => {
    const values: [string, unknown][] = [];
    // No more is gathered than will be kept.
    for (let [at, length] = [0, 0]; at < columns.length && length <= LIMITS.original; at++) {
      const [name = "", cell] = [columns[at], cells[at]];
      if (cell === undefined) continue;
      const value =
        typeof cell === "string" ? shortened(cell) : typeof cell === "bigint" ? String(cell) : cell;
      values.push([shortened(name), value]);
      length += name.length;
    }
    return unreadable(problem, Object.fromEntries(values));
  };
  const otherHeadings = headingsWith(match.headings, columns);
  return (row) => {
    if (!Array.isArray(row)) return unreadable(row.problem, row.original);
    const record = { ...blank };
    let stoodIn = "";
    for (const { field, position, others, parts, isExtra, read } of steps) {
      let cell = row[position];
      if (parts) {
        cell = joinTime(
          parts.map((part) => row[part]),
          style.hasCompactClock,
        );
      } else if (cell === undefined) {
        // JSON records from several writers may each use another of the field's names.
        const other = others.find((at) => row[at] !== undefined);
        if (other === undefined) continue;
        cell = row[other];
        stoodIn += `${field}=${other} `;
      }
      const value = read(cell);
      if (value === undefined && !style.gaps.has(cell)) {
        if (!isExtra) return refuse(`unreadable ${field}`, row);
        drop(record, field);
      }
      if (value != null) record[field] = value;
    }
    const headings = stoodIn === "" ? match.headings : otherHeadings(stoodIn);
    const finished = layout.finish ? layout.finish(record, match.names, headings) : record;
    return finished.problem === undefined ? finished : refuse(finished.problem, row);
  };
}

/** The value of `--set <field>=<text>`. */
export function givenValue(
  field: string,
  type: CellType,
  text: string,
  style: TimeStyle = {},
): RawRecord[string] {
  const readers = {
    text: () => readText(text, true),
    number: () => readNumber(text, text.includes(".") ? "." : ","),
    count: () => readCount(text),
    boolean: () => readBoolean(text),
    time: () => readTime(text, style),
  };
  const value = readers[type]();
  if (value != null) return value;
  const wanted = {
    text: "some text",
    number: "a number",
    count: "a number",
    boolean: "true or false",
    time: "a time",
  };
  throw new InputError(`--set gives ${field} the value ${excerpt(text)}. Give it ${wanted[type]}.`);
}

/** The headings of a row in which other columns stood in, as `field=position` lists them. Equal lists share one object. */
function headingsWith(usual: Headings, columns: readonly string[]): (stoodIn: string) => Headings {
  const known = new Map<string, Headings>();
  return (stoodIn) => {
    let headings = known.get(stoodIn);
    if (headings) return headings;
    const pairs = [...stoodIn.matchAll(/(\w+)=(\d+)/g)].map(([, field, at]) => [field, columns[Number(at)]]);
    headings = { ...usual, ...Object.fromEntries(pairs) } as Headings;
    if (known.size < 1000) known.set(stoodIn, headings);
    return headings;
  };
}

function cellReader(type: CellType, field: Field, style: Style): (cell: unknown) => RawRecord[string] {
  switch (type) {
    case "text":
      if (field.literal) return (cell) => readText(cell, true);
      return (cell) =>
        style.gaps.has(cell) ? null : field.code ? readCode(cell, field.code) : readText(cell);
    case "number":
    case "count":
      return (cell) => {
        const value = type === "count" ? readCount(cell) : readNumber(cell, style.decimalMark);
        if (typeof value === "number" || typeof cell !== "string") return value;
        if (field.placeholder && isWord(cell, field.placeholder)) return null;
        if (value === null || !(field.isStrict || field.isExtra)) style.gaps.learn(cell);
        return value;
      };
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
