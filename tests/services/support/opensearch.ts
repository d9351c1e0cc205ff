import { execFileSync } from "node:child_process";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { temporaryFolder } from "../../support/temporary.ts";
import { installed } from "./installed.ts";
import { freePort, LOOPBACK, type Server, type ServerSpec, SMALL_JVM, startServer } from "./server.ts";

export interface SearchServer extends Server {
  url: string;
  env: Record<string, string>;
}

const NOBODY = 65534;

/**
 * Starts one OpenSearch node, or Elasticsearch if SKYSAFE_TEST_SEARCH_SERVER says so: the core and HTTP, without
 * security, scripting or `_delete_by_query`.
 */
export async function startOpenSearch(): Promise<SearchServer> {
  const folder = temporaryFolder();
  const port = await freePort();
  const url = `http://${LOOPBACK}:${port}`;
  const settings = [
    `network.host=${LOOPBACK}`,
    `http.port=${port}`,
    `transport.port=${await freePort()}`,
    "discovery.type=single-node",
    "cluster.routing.allocation.disk.threshold_enabled=false",
  ];
  const node = process.env.SKYSAFE_TEST_SEARCH_SERVER === "elasticsearch" ? elasticsearch : openSearch;
  const server = await startServer({
    ...node(folder, settings),
    cwd: folder,
    async isReady() {
      const health = `${url}/_cluster/health?wait_for_status=yellow&timeout=5s`;
      return (await fetch(health, { signal: AbortSignal.timeout(10_000) })).ok;
    },
  });
  return { ...server, url, env: { SKYSAFE_ELASTICSEARCH_URL: url } };
}

function openSearch(folder: string, settings: string[]): Omit<ServerSpec, "isReady"> {
  const source = join(import.meta.dirname, "OpenSearchNode.java");
  const java = [...SMALL_JVM, `-Djava.io.tmpdir=${folder}`, "-cp", installed("opensearch", "*")];
  return { command: "java", args: [...java, source, `path.home=${folder}`, ...settings] };
}

/** It writes into its own folder, and does not run as root. */
function elasticsearch(folder: string, settings: string[]): Omit<ServerSpec, "isReady"> {
  cpSync(installed("elasticsearch", "home"), folder, { recursive: true });
  const uid = process.getuid?.() === 0 ? NOBODY : undefined;
  if (uid) execFileSync("chown", ["-R", String(uid), folder]);
  const java = execFileSync("sh", ["-c", 'readlink -f "$(command -v java)"'], { encoding: "utf8" });
  return {
    command: join(folder, "bin/elasticsearch"),
    args: [...settings, "xpack.security.enabled=false"].map((setting) => `-E${setting}`),
    env: {
      ES_JAVA_HOME: join(java, "../.."),
      ES_JAVA_OPTS: "-Xms512m -Xmx512m -XX:TieredStopAtLevel=1",
      ES_TMPDIR: join(folder, "logs"),
    },
    uid,
  };
}
