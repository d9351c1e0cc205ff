import { spawn } from "node:child_process";
import { packagePath } from "../../src/package-path.ts";
import { temporaryFolder } from "./temporary.ts";

/** Nothing listens on this port, so a test that forgets its stand-in reaches no real service. */
const NOWHERE = "http://127.0.0.1:9";

export const SAFE_ENV = {
  SKYSAFE_OPENSKY_URL: NOWHERE,
  SKYSAFE_OPENSKY_TOKEN_URL: NOWHERE,
  SKYSAFE_ADSB_LOL_URL: NOWHERE,
  SKYSAFE_STANDING_DATA_URL: NOWHERE,
  SKYSAFE_OPEN_METEO_URL: NOWHERE,
  SKYSAFE_METAR_URL: NOWHERE,
  SKYSAFE_SIGMET_URL: NOWHERE,
  SKYSAFE_PIREP_URL: NOWHERE,
  SKYSAFE_FR24_URL: NOWHERE,
  AWS_ENDPOINT_URL: NOWHERE,
  AWS_ACCESS_KEY_ID: "test",
  AWS_SECRET_ACCESS_KEY: "test-secret",
  AWS_EC2_METADATA_DISABLED: "true",
};

export interface CliOptions {
  cwd?: string;
  env?: Record<string, string | undefined>;
  input?: string | Buffer;
}

export interface CliResult {
  code: number | null;
  stdout: string;
  stderr: string;
  bytes: Buffer;
}

/** The built CLI in a folder of its own, with a bare environment. Its lake is `./lake` unless `env` says otherwise. */
export function cli(defaults: CliOptions = {}) {
  const cwd = defaults.cwd ?? temporaryFolder();
  const home = temporaryFolder();

  function start(args: string[], options: CliOptions = {}) {
    const env = { TZ: process.env.TZ, HOME: home, ...SAFE_ENV, ...defaults.env, ...options.env };
    const child = spawn(process.execPath, [packagePath("bin/skysafe.js"), ...args], {
      cwd: options.cwd ?? cwd,
      env,
    });
    const [out, err]: Buffer[][] = [[], []];
    child.stdout.on("data", (chunk) => out.push(chunk));
    child.stderr.on("data", (chunk) => err.push(chunk));
    child.stdin.on("error", () => {}).end(options.input);
    const done = new Promise<CliResult>((resolve) =>
      child.on("close", (code) => {
        const bytes = Buffer.concat(out);
        resolve({ code, bytes, stdout: bytes.toString(), stderr: Buffer.concat(err).toString() });
      }),
    );
    return { child, done };
  }

  const run = (args: string[], options?: CliOptions) => start(args, options).done;

  /** Runs a command that must succeed. */
  async function ok(args: string[], options?: CliOptions) {
    const result = await run(args, options);
    if (result.code !== 0)
      throw new Error(`skysafe ${args.join(" ")} exited ${result.code}:\n${result.stderr}`);
    return result;
  }

  const sql = async (query: string, ...more: string[]) =>
    JSON.parse((await ok(["sql", "--json", query, ...more])).stdout);

  return { cwd, start, run, ok, sql };
}

export type Cli = ReturnType<typeof cli>;
