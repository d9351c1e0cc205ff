import { resolve } from "node:path";
import { type DuckDBConnection, DuckDBInstance } from "@duckdb/node-api";
import { InputError, messageOf } from "../errors.ts";
import { excerpt } from "./input.ts";
import { checkColumns } from "./limits.ts";
import type { Table } from "./rows.ts";

const SETTINGS = {
  autoinstall_known_extensions: "false",
  autoload_known_extensions: "false",
  threads: "1",
  memory_limit: "1GB",
  temp_directory: "",
};
/** Folder names such as `date=2026-02-09` are not columns of the file. */
const SOURCE = "read_parquet($1, hive_partitioning = false)";
const PLAIN_TYPE = /^(?:BOOLEAN|VARCHAR|DOUBLE|U?(?:TINY|SMALL|BIG)INT|U?INTEGER)$/;

export async function parquetTable(path: string): Promise<Table> {
  const pattern = resolve(path).replace(/[*?[]/g, "[$&]");
  const described: unknown[][] = [];
  for await (const rows of query(`describe from ${SOURCE}`, pattern)) described.push(...rows);
  checkColumns(described.length);
  const cells = described.map(([, type], index) => cellOf(`#${index + 1}`, String(type)));
  return {
    format: "Parquet table",
    columns: described.map(([name]) => String(name)),
    rows: () => query(`select ${cells.join(", ")} from ${SOURCE}`, pattern),
  };
}

/** Other types go through text: a 32-bit 48.1 stays 48.1, and a time without a zone stays without one. */
function cellOf(column: string, type: string): string {
  if (PLAIN_TYPE.test(type)) return column;
  return type === "TIMESTAMP WITH TIME ZONE" ? `epoch_ms(${column})::double` : `${column}::varchar`;
}

async function* query(sql: string, pattern: string): AsyncIterable<unknown[][]> {
  const instance = await DuckDBInstance.create(":memory:", SETTINGS);
  let connection: DuckDBConnection | undefined;
  try {
    connection = await instance.connect();
    await connection.run("set TimeZone = 'UTC'");
    const result = await connection.stream(sql, [pattern]);
    let rows = 0;
    for await (const chunk of result) {
      rows += chunk.rowCount;
      yield chunk.getRows();
    }
    // A stream that fails part-way just ends, so its length is checked against the file's footer.
    const expected = await connection.runAndReadAll(`select count(*) from (${sql})`, [pattern]);
    if (Number(expected.getRows()[0]?.[0]) !== rows) throw new Error(`only ${rows} rows could be read`);
  } catch (error) {
    const cause = excerpt(messageOf(error).replaceAll(pattern, "…"), 160);
    throw new InputError(`its Parquet data is damaged or cut short: ${cause}. Copy or download it again.`);
  } finally {
    connection?.closeSync();
    instance.closeSync();
  }
}
