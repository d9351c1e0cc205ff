// Turns the reference data packages into small Parquet files under dist/reference/.
import { mkdir, readFile } from "node:fs/promises";
import { DuckDBInstance } from "@duckdb/node-api";

export async function buildReference() {
  await mkdir("dist/reference", { recursive: true });
  const instance = await DuckDBInstance.create(":memory:", { autoinstall_known_extensions: "false" });
  const connection = await instance.connect();
  try {
    await connection.run(await readFile("sql/reference/bundle/build.sql", "utf8"));
    const tables = await connection.runAndReadAll("select table_name from duckdb_tables()");
    for (const [name] of tables.getRows())
      await connection.run(`copy ${name} to 'dist/reference/${name}.parquet'`);
  } finally {
    connection.closeSync();
  }
}
