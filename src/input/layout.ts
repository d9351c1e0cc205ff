import { InputError } from "../errors.ts";
import { didYouMean } from "../suggest.ts";
import { EDITION, isSince } from "./edition.ts";
import { LIMITS } from "./limits.ts";
import { excerpt, listOf } from "./quote.ts";
import type { FieldType, RawRecord, ReadOptions, Shape } from "./reader.ts";
import type { HeaderHints } from "./rows.ts";
import { findTimeParts } from "./split-time.ts";

/** A name for a column. One that the first edition did not know says which edition brought it. */
export type Name = string | { name: string; since: number };

/** Names that an edition brought. Files that were stored before it are read without them. */
export function since(edition: number, ...names: string[]): Name[] {
  return names.map((name) => ({ name, since: edition }));
}

/** Those of the names that a file's edition knows. */
export function knownNames(names: readonly Name[], options: Pick<ReadOptions, "edition">): string[] {
  return names.flatMap((name) =>
    typeof name === "string" ? name : isSince(options, name.since) ? name.name : [],
  );
}

export interface Field {
  /** Other names for its column, best first. Case, spaces and punctuation do not count. */
  names?: readonly Name[];
  /** A heading that a table has twice, and whose second column is this field's. */
  repeats?: string;
  /** What its values look like. A refusal then suggests a column of such values, whatever its name. */
  looksLike?: RegExp;
  /** The edition that first looked for it. */
  since?: number;
  /** Needed only when the shape has no field of this name. A `count` is a number without decimals. */
  type?: FieldType | "count";
  /** Keeps `NA`, `null`, `-` and the like as text. An empty cell and `\N` are still missing. */
  literal?: boolean;
  /** The form of its real values that look like missing ones, as `NAN` is an airport and `NA` an airline. */
  code?: RegExp;
  /** An unknown word in this column of numbers is a fault, not a gap. */
  isStrict?: boolean;
  /** A record is worth keeping without it: a cell that cannot be read is dropped, and counted. */
  isExtra?: boolean;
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
  fields: Readonly<Record<string, Field | readonly Name[]>>;
  /** The edition that brought it. */
  since?: number;
  /** The fields that make a table this kind. An inner list asks for any one of its fields. */
  required: readonly (string | readonly string[])[];
  /** For one provider's layout: whether a table has the columns that mark it, by their plain names. */
  fits?(columns: ReadonlySet<string>): boolean;
  /** The column names of files without a header, told apart by their number. */
  headerless?: readonly (readonly string[])[];
  /** Whether a row can start such a file, where the number of cells is not proof enough. */
  startsHeaderless?(cells: readonly unknown[]): boolean;
  /** Columns that are known and not wanted, so not worth a note. */
  ignored?: readonly string[];
  /** A last step for each readable record. It may return `{ problem }`; the row is added as `original`. */
  finish?(record: RawRecord, columns: ColumnNames, headings: Headings): RawRecord;
}

/** For each field that a table has, its column's name as `plainName` gives it. */
export type ColumnNames = Readonly<Record<string, string | undefined>>;

/** The same, as the file spells them. */
export type Headings = ColumnNames;

/** Where a layout's fields are in one table. */
export interface Match {
  layout: Layout;
  /** By field, the positions of the columns that can fill it, best first. */
  positions: Map<string, number[]>;
  /** For a time that is spread over several columns, their positions. */
  parts: Map<string, number[]>;
  names: ColumnNames;
  headings: Headings;
  /** The values that the user gave for its fields. */
  set: Record<string, string>;
  missing: string[];
}

export type Choices = Pick<ReadOptions, "map" | "set" | "edition">;

/** A name without its case, accents, spaces and punctuation. */
export function plainName(name: string): string {
  return name
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

/** The plain words of a name such as `Altitude (ft)` or `fixTime`. */
export function wordsOf(name: string): string[] {
  return name
    .split(/[^\p{L}\p{N}]+|(?<=\p{Ll})(?=\p{Lu})/u)
    .map(plainName)
    .filter(Boolean);
}

export function fieldOf(layout: Layout, name: string): Field {
  const field = layout.fields[name] ?? {};
  return Array.isArray(field) ? { names: field } : (field as Field);
}

/** By the list that they are made from, and by edition. Working them out costs more than reading a small file. */
const plainNames = new WeakMap<readonly Name[], string[][]>();

/** The plain names that a field's column may have, best first. */
export function namesOf(layout: Layout, field: string, { edition = EDITION }: Choices): string[] {
  const { names = [], since = 1 } = fieldOf(layout, field);
  if (edition < Math.max(since, layout.since ?? 1)) return [];
  const others = plainNames.get(names) ?? [];
  plainNames.set(names, others);
  others[edition] ??= knownNames(names, { edition }).map(plainName);
  return [plainName(field), ...others[edition]];
}

/** The positions of the columns that `--map` names: one, or several as in `Date+Hour`. Empty if one is not there. */
function findMapped(name: string, columns: readonly string[]): number[] {
  const find = (part: string): number =>
    columns.includes(part)
      ? columns.indexOf(part)
      : columns.findIndex((column) => plainName(column) === plainName(part));
  const parts = columns.includes(name) ? [find(name)] : name.split("+").map(find);
  return parts.includes(-1) ? [find(name)].filter((at) => at !== -1) : parts;
}

export function matchColumns(layout: Layout, columns: readonly string[], choices: Choices = {}): Match {
  const { map = {} } = choices;
  const plain = columns.map(plainName);
  const taken = Object.values(map).flatMap((name) => findMapped(name, columns));
  const free = plain.map((name, at) => (taken.includes(at) ? "" : name));
  const find = (name: string): number[] =>
    free.includes(name) ? free.flatMap((column, position) => (column === name ? [position] : [])) : [];
  const positions = new Map<string, number[]>();
  const parts = new Map<string, number[]>();
  for (const field of Object.keys(layout.fields)) {
    const mapped = map[field];
    const { repeats } = fieldOf(layout, field);
    const second = repeats ? find(plainName(repeats)).slice(1) : [];
    const found =
      mapped === undefined
        ? [...namesOf(layout, field, choices).flatMap(find), ...second]
        : findMapped(mapped, columns);
    if (found.length > 0) positions.set(field, [...new Set(found)]);
    if (mapped !== undefined && found.length > 1) parts.set(field, found);
  }

  const { time, fields } = layout.shape;
  const maySplit = time !== undefined && time in layout.fields && !map[time] && isSince(choices, 2);
  const split = maySplit ? findTimeParts(free) : undefined;
  if (time !== undefined && split) {
    // Beside a column with the whole time, a date and an hour are only derived from it.
    const whole = positions.get(time) ?? [...positions].find(([field]) => fields[field] === "time")?.[1];
    if (whole?.[0] === undefined || split.includes(whole[0])) parts.set(time, split);
  }
  for (const [field, found] of parts) positions.set(field, found);

  const set = Object.fromEntries(
    Object.entries(choices.set ?? {}).filter(([field]) => field in layout.fields),
  );
  const missing = layout.required
    .map((choice) => [choice].flat())
    .filter((choice) => !choice.some((field) => positions.has(field) || field in set))
    .map((choice) => choice[0] ?? "");
  const namesIn = (names: readonly string[]): ColumnNames =>
    Object.fromEntries([...positions].map(([field, [best = 0]]) => [field, names[best]]));
  return { layout, positions, parts, names: namesIn(plain), headings: namesIn(columns), set, missing };
}

/** How each layout that could be the table's matches its columns. */
export function matchLayouts(
  layouts: readonly Layout[],
  columns: readonly string[],
  choices: Choices = {},
): Match[] {
  const plain = new Set(columns.map(plainName));
  return layouts
    .filter(({ fits, since = 1 }) => isSince(choices, since) && (fits?.(plain) ?? true))
    .map((layout) => matchColumns(layout, columns, choices));
}

/** Refuses a `--map` or `--set` that names none of the fields. */
export function checkFieldNames(flag: string, given: object | undefined, fields: readonly string[]): void {
  const field = Object.keys(given ?? {}).find((name) => !fields.includes(name));
  if (field === undefined) return;
  throw new InputError(
    `${flag} names the field ${excerpt(field)}, which is not one of ${[...new Set(fields)].join(", ")}.${didYouMean(field, [...fields])}`,
  );
}

/** The first layout that the columns satisfy, or else the nearest. */
export function chooseLayout(
  layouts: readonly Layout[],
  columns: readonly string[],
  choices: Choices = {},
): Match {
  const matches = matchLayouts(layouts, columns, choices);
  const fields = matches.flatMap(({ layout }) => Object.keys(layout.fields));
  checkFieldNames("--map", choices.map, fields);
  checkFieldNames("--set", choices.set, fields);
  for (const [field, column] of Object.entries(choices.map ?? {})) {
    const { length } = findMapped(column, columns);
    if (length === 0) {
      throw new InputError(
        `--map names the column ${excerpt(column)}, but its columns are ${listOf(columns)}.`,
      );
    }
    if (length > 1 && !layouts.some(({ shape }) => shape.fields[field] === "time")) {
      throw new InputError(`--map joins columns only for a time. Name one column for ${field}.`);
    }
  }
  return (
    matches.find((match) => match.missing.length === 0) ??
    matches.reduce((a, b) => (b.positions.size > a.positions.size ? b : a))
  );
}

export function hintsFor(layouts: readonly Layout[], choices: Choices = {}): HeaderHints {
  const { map = {} } = choices;
  const [known, long] = [new Set<string>(), new Set<string>()];
  for (const layout of layouts) {
    for (const field in layout.fields) {
      for (const name of namesOf(layout, field, choices).concat(
        map[field]?.split("+").map(plainName) ?? [],
      )) {
        known.add(name);
        if (layout.shape.longText?.includes(field)) long.add(name);
      }
    }
  }
  return {
    score: (cells) => new Set(cells.map(plainName).filter((name) => known.has(name))).size,
    longest: (column) => (long.has(plainName(column)) ? LIMITS.longText : LIMITS.text),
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
export function unusedColumns({ layout, positions, parts }: Match, columns: readonly string[]): string[] {
  const used = new Set([...positions.values()].map(([best]) => best).concat(...parts.values()));
  const ignored = new Set(layout.ignored?.map(plainName));
  return columns.filter(
    (name, position) =>
      !used.has(position) &&
      !ignored.has(plainName(name)) &&
      !/^(?:|index|unnamed\d+|indexlevel\d+|extractedat)$/.test(plainName(name)),
  );
}
