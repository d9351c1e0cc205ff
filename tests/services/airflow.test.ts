import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { packagePath } from "../../src/package-path.ts";
import { temporaryFolder } from "../support/temporary.ts";
import { installed } from "./support/installed.ts";
import { python, runProgram } from "./support/python.ts";

const SOURCES = [
  "ingest_flights",
  "ingest_metars",
  "ingest_pireps",
  "ingest_routes",
  "ingest_sigmets",
  "ingest_standing_data",
  "ingest_weather",
];
const airflowPython = installed("airflow", "bin", "python");
const env = {
  AIRFLOW_HOME: temporaryFolder(),
  AIRFLOW__CORE__DAGS_FOLDER: packagePath("deploy/airflow"),
  AIRFLOW__CORE__LOAD_EXAMPLES: "false",
};

async function probe(action: "describe" | "run", variables = {}) {
  const script = packagePath("tests/services/support/airflow_probe.py");
  const output = await runProgram(airflowPython, [script, action], { env: { ...env, ...variables } });
  return JSON.parse(String(output.match(/^\{"result".*/m))).result;
}

/** Runs the DAG on a script that notes each command and exits as told. */
async function runWithExitCodes(exitCodes: Record<string, number>) {
  const folder = temporaryFolder();
  const executable = join(folder, "sky safe");
  const cases = Object.entries(exitCodes).map(([command, code]) => `"${command}") exit ${code};;`);
  writeFileSync(executable, `#!/bin/sh\necho "$*" >> calls\ncase "$*" in ${cases.join(" ")} esac\n`, {
    mode: 0o755,
  });
  const run = await probe("run", {
    AIRFLOW_VAR_SKYSAFE_FOLDER: folder,
    AIRFLOW_VAR_SKYSAFE_EXECUTABLE: executable,
  });
  return { ...run, calls: readFileSync(join(folder, "calls"), "utf8").trim().split("\n") };
}

beforeAll(async () => {
  await runProgram(airflowPython, ["-m", "airflow", "db", "migrate"], { env });
});

test("Airflow loads the DAG: sources side by side, then the layers, one run at a time", async () => {
  expect(await probe("describe")).toEqual({
    catchup: false,
    max_active_runs: 1,
    upstream: {
      ...Object.fromEntries(SOURCES.map((source) => [source, []])),
      format: SOURCES,
      enrich: ["format"],
      publish: ["enrich"],
      upkeep: ["publish"],
      sources_ok: SOURCES,
    },
  });
});

test("a spent quota is a skip, and the run succeeds", async () => {
  const { state, tasks, calls } = await runWithExitCodes({ "ingest flights": 75 });
  expect(state).toBe("success");
  expect(tasks).toMatchObject({ ingest_flights: "skipped", ingest_weather: "success", publish: "success" });
  expect(calls.slice(SOURCES.length)).toEqual(["format", "enrich", "publish", "run --offline"]);
});

test("a failed source is tried once more and fails the run, but the layers still run", async () => {
  const { state, tasks, calls } = await runWithExitCodes({ "ingest weather": 1 });
  expect(state).toBe("failed");
  expect(tasks).toMatchObject({ ingest_weather: "failed", ingest_flights: "success", publish: "success" });
  expect(calls.filter((call: string) => call === "ingest weather")).toHaveLength(2);
  expect(calls.slice(SOURCES.length + 1)).toEqual(["format", "enrich", "publish", "run --offline"]);
});

test("the DAG's types check against Airflow's", async () => {
  const options = ["--strict", "--python-executable", airflowPython, "--cache-dir", temporaryFolder()];
  expect(await python(["-m", "mypy", ...options, packagePath("deploy/airflow/skysafe_dag.py")])).toContain(
    "Success",
  );
});
