import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { createServer, type Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import pLimit from "p-limit";
import { hasCode, InputError, SkysafeError } from "../../errors.ts";
import { count, type Log } from "../../log.ts";
import { packagePath } from "../../package-path.ts";
import { SECOND } from "../../time.ts";
import type { Cluster, Task, TaskResult } from "./task.ts";

const OUTPUT_KEPT = 100_000;
const LINES_SHOWN = 6;
const TIME_TO_STOP = 30 * SECOND;

export interface SparkOptions {
  master: string;
  /** Spark properties, each as `key=value`. */
  conf: readonly string[];
}

/** A line from deploy/spark/driver.py. */
type Message = { done: number } | { starved: true } | { results: TaskResult[] } | { error: string };

interface Link {
  socket: Socket;
  lines: AsyncIterator<string>;
}

/**
 * One Spark application, started when it is first needed, with one job for each table. Tasks and results
 * travel as lines of JSON over a socket that only this user can open. The driver stops when that closes.
 */
export class SparkCluster implements Cluster {
  readonly #turn = pLimit(1);
  #link: Promise<Link> | undefined;
  #driver: { child: ChildProcess; ended: Promise<unknown> } | undefined;
  #output = "";

  constructor(
    readonly options: SparkOptions,
    readonly log: Log,
    /** Called whenever Spark reports progress. */
    readonly onProgress: () => void,
  ) {}

  run(table: string, tasks: Task[]): Promise<TaskResult[]> {
    return this.#turn(async () => {
      this.#link ??= this.#start();
      const { socket, lines } = await this.#link;
      this.log.info(`${table}: ${count(tasks.length, "task")} on Spark`);
      socket.write(`${JSON.stringify({ table, tasks })}\n`);
      for (;;) {
        const line = await lines.next().catch(() => undefined);
        if (!line || line.done) throw await this.#stopped(`Spark stopped while computing ${table}`);
        const message: Message = JSON.parse(line.value);
        this.onProgress();
        if ("done" in message) this.log.progress(table, message.done, tasks.length);
        if ("starved" in message)
          this.log.warn(
            "Spark has no executor for the rebuild. Check that workers are up, with cores and memory free.",
          );
        if ("error" in message) throw new SkysafeError(`${table} was not updated: ${message.error}`);
        if ("results" in message) return message.results;
      }
    });
  }

  async close(): Promise<void> {
    (await this.#link?.catch(() => undefined))?.socket.end();
    const timer = setTimeout(() => this.#driver?.child.kill("SIGKILL"), TIME_TO_STOP);
    await this.#driver?.ended.catch(() => {});
    clearTimeout(timer);
  }

  async #start(): Promise<Link> {
    const folder = await mkdtemp(join(tmpdir(), "skysafe-spark-"));
    const server = createServer();
    try {
      const path = join(folder, "socket");
      await once(server.listen(path), "listening");
      const connected = once(server, "connection") as Promise<[Socket]>;
      const [socket] = await Promise.race([connected, this.#submit(path).then(() => [])]);
      if (!socket) throw await this.#stopped(`Spark did not start on ${this.options.master}`);
      // A broken connection shows as the end of the lines.
      socket.on("error", () => {});
      return { socket, lines: createInterface({ input: socket })[Symbol.asyncIterator]() };
    } finally {
      server.close();
      await rm(folder, { recursive: true, force: true });
    }
  }

  /** Settles when the driver has ended. */
  async #submit(socketPath: string): Promise<void> {
    const { SPARK_HOME, SKYSAFE_DEBUG } = process.env;
    const program = SPARK_HOME ? join(SPARK_HOME, "bin", "spark-submit") : "spark-submit";
    const child = spawn(
      program,
      [
        ...["--master", this.options.master, "--deploy-mode", "client", "--name", "skysafe rebuild"],
        ...this.options.conf.flatMap((property) => ["--conf", property]),
        ...[packagePath("deploy/spark/driver.py"), socketPath],
      ],
      { stdio: ["ignore", "pipe", "pipe"] },
    );
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding("utf8").on("data", (text: string) => {
        this.#output = (this.#output + text).slice(-OUTPUT_KEPT);
        if (SKYSAFE_DEBUG) this.log.info(text.trimEnd());
      });
    }
    this.#driver = { child, ended: once(child, "exit") };
    await this.#driver.ended.catch((error) => {
      if (!hasCode(error, "ENOENT")) throw error;
      throw new InputError(
        `${program} was not found. Install Spark ("pip install pyspark" will do), and put it on PATH or set SPARK_HOME.`,
      );
    });
  }

  async #stopped(what: string): Promise<SkysafeError> {
    await this.#driver?.ended;
    const lines = this.#output.split("\n").filter((line) => /^\S/.test(line) && !/ (INFO|WARN) /.test(line));
    return new SkysafeError(
      [
        `${what}. Its last words:`,
        ...lines.slice(-LINES_SHOWN).map((line) => `  ${line.slice(0, 300)}`),
        "Nothing is lost: run the rebuild again. SKYSAFE_DEBUG=1 shows all of Spark's output.",
      ].join("\n"),
    );
  }
}
