import { join } from "node:path";
import { temporaryFolder } from "../../support/temporary.ts";
import { installed } from "./installed.ts";
import { freePort, LOOPBACK, type Server, SMALL_JVM, startServer } from "./server.ts";

export interface SearchServer extends Server {
  url: string;
  env: Record<string, string>;
}

/** Starts one OpenSearch node: the core and HTTP, without security, scripting or `_delete_by_query`. */
export async function startOpenSearch(): Promise<SearchServer> {
  const folder = temporaryFolder();
  const port = await freePort();
  const url = `http://${LOOPBACK}:${port}`;
  const settings = [
    `path.home=${folder}`,
    `network.host=${LOOPBACK}`,
    `http.port=${port}`,
    `transport.port=${await freePort()}`,
    "discovery.type=single-node",
    "cluster.routing.allocation.disk.threshold_enabled=false",
  ];
  const source = join(import.meta.dirname, "OpenSearchNode.java");
  const server = await startServer({
    command: "java",
    args: [
      ...SMALL_JVM,
      `-Djava.io.tmpdir=${folder}`,
      "-cp",
      installed("opensearch", "*"),
      source,
      ...settings,
    ],
    cwd: folder,
    async isReady() {
      const health = `${url}/_cluster/health?wait_for_status=yellow&timeout=5s`;
      return (await fetch(health, { signal: AbortSignal.timeout(10_000) })).ok;
    },
  });
  return { ...server, url, env: { SKYSAFE_ELASTICSEARCH_URL: url } };
}
