// Measures skysafe against its targets, beside the floor, a Polars job and a PySpark job, and prints a Markdown table.
import { execFileSync } from "node:child_process";
import { parseArgs } from "node:util";
import { archive } from "./cases/archive.js";
import { backfill, scale } from "./cases/backfill.js";
import { hour } from "./cases/hour.js";
import { movements } from "./cases/movements.js";
import { requests, sql } from "./cases/s3.js";
import { startup } from "./cases/start-up.js";
import { history, reach, tick } from "./cases/tick.js";
import { weather } from "./cases/weather.js";
import { openCache, ROOT } from "./support/cache.js";
import { Inputs } from "./support/inputs.js";
import { Lakes } from "./support/lakes.js";
import { describeMachine, markdown } from "./support/report.js";

const CASES = {
  startup,
  tick,
  hour,
  history,
  reach,
  backfill,
  scale,
  archive,
  weather,
  movements,
  requests,
  sql,
};

const SIZES = {
  full: { aircraft: 11_500, minutes: 60, snapshots: 105, days: 30, reach: 64, commits: 8640, traced: 850 },
  small: { aircraft: 300, minutes: 3, snapshots: 4, days: 1, reach: 2, commits: 100, traced: 5 },
};

const USAGE = `Usage: node bench/run.js [case…] [--runs n] [--no-spark] [--small] [--redo]

Cases: ${Object.keys(CASES).join(", ")} (default: all)

  --runs n    how often to run each contender (default: 1 to 15, by the length of the case)
  --no-spark  leave out the PySpark job
  --small     tiny inputs, to try the harness; the figures mean nothing
  --redo      make the inputs and lakes in .bench/ again, as after a change to how lakes are written`;

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    runs: { type: "string" },
    "no-spark": { type: "boolean" },
    small: { type: "boolean" },
    redo: { type: "boolean" },
    help: { type: "boolean" },
  },
});
const isWrong =
  positionals.some((name) => !Object.hasOwn(CASES, name)) || !/^[1-9]\d*$/.test(flags.runs ?? "1");
if (flags.help || isWrong) {
  console.error(USAGE);
  process.exit(isWrong ? 2 : 0);
}

execFileSync(process.execPath, ["scripts/build.js"], { cwd: ROOT, stdio: "inherit" });
const sizeName = flags.small ? "small" : "full";
const size = SIZES[sizeName];
const cache = openCache(`${sizeName}-${Inputs.recordings() ? "recorded" : "simulated"}`, flags);
const inputs = new Inputs(cache, size);
const bench = {
  size,
  cache,
  inputs,
  lakes: new Lakes(cache, inputs, size),
  withSpark: !flags["no-spark"],
  runs: (usual) => Number(flags.runs ?? usual),
};

const results = [];
for (const name of positionals.length > 0 ? positionals : Object.keys(CASES)) {
  console.error(`== ${name}`);
  try {
    results.push(await CASES[name](bench));
  } catch (error) {
    // One broken case must not cost the figures of the others.
    console.error(error);
    results.push({ rows: [], notes: [`The case "${name}" FAILED: ${error.message.split("\n")[0]}`] });
    process.exitCode = 1;
  }
}
cache.clearWork();

const notes = [
  describeMachine(),
  inputs.description,
  ...(flags.small ? ["These are the small sizes, to which the targets do not apply."] : []),
  ...results.flatMap((result) => result.notes ?? []),
];
console.log(markdown(results.flatMap((result) => result.rows)));
console.log([...new Set(notes)].map((note) => `\n- ${note}`).join(""));
