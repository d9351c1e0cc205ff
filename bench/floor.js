// The floor: the least that any Node program on DuckDB must do.
import { DuckDBInstance } from "@duckdb/node-api";

const connection = await (await DuckDBInstance.create()).connect();
await connection.run("select 1");
