import { InputError, messageOf } from "../../errors.ts";
import { keepsFiles, specOf } from "../../lake/delta/metadata.ts";
import type { Lake } from "../../lake/lake.ts";
import type { TableSpec } from "../../lake/table-spec.ts";
import type { Catalogue, CustomTables } from "../catalogue/catalogue.ts";
import { isCustom } from "../catalogue/relations.ts";
import type { Context } from "../context.ts";
import { pathOf, readTableFiles } from "./files.ts";

/** A process that stays up looks at the files on every run, and compiles them again only after an edit. */
const lastCompiled = new WeakMap<Lake, { key: string; catalogue: Catalogue }>();

/** The context with the user's own tables in its catalogue, as their files define them now. */
export async function withCustomTables<C extends Context>(context: C, given?: CustomTables): Promise<C> {
  if (context.catalogue.custom) return context;
  const custom = given ?? (await readTableFiles(context));
  if (custom.files.length + custom.data.length === 0)
    return { ...context, catalogue: { ...context.catalogue, custom } };
  const key = JSON.stringify([custom.files, custom.data, [...custom.problems.values()].map(messageOf)]);
  const known = lastCompiled.get(context.lake);
  const catalogue =
    known?.key === key ? known.catalogue : await (await import("./compile.ts")).compile(context, custom);
  lastCompiled.set(context.lake, { key, catalogue });
  return { ...context, catalogue };
}

/**
 * The same, for reading what the lake holds. Where a table's file is gone, has a mistake, or no longer fits its
 * stored rows, `tables` has the table as its own log declares it.
 */
export async function withStoredTables<C extends Context>(given: C): Promise<C> {
  const context = await withCustomTables(given);
  const { lake, catalogue } = context;
  const tables = new Map(catalogue.tables.filter(isCustom).map((table) => [table.name, table]));
  const problems = new Map(catalogue.custom?.problems);
  for (const name of await storedNames(lake)) {
    const defined = tables.get(name);
    const spec: TableSpec = defined ?? {
      name,
      path: pathOf(name),
      description: "",
      columns: [],
      partition: "none",
    };
    try {
      const { metaData } = (await lake.snapshot(spec)).state;
      if (metaData && !(defined && keepsFiles(metaData, defined)))
        tables.set(name, specOf(metaData, name, spec.path));
    } catch (error) {
      problems.set(name, new InputError(messageOf(error)));
      tables.delete(name);
    }
  }
  // A view takes the name over, though the table's rows stay until it is dropped.
  for (const { name } of catalogue.views) tables.delete(name);
  const all = [...catalogue.tables.filter((table) => !isCustom(table)), ...tables.values()];
  return {
    ...context,
    catalogue: { ...catalogue, tables: all, custom: { files: [], data: [], ...catalogue.custom, problems } },
  };
}

/** The custom tables that have a folder in the lake. */
export async function storedNames({ store }: Lake): Promise<string[]> {
  const folders = await store.folders("custom/");
  return folders
    .filter((folder) => /^[a-z]\w*$/.test(folder))
    .sort()
    .map((folder) => `custom.${folder}`);
}
