import { literal } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { DefinitionError } from "../catalogue/header.ts";
import type { SqlFile } from "../sql-files.ts";
import { nameOfData } from "./files.ts";

// What a user's query reads, by DuckDB's own parser. Nothing is bound or run before it has passed here.

/** Any other may read files or the catalog, run text as SQL, or write. */
const TABLE_FUNCTIONS = ["range", "generate_series", "unnest", "json_each", "json_tree", "repeat"];
const FILE_READER = /^(read_\w+|\w+_scan|glob)$/;
const FILE_NAME = /\.(csv|tsv|txt|xlsx?|parquet|(nd)?jsonl?|gz|zst)$/i;
/** The only words that call a function without brackets. */
const KEYWORD = /^(current_|localtime)/;
const TRAILING_SEMICOLON = /;(?=(?:\s|;|--.*$|\/\*(?:(?!\*\/)[\s\S])*\*\/)*(?![\s\S]))/gm;

/** A table as the query names it. */
export interface Reference {
  name: string;
  /** Where that stands in the text. */
  index: number;
}

interface Node {
  type?: unknown;
  query_location?: number;
  catalog_name?: string;
  schema_name?: string;
  table_name?: string;
  function?: Node;
  function_name?: string;
  children?: Node[];
  schema?: string;
  sample?: unknown;
  value?: { value?: unknown };
  column_names?: string[];
  cte_name?: string;
  cte_map?: { map?: { key: string; value: Node }[] };
}

interface Parsed {
  error_type?: string;
  error_message?: string;
  position?: string;
  statements?: Node[];
}

/** Checks that a file holds one query that reads only tables. Gives its text, fit to put in brackets, and those tables. */
export async function parseQuery(
  workspace: Workspace,
  file: SqlFile,
  unstable: ReadonlySet<string> = new Set(),
  firstLine = 1,
): Promise<{ text: string; references: Reference[] }> {
  const text = file.text.replace(TRAILING_SEMICOLON, " ");
  const fail = (index: number | undefined, problem: string): DefinitionError =>
    new DefinitionError(file, index === undefined ? undefined : firstLine - 1 + lineAt(text, index), problem);
  const parse = async (sql: string): Promise<Parsed> => {
    const [row] = await workspace.rows<{ tree: string }>(
      `select json_serialize_sql(${literal(sql)}, skip_null := true) as tree`,
    );
    // Constants such as 1e999 are written bare, which JSON does not allow.
    return JSON.parse(row?.tree.replace(/(?<=":)-?(Infinity|NaN)(?=[,}])/g, "null") ?? "{}");
  };

  const { error_type, error_message, position, statements = [] } = await parse(text);
  if (error_type === "parser") {
    const index = Math.min(Number(position ?? text.length), text.trimEnd().length);
    throw fail(index, `${error_message}. Correct the SQL.`);
  }
  if (statements.length !== 1 || (await parse(`from (${text}\n)`)).error_type) {
    throw fail(
      undefined,
      "it must hold one SELECT query, and no other statement. A PIVOT must list its values with IN.",
    );
  }

  const bytes = Buffer.from(text);
  const references: Reference[] = [];
  visit(statements, [], (node, commonTables) => {
    const index = (): number => bytes.subarray(0, node.query_location).toString().length;
    const called = node.function?.function_name?.toLowerCase();
    const isFile =
      node.type === "TABLE_FUNCTION" ? FILE_READER.test(called ?? "") : FILE_NAME.test(nameOf(node));
    if (isFile && !nameOf(node).startsWith("custom.")) {
      const path = String(node.function?.children?.[0]?.value?.value ?? nameOf(node));
      throw fail(
        index(),
        "a table cannot read a file, as the lake would not hold it. Save that as CSV, Parquet or .xlsx in this " +
          `folder, and read it as ${nameOfData(path) ?? "custom.<its name>"}.`,
      );
    }
    if (node.type === "TABLE_FUNCTION" && !TABLE_FUNCTIONS.includes(called ?? "")) {
      throw fail(
        index(),
        `a table reads only the lake's tables and views, so it cannot call ${called}(). Put fixed rows in a CSV file in this folder.`,
      );
    }
    const word = unstableWordIn(node, unstable);
    if (word) {
      throw fail(
        node.query_location === undefined ? undefined : index(),
        `with ${word}, the same data would not give the same rows again. Use the data's own times, or hash().`,
      );
    }
    if (node.type === "SHOW_REF")
      throw fail(undefined, "a table cannot be made of SHOW, DESCRIBE or SUMMARIZE. Write a SELECT.");
    if (node.type !== "BASE_TABLE") return;
    const name = nameOf(node);
    if (!commonTables.includes(name)) references.push({ name, index: index() });
  });
  return { text, references: references.sort((a, b) => a.index - b.index) };
}

function nameOf({ catalog_name, schema_name, table_name }: Node): string {
  return [catalog_name, schema_name, table_name].filter(Boolean).join(".").toLowerCase();
}

/** What in a node gives other results for the same data, if anything does. */
function unstableWordIn(node: Node, unstable: ReadonlySet<string>): string | undefined {
  if (node.sample) return "sampling";
  const word = (node.function_name ?? node.column_names?.join(".") ?? "").toLowerCase();
  // Alone, its argument is compared with today. In `a.age(b)`, the first stands where a schema would.
  if (word === "age" && node.children && node.children.length + (node.schema ? 1 : 0) === 1)
    return "age of one time";
  return unstable.has(word) && (node.function_name || KEYWORD.test(word)) ? word : undefined;
}

export function lineAt(text: string, index: number): number {
  return text.slice(0, index).split("\n").length;
}

/** Calls `see` for each node, with the names that WITH clauses have defined at that place. */
function visit(
  tree: unknown,
  outer: readonly string[],
  see: (node: Node, commonTables: readonly string[]) => void,
): void {
  if (typeof tree !== "object" || tree === null) return;
  const { cte_map, cte_name, ...rest } = tree as Node;
  const commonTables = cte_name ? [...outer, cte_name.toLowerCase()] : [...outer];
  for (const { key, value } of cte_map?.map ?? []) {
    visit(value, commonTables, see);
    commonTables.push(key.toLowerCase());
  }
  see(rest, commonTables);
  for (const child of Object.values(rest)) visit(child, commonTables, see);
}
