import { InputError, messageOf } from "../../errors.ts";
import { openInput } from "../../input/input.ts";
import { openList } from "../../input/list.ts";
import { excerpt } from "../../input/quote.ts";
import { identifier, parquetScan } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import type { Column } from "../../lake/table-spec.ts";
import { type ResultColumn, storedType } from "./columns.ts";
import { plainName } from "./files.ts";

export interface OpenDataFile {
  columns: Column[];
  /** For people: what was assumed or left out. */
  notes: string[];
  /** Reads the rows into a workspace, and gives a query for them. */
  load(workspace: Workspace): Promise<string>;
}

/** Finds the columns of a CSV, Parquet or Excel file. One without any value keeps the type that it had `before`. */
export async function openDataFile(
  workspace: Workspace,
  path: string,
  before: readonly Column[],
): Promise<OpenDataFile> {
  const input = await openInput(path);
  if (input.kind === "json") throw new InputError("it holds JSON. Save it as CSV, Parquet or .xlsx.");
  if (input.kind === "parquet") return openParquet(workspace, path);
  const list = await openList(input);
  const columns = named(list.headings).map((column, index): Column => {
    const type = list.types[index] ?? before.find(({ name }) => name === column.name)?.type ?? "text";
    return { ...column, type };
  });
  const load = async (where: Workspace): Promise<string> => {
    await where.run(`create table loaded (${columns.map(({ name }) => `${identifier(name)} varchar`)})`);
    const appender = await where.connection.createAppender("loaded", "main", where.catalog);
    try {
      for await (const rows of list.rows()) {
        for (const row of rows) {
          for (const cell of row) cell === null ? appender.appendNull() : appender.appendVarchar(cell);
          appender.endRow();
        }
      }
    } finally {
      appender.closeSync();
    }
    return "from loaded";
  };
  return { columns, notes: input.notes, load };
}

/** It states its own types. Lists, structs and others that a table cannot store become JSON or text. */
async function openParquet(workspace: Workspace, path: string): Promise<OpenDataFile> {
  const damaged = (error: unknown): never => {
    throw new InputError(
      `its Parquet data is damaged or cut short: ${excerpt(messageOf(error), 160)}. Save it again.`,
    );
  };
  const stated = await workspace
    .rows<ResultColumn>(
      `select column_name as name, column_type as type from (describe from ${parquetScan([path])})`,
    )
    .catch(damaged);
  const columns = named(stated.map(({ name }) => name)).map(
    (column, index): Column => ({ ...column, type: storedType(stated[index]?.type ?? "") ?? "text" }),
  );
  const cells = columns.map(({ name }, index) => {
    const isNested = /^(STRUCT|MAP)|]$/.test(stated[index]?.type ?? "");
    return `${isNested ? "to_json" : ""}(#${index + 1}) as ${identifier(name)}`;
  });
  const load = async (where: Workspace): Promise<string> => {
    await where.table("loaded", `select ${cells} from ${parquetScan([path])}`).catch(damaged);
    return "from loaded";
  };
  return { columns, notes: [], load };
}

/** Distinct names that every Delta reader takes. Each column is described by its own heading. */
function named(headings: readonly string[]): Omit<Column, "type">[] {
  const taken = new Set<string>();
  return headings.map((heading, index) => {
    const plain = plainName(heading) || String(index + 1);
    const first = /^\p{L}/u.test(plain) ? plain : `column_${plain}`;
    let name = first;
    for (let copy = 2; taken.has(name); copy++) name = `${first}_${copy}`;
    taken.add(name);
    return { name, description: heading };
  });
}
