import { resolve } from "node:path";
import type { DuckDBConnection } from "@duckdb/node-api";
import { literal } from "../duckdb/sql-text.ts";
import type { S3Store } from "./s3-store.ts";

/**
 * Lets DuckDB read `${store.url}/<key>` in place, with the store's credentials held only in memory.
 * Gives false when httpfs cannot be loaded, from `extensionPath` or else from DuckDB's installed
 * extensions; it is never downloaded. Call it again to renew temporary credentials.
 */
export async function attachHttpfs(
  store: S3Store,
  connection: DuckDBConnection,
  extensionPath?: string,
): Promise<boolean> {
  if (!(await load(connection, extensionPath))) return false;
  const { url, endpoint, region, pathStyle } = store.location;
  const { accessKeyId, secretAccessKey, sessionToken } = await store.credentials();
  const values = {
    scope: `${url}/`,
    key_id: accessKeyId,
    secret: secretAccessKey,
    session_token: sessionToken ?? "",
    region,
    url_style: pathStyle ? "path" : "vhost",
    use_ssl: !endpoint?.startsWith("http:"),
    ...(endpoint && { endpoint: endpoint.replace(/^https?:\/\//, "") }),
  };
  // Bound, not spelled out: an error message quotes its statement.
  const fields = Object.keys(values).map((name) => `${name} $${name}`);
  await connection.run(
    `create or replace temporary secret skysafe_lake (type s3, ${fields.join(", ")})`,
    values,
  );
  return true;
}

async function load(connection: DuckDBConnection, path: string | undefined): Promise<boolean> {
  try {
    if (path === undefined) {
      const found = await connection.runAndReadAll(
        "from duckdb_extensions() where extension_name = 'httpfs' and (installed or loaded)",
      );
      if (found.currentRowCount === 0) return false;
    }
    // An absolute path cannot be taken for the name of an extension.
    const target = path === undefined ? "httpfs" : resolve(path);
    await connection.run(`load ${literal(target)}`);
    return true;
  } catch {
    return false;
  }
}
