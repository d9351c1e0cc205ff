import { mapConcurrently } from "../../concurrency.ts";
import { fileOf } from "../../engine/catalogue/catalogue.ts";
import { isCustom } from "../../engine/catalogue/relations.ts";
import { pathOf } from "../../engine/custom/files.ts";
import { storedNames, withCustomTables } from "../../engine/custom/index.ts";
import { InputError } from "../../errors.ts";
import { withLock } from "../../lake/lock.ts";
import type { StoredObject } from "../../lake/store/object-store.ts";
import { didYouMean } from "../../suggest.ts";
import type { Context } from "../context.ts";
import { keepDuckdbFile } from "../publish/index.ts";

export interface Dropped {
  table: string;
  files: number;
  bytes: number;
}

/** Deletes custom tables whose files are gone, with their history. If it is cut short, a second call finishes it. */
export async function drop(given: Context, names: readonly string[]): Promise<Dropped[]> {
  const { lake, catalogue } = await withCustomTables(given);
  const stored = await storedNames(lake);
  const tables = names.map((written) => {
    const name = written.toLowerCase().replace(/^(?=[^.]*$)/, "custom.");
    const file = fileOf(catalogue.custom, name);
    if (!isCustom({ name }))
      throw new InputError(`${name} is not one of your own tables, and cannot be dropped.`);
    if (file && !catalogue.views.some((view) => view.name === name))
      throw new InputError(
        `${file.path} still defines ${name}, so the next run would fill it again. Remove that file first.`,
      );
    const reader = catalogue.derived.find(({ inputs }) => inputs.some(({ table }) => table.name === name));
    if (reader)
      throw new InputError(`${reader.sql.path} still reads ${name}. Change or remove that file first.`);
    if (!stored.includes(name)) throw new InputError(`The lake holds no ${name}.${didYouMean(name, stored)}`);
    return name;
  });
  return withLock(lake, async () => {
    const dropped = await mapConcurrently(tables, 1, async (table) => {
      const objects: StoredObject[] = [];
      for await (const object of lake.store.list(`${pathOf(table)}/`)) objects.push(object);
      // The log goes first, so that no reader is ever pointed at a file that is gone.
      const isLog = ({ key }: StoredObject): boolean => key.includes("/_delta_log/");
      for (const part of [objects.filter(isLog), objects.filter((object) => !isLog(object))])
        await mapConcurrently(part, 16, ({ key }) => lake.store.delete(key));
      return { table, files: objects.length, bytes: objects.reduce((sum, { size }) => sum + size, 0) };
    });
    await keepDuckdbFile(given);
    return dropped;
  });
}
