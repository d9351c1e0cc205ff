import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { readTextFile } from "../../config/files.ts";
import { hasCode, InputError, messageOf } from "../../errors.ts";
import { sha256Of } from "../../lake/store/hash.ts";
import type { CustomTables, SourceFile, TableFile } from "../catalogue/catalogue.ts";
import { DefinitionError } from "../catalogue/header.ts";
import type { Context } from "../context.ts";

const DATA_ENDING = /\.((csv|tsv)(\.gz|\.zst)?|parquet|xlsx)$/i;

/** The files of `tables.folder`, in name order. Hidden files, and those with which an editor locks one, are passed over. */
export async function readTableFiles({ settings, log }: Context): Promise<CustomTables> {
  const { folder } = settings.tables;
  const files: TableFile[] = [];
  const data: SourceFile[] = [];
  const problems = new Map<string, InputError>();
  if (!folder) return { files, data, problems };
  let entries: string[] = [];
  try {
    entries = readdirSync(folder);
  } catch (error) {
    if (hasCode(error, "ENOENT"))
      log.warn(`There is no folder ${folder}. Create it, or correct tables.folder.`);
    else
      problems.set(
        "custom.*",
        new InputError(`${folder} cannot be read: ${messageOf(error)}. Correct tables.folder.`),
      );
  }
  for (const entry of entries.filter((each) => /^[^.].*\.sql$/i.test(each)).sort()) {
    const [path, name] = [join(folder, entry), `custom.${entry.slice(0, -4).toLowerCase()}`];
    const twin = files.find((file) => file.name === name);
    try {
      if (!/^custom\.[a-z][a-z0-9_]*$/.test(name)) {
        throw new DefinitionError(
          { path },
          undefined,
          "a table's name is a letter, then letters, digits and _. Rename the file.",
        );
      }
      if (twin)
        throw new DefinitionError({ path }, undefined, `${twin.path} is ${name} too. Rename one of them.`);
      const text = readTextFile(path);
      if (text !== undefined) files.push({ name, path, text });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.set(name, error);
    }
  }
  for (const entry of entries.filter((each) => !/^(\.|~\$)/.test(each)).sort()) {
    const [path, name] = [join(folder, entry), nameOfData(entry)];
    if (!name) continue;
    const twin = [...files, ...data].find((file) => file.name === name);
    if (twin) log.warn(`${path} is not read, as ${twin.path} is ${name} already. Rename one of them.`);
    if (twin || problems.has(name)) continue;
    try {
      data.push({ name, path, hash: await sha256Of(path) });
    } catch (error) {
      problems.set(
        name,
        new InputError(`${path} cannot be read: ${messageOf(error)}. Correct that, or remove it.`),
      );
    }
  }
  return { files, data, problems };
}

/** The table that a data file becomes: `My Fleet.csv` is `custom.my_fleet`. */
export function nameOfData(path: string): string | undefined {
  if (!DATA_ENDING.test(path)) return undefined;
  const name = plainName(basename(path).replace(DATA_ENDING, "")).replace(/[^a-z0-9_]/g, "");
  return `custom.${/^[a-z]/.test(name) ? name : `file_${name}`}`;
}

/** Lower-case letters and digits, with _ between words. */
export function plainName(text: string): string {
  const unaccented = text
    .normalize("NFKD")
    .replace(/(?<=[a-z])\p{M}+/giu, "")
    .normalize();
  return (unaccented.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []).join("_");
}

/** Where in the lake a custom table is stored. */
export function pathOf(name: string): string {
  return name.replace(".", "/");
}
