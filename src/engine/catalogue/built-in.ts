import type { Shape } from "../../input/reader.ts";
import type { SqlParameters } from "../../lake/duckdb/sql-text.ts";
import { COLUMN_TYPES, type Column, columnsOf, type TableSpec } from "../../lake/table-spec.ts";
import { afterSteps, namesIn, packagedSql } from "../sql-files.ts";
import { columnLine, declaresView, declareTable, declareView } from "./declare.ts";
import { Header, type HeaderLine } from "./header.ts";
import type { DerivedTable, FormattedTable, Relation, Step, TableCode, View } from "./relations.ts";

// Built-in SQL names its inputs in full, and its header lists its columns. So the catalogue loads without
// DuckDB, which an idle run never starts; and no edit of a query changes a released column by accident.

/** A table or view that `sql/<layer>/<name>.sql` declares. */
export interface BuiltIn {
  name: string;
  code?: TableCode;
  parameters?: SqlParameters;
}

/** The tables and views of one subject. */
export interface Subject {
  formatted: readonly FormattedTable[];
  derived: readonly BuiltIn[];
}

/** Reads the SQL files, and gives their tables and views, each after those that it reads. */
export function declareBuiltIns(
  builtIns: readonly BuiltIn[],
  stored: readonly TableSpec[],
): (DerivedTable | View)[] {
  const declared = new Map<string, DerivedTable | View>();
  const resolve = (name: string): Relation | undefined => {
    const builtIn = builtIns.find((each) => each.name === name);
    if (builtIn && !declared.has(name)) declared.set(name, declare(builtIn, resolve));
    return declared.get(name) ?? stored.find((table) => table.name === name);
  };
  for (const { name } of builtIns) resolve(name);
  return [...declared.values()];
}

/** A table that the engine fills itself, as its header declares it. That may carry on columns of `earlier`. */
export function declareStored(name: string, earlier?: TableSpec): TableSpec {
  const header = headerOf(name);
  return {
    name,
    path: header.get("path")?.value ?? name.replace(".", "/sky_safe/"),
    description: header.description,
    columns: header.lines.flatMap((line) => columnsIn(header, line, () => earlier)),
    time: header.get("time")?.value,
    until: header.get("until")?.value,
    partition: header.choice("partition", ["hour", "day", "month"]) ?? "none",
  };
}

/** The table of a shape's records. */
export function declareFormatted(shape: Shape, earlier?: TableSpec): FormattedTable {
  const stored = declareStored(`formatted.${shape.name}`, earlier);
  const header = headerOf(stored.name);
  const one = (key: HeaderLine["key"]): string | undefined => header.get(key)?.value;
  const terms = (key: HeaderLine["key"]): string[] | undefined =>
    header.get(key) && header.all(key).map(({ value }) => value);
  const kind = header.choice("kind", ["forecast", "newest_file"]);
  const [sql, view] = one("lookup")?.split(" from ") ?? [];
  return {
    ...stored,
    shape,
    key: one("key")?.split(", ") ?? [],
    prefer: terms("prefer"),
    tieBreak: terms("tie_break"),
    bookkeeping: one("bookkeeping")?.split(", "),
    isForecast: kind === "forecast",
    newestFileOnly: kind === "newest_file",
    lookup: sql && view ? { sql, view } : undefined,
  };
}

type Resolve = (name: string) => Relation | undefined;

function declare({ name, code, parameters }: BuiltIn, resolve: Resolve): DerivedTable | View {
  const header = headerOf(name);
  const steps = [...new Map(stepsOf(header).map((step) => [step.name, step])).values()];
  const files = [...steps.map((step) => step.sql), ...(code?.model?.sql ?? []).map(packagedSql), header.file];
  const names = new Set(files.flatMap((file) => [...namesIn(file.text)]));
  const reads = [...names].flatMap((each) => (each !== name && each.includes(".") && resolve(each)) || []);
  const columns = header.lines.flatMap((line) => columnsIn(header, line, resolve));
  const declaration = { name, header, reads, columns, parameters };
  if (!declaresView(header))
    return declareTable({ ...declaration, path: name.replace(".", "/sky_safe/"), steps, code });
  const text = afterSteps(
    steps.map((step) => ({ name: step.name, text: step.sql.text })),
    header.file.text,
  );
  return { ...declareView(declaration, header.get("time")?.value), sql: { ...header.file, text } };
}

/** The header of a file under `sql/`, in whose text each named number stands as its value. */
export function headerOf(name: string): Header {
  const file = packagedSql(name);
  const numbers = numbersOf(new Header(file, "built-in"));
  const text = file.text.replace(/\$(\w+)/g, (parameter, word: string) => numbers.get(word) ?? parameter);
  return new Header({ ...file, text }, "built-in");
}

/** `let: <name> = <number or duration>: <meaning>` holds in its own file, and in those that use that as a step. */
function numbersOf(header: Header): Map<string, string> {
  const used = usesOf(header).flatMap(({ path }) => [
    ...numbersOf(new Header(packagedSql(path), "built-in")),
  ]);
  const own = header.all("let").map((line): [string, string] => {
    const [name = "", value = ""] = line.value.split(/ = |:/);
    return [name, Number.isFinite(Number(value)) ? `(${value})` : `${header.duration(line, value)}::bigint`];
  });
  return new Map([...used, ...own]);
}

/** `uses: <path>`; or `uses: <path> of <input> as <name>`, for a step that works on any `$input`. */
function usesOf(header: Header): { path: string; input: string; name: string }[] {
  return header.all("uses").map(({ value }) => {
    const [path = "", input = "", name = path.replace(/.*\//, "")] = value.split(/ of | as /);
    return { path, input, name };
  });
}

function stepsOf(header: Header): Step[] {
  return usesOf(header).flatMap(({ path, input, name }) => {
    const own = headerOf(path);
    return [...stepsOf(own), { name, sql: { ...own.file, text: own.file.text.replaceAll("$input", input) } }];
  });
}

/** `column:` declares one. `columns: a, b as c, d to h from <table>` carries some on, and `columns: * from <table>` all. */
function columnsIn(header: Header, line: HeaderLine, resolve: Resolve): readonly Column[] {
  if (line.key === "column") {
    const column = columnLine(header, line);
    if (!Object.hasOwn(COLUMN_TYPES, column.type ?? "")) throw header.error(line, "it needs a type.");
    return [column as Column];
  }
  if (line.key !== "columns") return [];
  const [list = "", source = ""] = line.value.split(" from ");
  const table = resolve(source) as TableSpec | undefined;
  if (!table) throw header.error(line, `there is no table "${source}".`);
  if (list === "*") return table.columns;
  return list.split(", ").flatMap((item) => {
    const [first, last] = item.includes(" to ") ? columnsOf(table, ...item.split(" to ")) : [];
    if (first && last)
      return table.columns.slice(table.columns.indexOf(first), table.columns.indexOf(last) + 1);
    const [name = "", alias] = item.split(" as ");
    return columnsOf(table, name).map((column) => (alias ? { ...column, name: alias } : column));
  });
}
