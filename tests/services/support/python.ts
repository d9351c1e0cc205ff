import { execFile } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { installed } from "./installed.ts";

interface RunOptions {
  /** Added to this process's environment. */
  env?: Record<string, string | undefined>;
  cwd?: string;
  /** Written to the program's standard input. */
  input?: string;
}

/** Runs a program and gives its standard output. A failure throws, with all that it printed. */
export async function runProgram(program: string, args: string[], options: RunOptions = {}): Promise<string> {
  const env = { ...process.env, PYTHONPYCACHEPREFIX: installed("python", "bytecode"), ...options.env };
  const running = promisify(execFile)(program, args, { env, cwd: options.cwd, maxBuffer: 1 << 29 });
  // A program that ends without reading its input is judged by its exit code.
  running.child.stdin?.on("error", () => {}).end(options.input);
  try {
    return (await running).stdout;
  } catch (error) {
    throw new Error(`${(error as Error).message}\n${(error as { stdout?: string }).stdout ?? ""}`);
  }
}

/**
 * Runs the Python that has deltalake, Polars, pyarrow, scikit-learn, shapely, pyspark, ruff and mypy:
 * `python([script, argument])`, `python(["-c", code])` or `python(["-m", "ruff", "check", file])`.
 */
export function python(args: string[], options?: RunOptions): Promise<string> {
  return runProgram(pythonPath(), args, options);
}

export function pythonPath(): string {
  return installed("python", "bin", "python");
}

function sitePackage(...path: string[]): string {
  const [version] = readdirSync(installed("python", "lib"));
  return installed("python", "lib", String(version), "site-packages", ...path);
}

/** One of DuckDB's extensions, for `LOAD`. */
export function extensionPath(name: "httpfs" | "delta"): string {
  const folder = sitePackage(`duckdb_extension_${name}`, "extensions");
  return join(folder, String(readdirSync(folder)[0]), `${name}.duckdb_extension`);
}

export function httpfsPath(): string {
  return extensionPath("httpfs");
}

/** `SPARK_HOME`: its `bin` holds `spark-class` and `spark-submit`. */
export function sparkHome(): string {
  return sitePackage("pyspark");
}

/** The jars that let Spark read Delta tables, for `spark.jars`. */
export function deltaJars(): string[] {
  const jars = readdirSync(installed("delta")).filter((name) => /^delta-.*\.jar$/.test(name));
  return jars.map((name) => installed("delta", name));
}
