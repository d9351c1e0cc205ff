import { join } from "node:path";
import { packagePath } from "../../../src/package-path.ts";
import { SAFE_ENV } from "../../support/cli.ts";
import { temporaryFolder } from "../../support/temporary.ts";
import { pythonPath, sparkHome } from "./python.ts";
import { freePort, LOOPBACK, type Server, SMALL_JVM, startServer } from "./server.ts";

/** Spark sets the heap itself, and refuses it among the options. */
export const JVM_OPTIONS = SMALL_JVM.filter((option) => !option.startsWith("-Xmx")).join(" ");

/** What any Spark process needs to find its parts and stay on loopback. */
export function sparkEnv(): Record<string, string | undefined> {
  return {
    PATH: process.env.PATH,
    JAVA_HOME: process.env.JAVA_HOME,
    SPARK_HOME: sparkHome(),
    SPARK_LOCAL_IP: LOOPBACK,
    SPARK_LOCAL_DIRS: temporaryFolder(),
    PYSPARK_PYTHON: pythonPath(),
  };
}

export interface SparkMaster {
  url: string;
  /** The flags of `skysafe rebuild` for this cluster. */
  flags: string[];
  /** Adds a worker with one core. Its executors get `env`, and nothing of the driver's environment. */
  startWorker(env: Record<string, string>): Promise<Server>;
}

/** Starts the master of a standalone cluster. */
export async function startSparkMaster(): Promise<SparkMaster> {
  const port = await freePort();
  const url = `spark://${LOOPBACK}:${port}`;
  await startDaemon("master.Master", ["--port", String(port)], "I have been elected leader");
  const properties = {
    "spark.skysafe.command": `"${process.execPath}" "${packagePath("bin/skysafe.js")}"`,
    "spark.ui.enabled": false,
    "spark.driver.host": LOOPBACK,
    "spark.driver.memory": "512m",
    "spark.driver.extraJavaOptions": JVM_OPTIONS,
    "spark.executor.memory": "512m",
    "spark.executor.extraJavaOptions": JVM_OPTIONS,
    // With so few tasks, the first executor would do them all.
    "spark.cores.max": 2,
    "spark.scheduler.minRegisteredResourcesRatio": 1,
  };
  const conf = Object.entries(properties).flatMap(([key, value]) => ["--conf", `${key}=${value}`]);
  return {
    url,
    flags: ["--engine", "spark", "--master", url, ...conf],
    startWorker: (env) =>
      startDaemon(
        "worker.Worker",
        ["--cores", "1", "--memory", "1g", "--work-dir", temporaryFolder(), url],
        "Successfully registered with master",
        { ...SAFE_ENV, SKYSAFE_CACHE_FOLDER: temporaryFolder(), ...env },
      ),
  };
}

async function startDaemon(name: string, args: string[], ready: string, env = {}): Promise<Server> {
  const address = ["--host", LOOPBACK, "--webui-port", String(await freePort())];
  return startServer({
    command: join(sparkHome(), "bin", "spark-class"),
    args: [`org.apache.spark.deploy.${name}`, ...address, ...args],
    cwd: temporaryFolder(),
    env: {
      ...sparkEnv(),
      SPARK_DAEMON_MEMORY: "256m",
      SPARK_DAEMON_JAVA_OPTS: `${JVM_OPTIONS} -Dspark.master.rest.enabled=false`,
      ...env,
    },
    isReady: (output) => output.includes(ready),
  });
}
