import type { SqlParameters } from "../../lake/duckdb/sql-text.ts";
import { ALL_TIME, type Range, widen } from "../../lake/range.ts";
import type { Column, Partitioning, TableSpec } from "../../lake/table-spec.ts";
import { didYouMean } from "../../suggest.ts";
import { DAY, HOUR, MINUTE, SECOND } from "../../time.ts";
import { isZone } from "../../zones.ts";
import type { Header, HeaderLine } from "./header.ts";
import {
  type DerivedTable,
  type Input,
  isView,
  layerOf,
  PRIORITIES,
  type Query,
  type Relation,
  type View,
} from "./relations.ts";

// Turns an SQL file's header, with what is known of its query, into a table or a view.

export interface Declaration<AnyColumn> {
  name: string;
  header: Header;
  /** The tables and views that the query names. */
  reads: readonly Relation[];
  columns: readonly AnyColumn[];
  parameters?: SqlParameters | undefined;
}

export function declaresView(header: Header): boolean {
  return header.choice("kind", ["table", "view"]) === "view";
}

export function declareView(declaration: Declaration<View["columns"][number]>, time?: string): View {
  const { name, header, columns } = declaration;
  refuse(
    header,
    [...(time ? [] : ["time" as const]), "grain", "partition", "check", "unique", "timezone", "alert"],
    'a view stores nothing. Remove it, or remove "kind: view"',
  );
  return { name, description: header.description, columns, time, ...queryOf(declaration) };
}

export function declareTable(
  declaration: Declaration<Column> &
    Pick<DerivedTable, "path"> &
    Partial<Pick<DerivedTable, "steps" | "code">>,
): DerivedTable {
  const { name, path, header, columns, steps = [], code = {} } = declaration;
  const query = queryOf(declaration);
  const newest = header.get("newest");
  const input = (line: HeaderLine | undefined): TableSpec | undefined =>
    line &&
    named(
      header,
      line,
      line.value,
      query.inputs.map(({ table }) => table),
    );
  const grain = grainOf(header);
  const time = header.get("time");
  if (!time && !newest) {
    const lines = ["grain", "partition", "look_back", "look_ahead"] as const;
    refuse(header, lines, 'a table without "time:" is computed whole. Remove it, or add "time: <column>"');
  } else if (!query.inputs.some(({ table }) => isIncremental(table))) {
    throw header.error(
      time,
      'none of the tables that it reads keeps a history. Remove "time:" to have it computed whole.',
    );
  }
  return {
    ...query,
    inputs: query.inputs.map((each) =>
      layerOf(each.table) === "raw" ? { ...each, topic: code.rawShape } : each,
    ),
    name,
    path,
    description: header.description,
    columns,
    time: time && timeColumn(header, time, columns),
    partition: time && !newest ? partitionOf(header, grain) : "none",
    grain,
    timezone: zoneOf(header),
    rowsFrom: input(header.get("rows_from")),
    requires: input(header.get("requires")),
    newest: newest && (newest.value.startsWith("$") ? newest.value.slice(1) : header.duration(newest)),
    readsOwnHour: header.choice("reads_own", ["hour"]) !== undefined,
    steps,
    checks: header.all("check").map(({ value, line }) => ({ condition: value, line })),
    keys: header.all("unique").map((line) => ({
      columns: (line.value.match(/[\p{L}\w]+/gu) ?? []).map(
        (each) => columnNamed(header, line, each, columns).name,
      ),
      line: line.line,
    })),
    isLeftToVerify: header.choice("checked", ["by verify"]) !== undefined,
    alert: alertOf(header, columns),
    code,
  };
}

/** Whether a table is computed, and read, a time range at a time. Any other is always read whole. */
export function isIncremental(table: TableSpec): boolean {
  return table.partition !== "none";
}

/** The part of an input that the rows of a range can depend on. */
export function reachOf({ table, lookBack, lookAhead }: Input, range: Range): Range {
  return isIncremental(table) ? widen(range, lookBack, lookAhead) : ALL_TIME;
}

/** The parts of `column: <name> [<type>] [(<unit>)]: <meaning>`. */
export function columnLine(
  header: Header,
  line: HeaderLine,
): Omit<Column, "type"> & { type: string | undefined } {
  const [, name, type, unit, description] =
    /^(\w+)(?: +(\w+))?(?: *\((.+?)\))?: *(.+)$/.exec(line.value) ?? [];
  if (name && description) return { name, type, unit, description };
  throw header.error(
    line,
    'write it as "column: <name>: <meaning>" or "column: <name> (<unit>): <meaning>".',
  );
}

/** A view's own reach adds to that of the query that reads it. */
function queryOf({ header, reads, parameters = {} }: Declaration<unknown>): Query {
  const inputs = new Map<TableSpec, Input>();
  const [back, ahead] = [statedReach(header, "look_back", reads), statedReach(header, "look_ahead", reads)];
  for (const relation of reads) {
    const under = isView(relation) ? relation.inputs : [{ table: relation, lookBack: 0, lookAhead: 0 }];
    for (const { table, lookBack, lookAhead } of under) {
      const known = inputs.get(table);
      inputs.set(table, {
        table,
        lookBack: Math.max(known?.lookBack ?? 0, lookBack + back(relation)),
        lookAhead: Math.max(known?.lookAhead ?? 0, lookAhead + ahead(relation)),
      });
    }
  }
  const views = new Set(reads.filter(isView).flatMap((view) => [...view.views, view]));
  return { sql: header.file, inputs: [...inputs.values()], views: [...views], parameters };
}

/** `<duration>` holds for all that the query reads, and `<duration> of <table>` for that one instead. */
function statedReach(
  header: Header,
  key: "look_back" | "look_ahead",
  reads: readonly Relation[],
): (read: Relation) => number {
  const reaches = new Map<Relation | "all", number>();
  for (const line of header.all(key)) {
    const [duration, name] = line.value.split(/\s+of\s+/i);
    const target = name === undefined ? "all" : named(header, line, name, reads);
    if (reaches.has(target)) throw header.error(line, `"${key}:" is given twice. Remove one.`);
    reaches.set(target, header.duration(line, duration));
  }
  return (read) => reaches.get(read) ?? reaches.get("all") ?? 0;
}

function named<T extends Relation>(header: Header, line: HeaderLine, name: string, among: readonly T[]): T {
  const wanted = name.toLowerCase();
  const found = among.find((each) => each.name === wanted || each.name.endsWith(`.${wanted}`));
  if (found) return found;
  throw header.error(
    line,
    `the query does not read ${name}. It reads ${among.map((each) => each.name).join(", ")}.`,
  );
}

function columnNamed(header: Header, line: HeaderLine, wanted: string, columns: readonly Column[]): Column {
  const column = columns.find(({ name }) => name.toLowerCase() === wanted.toLowerCase());
  if (column) return column;
  const names = columns.map(({ name }) => name);
  throw header.error(
    line,
    `the query gives no column "${wanted}".${didYouMean(wanted, names)} It gives ${names.join(", ")}.`,
  );
}

function timeColumn(header: Header, line: HeaderLine, columns: readonly Column[]): string {
  const { name, type } = columnNamed(header, line, line.value, columns);
  if (type === "timestamp") return name;
  throw header.error(line, `${name} is of type ${type}, and "time:" must name a timestamp.`);
}

function zoneOf(header: Header): string | undefined {
  const line = header.get("timezone");
  const zone = line?.value.replace(/['"]/g, "");
  if (zone === undefined || isZone(zone)) return zone;
  const hint = didYouMean(zone, Intl.supportedValuesOf("timeZone"));
  throw header.error(line, `"${zone}" is not a time zone. Write its name, like America/New_York.${hint}`);
}

function alertOf(header: Header, columns: readonly Column[]): DerivedTable["alert"] {
  const [line, priority] = [header.get("alert"), header.choice("alert", PRIORITIES)];
  if (!priority) return undefined;
  if (!columns.some(({ name }) => name.toLowerCase() === "detail"))
    throw header.error(
      line,
      "an alert's text is its column detail. Add one, as in \"select …, 'Seen' as detail\".",
    );
  if (!header.get("unique"))
    throw header.error(
      line,
      'an alert needs a key, by which it is posted once. Add a line "unique: <columns>".',
    );
  return { priority, isOfPeriod: header.get("grain") !== undefined };
}

function grainOf(header: Header): number {
  const line = header.get("grain");
  const grain = line ? header.duration(line) : MINUTE;
  if (grain >= SECOND && DAY % grain === 0) return grain;
  throw header.error(
    line,
    "a grain must divide a day, as 1m, 10m, 1h and 1d do. Sum longer periods in a view.",
  );
}

/** By default a folder holds many grains, so that a coarse table does not become many tiny files. */
function partitionOf(header: Header, grain: number): Partitioning {
  const fitsHour = HOUR % grain === 0;
  const given = header.choice("partition", fitsHour ? ["hour", "day", "month"] : ["day", "month"]);
  return given ?? (fitsHour && grain < HOUR ? "hour" : grain < DAY ? "day" : "month");
}

function refuse(header: Header, keys: readonly HeaderLine["key"][], why: string): void {
  const line = header.lines.find(({ key }) => keys.includes(key));
  if (line) throw header.error(line, `"${line.key}:" has no effect, as ${why}.`);
}
