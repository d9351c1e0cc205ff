import { spawn } from "node:child_process";
import { randomInt } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll } from "vitest";

export const LOOPBACK = "127.0.0.1";

/** A JVM that starts quickly and leaves the machine to the tests. */
export const SMALL_JVM = ["-Xmx512m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-XX:-UsePerfData"];

const START_DEADLINE_MS = 120_000;
const handedOut = new Set<number>();

/** A free loopback port. It is below the range for outgoing connections, so none takes it during a restart. */
export async function freePort(): Promise<number> {
  for (;;) {
    const port = randomInt(20_000, 32_000);
    if (handedOut.has(port)) continue;
    handedOut.add(port);
    const probe = createServer().listen(port, LOOPBACK);
    try {
      await once(probe, "listening");
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "EADDRINUSE") continue;
      throw error;
    }
    await once(probe.close(), "close");
    return port;
  }
}

export interface ServerSpec {
  command: string;
  args: string[];
  cwd?: string;
  /** Added to this process's environment. */
  env?: Record<string, string | undefined>;
  /** The user to run it as. */
  uid?: number;
  /** Asked, with the latest output, until it gives true; an error counts as false. */
  isReady(output: string): boolean | Promise<boolean>;
}

export interface Server {
  /** Ends the server and its children, by default as a crash would. Its data stays. */
  stop(signal?: NodeJS.Signals): Promise<void>;
  /** Stops the server if it runs, then starts it with the same data and ports. */
  restart(): Promise<void>;
  /** The end of what it has printed since it last started. */
  output(): string;
}

const servers: Server[] = [];
afterAll(async () => {
  await Promise.all(servers.splice(0).map((server) => server.stop()));
});

/** Starts a server and waits until it is ready. It ends with the test file, even one that is killed. */
export async function startServer(spec: ServerSpec): Promise<Server> {
  let running = launch(spec);
  const server: Server = {
    stop: (signal = "SIGKILL") => running.end(signal),
    async restart() {
      await server.stop();
      running = launch(spec);
      await running.ready();
    },
    output: () => running.output(),
  };
  servers.push(server);
  await running.ready();
  return server;
}

function launch({ command, args, cwd, env, uid, isReady }: ServerSpec) {
  const child = spawn(command, args, { cwd, uid, env: { ...process.env, ...env }, detached: true });
  let output = "";
  let ended = false;
  const collect = (text: unknown) => {
    output = (output + text).slice(-200_000);
  };
  child.stdout.on("data", collect);
  child.stderr.on("data", collect);
  child.on("error", collect);

  // The guard's input closes when this process dies, however it dies.
  const guard = spawn("bash", ["-c", `read -r || kill -9 -- -${child.pid}`], {
    stdio: ["pipe", "ignore", "ignore"],
    detached: true,
  });
  const closed = new Promise((resolve) => child.once("close", resolve)).then(() => {
    ended = true;
    guard.stdin.end("\n");
  });

  async function end(signal: NodeJS.Signals): Promise<void> {
    try {
      if (!ended && child.pid) process.kill(-child.pid, signal);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "ESRCH") throw error;
    }
    await closed;
  }

  async function ready(): Promise<void> {
    const deadline = Date.now() + START_DEADLINE_MS;
    let lastError: unknown;
    while (!ended && Date.now() < deadline) {
      try {
        if (await isReady(output)) return;
      } catch (error) {
        lastError = error;
      }
      await sleep(200);
    }
    await end("SIGKILL");
    throw new Error(`${command} did not start:\n${output.slice(-6000)}`, { cause: lastError });
  }

  return { end, ready, output: () => output };
}
