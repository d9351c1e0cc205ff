import { InputError } from "../errors.ts";
import { didYouMean } from "../suggest.ts";
import { excerpt } from "./input.ts";
import type { FieldType, RawRecord, ReadOptions, Shape } from "./reader.ts";
import type { HeaderHints } from "./rows.ts";

export interface Field {
  /** Other names for its column, best first. Case, spaces and punctuation do not count. */
  names?: readonly string[];
  /** Needed only when the shape has no field of this name. A `count` is a number without decimals. */
  type?: FieldType | "count";
  /** Keeps `NA`, `null`, `-` and the like as text. An empty cell and `\N` are still missing. */
  literal?: boolean;
  /** A word that a column of numbers may hold in place of one. */
  placeholder?: string;
}

/** Declares how a kind of table becomes records of a shape. */
export interface Layout {
  shape: Shape;
  provider: string;
  /** For messages: "aircraft positions". */
  holds: string;
  /** Each field is also found under its own name. A plain list is short for `{ names }`. */
  fields: Readonly<Record<string, Field | readonly string[]>>;
  /** The fields that make a table this kind. An inner list asks for any one of its fields. */
  required: readonly (string | readonly string[])[];
  /** The column names of files without a header, told apart by their number. */
  headerless?: readonly (readonly string[])[];
  /** Whether a row can start such a file, where the number of cells is not proof enough. */
  startsHeaderless?(cells: readonly unknown[]): boolean;
  /** Columns that are known and not wanted, so not worth a note. */
  ignored?: readonly string[];
  /** A last step for each readable record. It may return `{ problem }`; the row is added as `original`. */
  finish?(record: RawRecord, columns: ColumnNames): RawRecord;
}

/** For each field that a table has, its column's name as `plainName` gives it. */
export type ColumnNames = Readonly<Record<string, string | undefined>>;

/** Where a layout's fields are in one table. */
export interface Match {
  layout: Layout;
  /** By field, the positions of the columns that can fill it, best first. */
  positions: Map<string, number[]>;
  names: ColumnNames;
  missing: string[];
}

type ColumnMap = ReadOptions["map"];

/** A name without its case, accents, spaces and punctuation. */
export function plainName(name: string): string {
  return name
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

export function fieldOf(layout: Layout, name: string): Field {
  const field = layout.fields[name] ?? {};
  return Array.isArray(field) ? { names: field } : (field as Field);
}

export function matchColumns(layout: Layout, columns: readonly string[], map: ColumnMap = {}): Match {
  const plain = columns.map(plainName);
  const find = (name: string): number[] => {
    const wanted = plainName(name);
    return plain.flatMap((column, position) => (column === wanted && wanted !== "" ? [position] : []));
  };
  const findMapped = (name: string): number[] =>
    columns.includes(name) ? [columns.indexOf(name)] : find(name);
  const taken = Object.values(map).flatMap(findMapped);
  const positions = new Map<string, number[]>();
  const names: Record<string, string | undefined> = {};
  for (const field of Object.keys(layout.fields)) {
    const mapped = map[field];
    const found =
      mapped === undefined
        ? [field, ...(fieldOf(layout, field).names ?? [])].flatMap(find).filter((at) => !taken.includes(at))
        : findMapped(mapped);
    if (found[0] === undefined) continue;
    positions.set(field, [...new Set(found)]);
    names[field] = plain[found[0]];
  }
  const missing = layout.required
    .map((choice) => [choice].flat())
    .filter((choice) => !choice.some((field) => positions.has(field)))
    .map((choice) => choice[0] ?? "");
  return { layout, positions, names, missing };
}

/** The first layout that the columns satisfy. If none does, the error is about the nearest. */
export function chooseLayout(
  layouts: readonly Layout[],
  columns: readonly string[],
  map: ColumnMap = {},
): Match {
  const fields = layouts.flatMap((layout) => Object.keys(layout.fields));
  for (const [field, column] of Object.entries(map)) {
    if (!fields.includes(field)) {
      throw new InputError(
        `--map names the field ${excerpt(field)}, which is not one of ${[...new Set(fields)].join(", ")}.${didYouMean(field, fields)}`,
      );
    }
    if (!columns.some((name) => plainName(name) === plainName(column))) {
      throw new InputError(
        `--map names the column ${excerpt(column)}, but its columns are ${listOf(columns)}.`,
      );
    }
  }
  const matches = layouts.map((layout) => matchColumns(layout, columns, map));
  const complete = matches.find((match) => match.missing.length === 0);
  if (complete) return complete;
  const { layout, missing } = matches.reduce((a, b) => (b.positions.size > a.positions.size ? b : a));
  throw new InputError(
    `it does not hold ${layout.holds}: it has no column for ${missing.join(", ")}. Its columns are ${listOf(columns)}. ` +
      `${missing[0] === layout.shape.time ? "Date the whole file with --at" : "Check the dataset"}, or name the column with --map ${missing[0]}=<column>.`,
  );
}

export function hintsFor(layouts: readonly Layout[], map: ColumnMap = {}): HeaderHints {
  const known = new Set(
    layouts
      .flatMap((layout) =>
        Object.keys(layout.fields).flatMap((name) => [name, ...(fieldOf(layout, name).names ?? [])]),
      )
      .concat(Object.values(map))
      .map(plainName),
  );
  return {
    score: (cells) => new Set(cells.map(plainName).filter((name) => known.has(name))).size,
    namesFor: (cells) =>
      layouts
        .filter(
          (layout) => cells.every((cell) => cell === undefined) || (layout.startsHeaderless?.(cells) ?? true),
        )
        .flatMap((layout) => layout.headerless ?? [])
        .find((names) => names.length === cells.length),
  };
}

/** The columns that fill no field, apart from index columns and those that the layout expects. */
export function unusedColumns({ layout, positions }: Match, columns: readonly string[]): string[] {
  const used = new Set([...positions.values()].map(([best]) => best));
  const ignored = new Set(layout.ignored?.map(plainName));
  return columns.filter(
    (name, position) =>
      !used.has(position) &&
      !ignored.has(plainName(name)) &&
      !/^(?:|index|unnamed\d+|indexlevel\d+)$/.test(plainName(name)),
  );
}

export function listOf(names: readonly string[]): string {
  const shown = names.slice(0, 20).map((name) => excerpt(name, 40));
  return (shown.join(", ") || "none") + (names.length > 20 ? ` and ${names.length - 20} more` : "");
}
