import { InputError } from "../../errors.ts";
import type { DatasetReader } from "../../input/reader.ts";
import type { TableSpec } from "../../lake/table-spec.ts";
import { didYouMean } from "../../suggest.ts";
import { rawFiles, rejected } from "../raw/raw-files.ts";
import type { SqlFile } from "../sql-files.ts";
import { declareBuiltIns, type Subject } from "./built-in.ts";
import type { ComputedTable } from "./relations.ts";
import {
  type DerivedTable,
  type FormattedTable,
  isCustom,
  isDerived,
  isView,
  isWork,
  LAYERS,
  type Layer,
  layerOf,
  type Relation,
  type View,
} from "./relations.ts";

/** All that the engine is told of what a lake holds. */
export interface Catalogue {
  readDataset: DatasetReader;
  /** The sections of the settings that decide rows. */
  ruleSections: readonly string[];
  /** For each table of format 1, which recorded no definitions, the hash of one that gives that release's rows. */
  format1: Readonly<Record<string, string>>;
  formatted: readonly FormattedTable[];
  /** Each after those that it reads. */
  derived: readonly DerivedTable[];
  /** Each after those that it reads. */
  views: readonly View[];
  /** Every stored table, layer by layer. */
  tables: readonly TableSpec[];
  /** Set once the user's own tables have been added. */
  custom?: CustomTables;
}

/** A file of `tables.folder`. */
export interface TableFile extends SqlFile {
  /** `custom.<name>` */
  name: string;
}

/** A CSV, Parquet or Excel file of `tables.folder`. */
export interface SourceFile {
  name: string;
  path: string;
  hash: string;
}

export interface CustomTables {
  files: readonly TableFile[];
  data: readonly SourceFile[];
  /** Why a file gives no table, by the table's name. */
  problems: ReadonlyMap<string, InputError>;
}

export function catalogueOf(
  subjects: readonly Subject[],
  given: Omit<Catalogue, "formatted" | "derived" | "views" | "tables">,
): Catalogue {
  const formatted = subjects.flatMap((subject) => subject.formatted);
  const tables = [rawFiles, ...formatted, rejected];
  const declared = declareBuiltIns(
    subjects.flatMap((subject) => subject.derived),
    tables,
  );
  return extended({ ...given, formatted, derived: [], views: [], tables }, declared);
}

export function extended(catalogue: Catalogue, more: readonly Relation[]): Catalogue {
  const tables = more.filter((each): each is TableSpec => !isView(each));
  const depth = (table: TableSpec): number => LAYERS.indexOf(layerOf(table) as Layer);
  return {
    ...catalogue,
    derived: [...catalogue.derived, ...tables.filter(isDerived)],
    views: [...catalogue.views, ...more.filter(isView)],
    tables: [...catalogue.tables, ...tables].sort((a, b) => depth(a) - depth(b)),
  };
}

export function relationsOf({ tables, views }: Catalogue): Relation[] {
  return [...tables, ...views];
}

/** Those that users are shown, and can rely on. */
export function publicRelations(catalogue: Catalogue): Relation[] {
  return relationsOf(catalogue).filter((relation) => !isWork(relation));
}

/** How a stored table is computed, unless it is not: as `raw.files`, or a custom table without a sound file. */
export function computedTable({ formatted, derived }: Catalogue, name: string): ComputedTable | undefined {
  return [...formatted, ...derived].find((table) => table.name === name);
}

/** Whether a table is a custom one whose file is gone. Nothing keeps it up, and nothing removes its rows unasked. */
export function isOrphan({ custom }: Catalogue, table: TableSpec): boolean {
  return isCustom(table) && !fileOf(custom, table.name) && !custom?.problems.has(table.name);
}

/** The file that a custom table comes from. */
export function fileOf(custom: CustomTables | undefined, table: string): { path: string } | undefined {
  return [...(custom?.files ?? []), ...(custom?.data ?? [])].find(({ name }) => name === table);
}

/** The names of the tables that are computed from any of these, however indirectly. */
export function readersOf({ formatted, derived }: Catalogue, names: readonly string[]): string[] {
  const reached = new Set(names);
  if (formatted.some(({ name }) => reached.has(name))) reached.add(rejected.name);
  for (const { name, inputs } of derived)
    if (inputs.some(({ table }) => reached.has(table.name))) reached.add(name);
  return derived.map(({ name }) => name).filter((name) => reached.has(name) && !names.includes(name));
}

/** The one of that full name, which the caller knows to be there. */
export function byName<T extends { name: string }>(relations: readonly T[], name: string): T {
  const found = relations.find((each) => each.name === name);
  if (!found) throw new Error(`The catalogue has no ${name}`);
  return found;
}

/** A table or view by its full name, or by its own if no other has it. A custom one never takes a built-in's. */
export function findRelation(catalogue: Catalogue, name: string): Relation {
  const wanted = name.toLowerCase();
  const relations = relationsOf(catalogue);
  const all = relations.filter((each) => each.name === wanted || each.name.endsWith(`.${wanted}`));
  const matches = all.every(isCustom) ? all : all.filter((each) => !isCustom(each));
  const names = (matches.length > 0 ? matches : relations).map((each) => each.name);
  if (matches.length > 1)
    throw new InputError(`"${name}" could be ${names.join(" or ")}. Give the full name.`);
  if (matches[0]) return matches[0];
  const problem = catalogue.custom?.problems.get(wanted.includes(".") ? wanted : `custom.${wanted}`);
  throw problem ?? new InputError(noSuchTable(name, names));
}

export function noSuchTable(name: string, names: readonly string[]): string {
  const known = name.includes(".") ? names : names.map((each) => each.replace(/^.*\./, ""));
  return `There is no table "${name}".${didYouMean(name.toLowerCase(), known)} "skysafe tables" lists them.`;
}
