import { literal } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { DefinitionError } from "../catalogue/header.ts";
import type { SqlFile } from "../sql-files.ts";

// What a user's query reads, by DuckDB's own parser. Nothing is bound or run before it has passed here.

/** Any other may read files or the catalog, run text as SQL, or write. */
const TABLE_FUNCTIONS = ["range", "generate_series", "unnest", "json_each", "json_tree", "repeat"];
/** With these, the same data would give other rows each time. */
const VOLATILE =
  /^(now|today|random|setseed|uuid(v[47])?|gen_random_uuid|(get_current|transaction)_time(stamp)?|current_(date|(local)?time(stamp)?)|localtime(stamp)?)$/;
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
    if (node.type === "TABLE_FUNCTION" && !TABLE_FUNCTIONS.includes(called ?? "")) {
      throw fail(
        index(),
        `a table reads only the lake's tables and views, so it cannot call ${called}(). Put fixed rows in a VALUES list.`,
      );
    }
    const word = (node.function_name ?? node.column_names?.join(".") ?? "").toLowerCase();
    if (VOLATILE.test(word)) {
      throw fail(
        index(),
        `with ${word}, the same data would not give the same rows again. Use the data's own times, or hash().`,
      );
    }
    if (node.type === "SHOW_REF")
      throw fail(undefined, "a table cannot be made of SHOW, DESCRIBE or SUMMARIZE. Write a SELECT.");
    if (node.type !== "BASE_TABLE") return;
    const name = [node.catalog_name, node.schema_name, node.table_name]
      .filter(Boolean)
      .join(".")
      .toLowerCase();
    if (!commonTables.includes(name)) references.push({ name, index: index() });
  });
  return { text, references: references.sort((a, b) => a.index - b.index) };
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
