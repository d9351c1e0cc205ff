import { readdirSync } from "node:fs";
import { join } from "node:path";
import { readTextFile } from "../../config/files.ts";
import { hasCode, InputError, messageOf } from "../../errors.ts";
import type { CustomTables, TableFile } from "../catalogue/catalogue.ts";
import { DefinitionError } from "../catalogue/header.ts";
import type { Context } from "../context.ts";

/** The `.sql` files of `tables.folder`, in name order. Hidden files, such as an editor's, are passed over. */
export function readTableFiles({ settings, log }: Context): CustomTables {
  const { folder } = settings.tables;
  const files: TableFile[] = [];
  const problems = new Map<string, InputError>();
  if (!folder) return { files, problems };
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
  return { files, problems };
}

/** Where in the lake a custom table is stored. */
export function pathOf(name: string): string {
  return name.replace(".", "/");
}
