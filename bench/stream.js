// Measures `skysafe stream` against a real broker on this machine: warm micro-batches, then a sustained rate.
// Usage: node bench/stream.js [--only batch|rate] [--minutes 10] [--rate 10000] [--aircraft 10000] [--step 10]
//   [--sigmets] [--publish]
// It needs Java 17 and Maven. The broker and the simulator share the machine's cores with the stream.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { availableParallelism, cpus } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath, pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { build } from "esbuild";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const START = Date.UTC(2026, 1, 9, 12) / 1000;
const LOOK_BACK_SECONDS = 1800;
const TARGET_MS = 500;
const BATCH = { aircraft: 3000, step: 10, warmUp: 6, measured: 360 };

const { values: flags } = parseArgs({
  options: {
    only: { type: "string" },
    minutes: { type: "string", default: "10" },
    rate: { type: "string", default: "10000" },
    aircraft: { type: "string", default: "10000" },
    step: { type: "string", default: "10" },
    sigmets: { type: "boolean", default: false },
    publish: { type: "boolean", default: false },
  },
});

/** The tests' broker. Their clean-up hooks are collected in `endings`. */
async function loadHarness() {
  const outfile = join(ROOT, "dist/bench-harness.js");
  const contents = `export * from "./tests/services/support/kafka.ts";
    export * from "./tests/support/temporary.ts";
    export { endings } from "vitest";`;
  const hooks = "export const endings = []; export const afterAll = (hook) => endings.unshift(hook);";
  const withoutVitest = {
    name: "without-vitest",
    setup(bundler) {
      bundler.onResolve({ filter: /^vitest$/ }, ({ path }) => ({ path, namespace: "hooks" }));
      bundler.onLoad({ filter: /./, namespace: "hooks" }, () => ({ contents: hooks }));
    },
  };
  const options = { bundle: true, format: "esm", platform: "node", plugins: [withoutVitest] };
  await build({ ...options, stdin: { contents, resolveDir: ROOT }, outfile });
  return import(pathToFileURL(outfile).href);
}

const children = new Set();

/** Commands on a new lake with topics of its own. No setting comes from the caller's environment. */
async function newLake(name, settings) {
  const cwd = harness.temporaryFolder();
  const env = { ...kafka.env, SKYSAFE_KAFKA_PUBLISH: String(flags.publish), ...settings };
  for (const role of ["FLIGHTS", "SENSORS", "PROCESSED", "AGGREGATED", "INVALID"]) {
    env[`SKYSAFE_KAFKA_${role}_TOPIC`] = `${name}-${role.toLowerCase()}`;
  }
  const start = (args) => {
    const command = [join(ROOT, "bin/skysafe.js"), ...args.split(" ")];
    const child = spawn(process.execPath, command, { cwd, env, stdio: ["ignore", "pipe", "inherit"] });
    children.add(child);
    const done = once(child, "exit").then(([code]) => {
      if (code !== 0) throw new Error(`skysafe ${args} ended with ${code}`);
    });
    return { child, done };
  };
  const run = (args) => start(`${args} --quiet`).done;
  await run("init --kafka");
  /** Gives the rules a full look-back from the first batch on, with weather and any SIGMETs for the whole period. */
  const prepare = async (world, step, seconds) => {
    for (const [kind, duration] of [
      ["flights", LOOK_BACK_SECONDS],
      ["weather", LOOK_BACK_SECONDS + seconds],
      ...(flags.sigmets ? [["sigmets", LOOK_BACK_SECONDS + seconds]] : []),
    ]) {
      const period = `--start ${START - LOOK_BACK_SECONDS} --duration ${duration}s --step ${step}s`;
      await run(`simulate ${kind} ${world} ${period} --output ${kind}.jsonl`);
      await run(`ingest ${kind} ${kind}.jsonl`);
    }
    await run("run --offline");
  };
  const megabytes = () => Number.parseInt(execFileSync("du", ["-sm", cwd]), 10);
  return { start, run, prepare, megabytes };
}

async function* reports({ child, done }) {
  for await (const line of createInterface({ input: child.stdout })) {
    const report = JSON.parse(line);
    if (report.errors.length > 0) throw new Error(report.errors.join("\n"));
    yield { ...report, ...report.topics[0] };
  }
  await done;
}

/** Resident megabytes, and the seconds of CPU used so far. */
function usageOf({ pid }) {
  const [kilobytes, time] = String(execFileSync("ps", ["-o", "rss=", "-o", "time=", "-p", String(pid)]))
    .trim()
    .split(/\s+/);
  const cpu = time.split(":").reduce((seconds, part) => seconds * 60 + Number(part), 0);
  return { memory: Math.round(kilobytes / 1024), cpu: Math.round(cpu) };
}

const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor(values.length * share)];
const median = (values) => quantile(values, 0.5);
const row = (...cells) => console.log(cells.map((cell) => String(cell).padStart(12)).join(""));

async function warmBatches() {
  const { aircraft, step, warmUp, measured } = BATCH;
  console.log(
    `\nWarm micro-batches: each is one snapshot of ${aircraft} aircraft, ${step} s after the last, a message`,
  );
  console.log(
    `an aircraft, on top of 30 minutes of the same (${(aircraft * LOOK_BACK_SECONDS) / step} rows).`,
  );
  // With one partition, a batch is exactly one snapshot.
  const lake = await newLake("batch", {
    SKYSAFE_KAFKA_PARTITIONS: "1",
    SKYSAFE_STREAM_MAX_MESSAGES: String(aircraft),
  });
  const [world, seconds] = [`--region world --aircraft ${aircraft}`, (warmUp + measured) * step];
  await lake.prepare(world, step, seconds);
  await lake.run(
    `simulate flights ${world} --start ${START} --duration ${seconds}s --step ${step}s --to kafka`,
  );
  const [batches, sizeBefore] = [[], lake.megabytes()];
  for await (const report of reports(lake.start("stream --once --json --quiet"))) batches.push(report);
  const warm = batches.slice(warmUp);
  const times = warm.map(({ milliseconds }) => milliseconds);
  console.log(
    `From fetched to the last layer, in ms, for an hour of data after ${warmUp} batches to warm up:`,
  );
  row("from minute", "median", "9 in 10", "slowest");
  const summarise = (label, some) => row(label, median(some), quantile(some, 0.9), Math.max(...some));
  for (let at = 0; at < measured; at += measured / 6)
    summarise((at * step) / 60, times.slice(at, at + measured / 6));
  summarise("all", times);
  console.log(
    `${times.filter((time) => time < TARGET_MS).length} of ${times.length} took less than ${TARGET_MS} ms.`,
  );
  const perMinute = 60 / step;
  const byPlace = Array.from({ length: perMinute }, (_, place) =>
    median(times.filter((_, at) => (warmUp + at) % perMinute === place)),
  );
  console.log(`Median of a minute's first batch, its second, and so on: ${byPlace.join(" ")} ms.`);
  console.log(`The lake grew by ${lake.megabytes() - sizeBefore} MB, replaced files included.`);
  console.log("Median of each step (some overlap):");
  const steps = warm.flatMap((batch) => batch.steps);
  for (const table of new Set(steps.map((each) => each.table))) {
    const spent = steps.filter((each) => each.table === table).map(({ milliseconds }) => milliseconds);
    console.log(`  ${table.padEnd(28)}${String(median(spent)).padStart(6)} ms`);
  }
}

async function sustainedRate() {
  const [minutes, rate, aircraft, step] = [flags.minutes, flags.rate, flags.aircraft, flags.step].map(Number);
  const seconds = Math.ceil((minutes * 60 * rate) / aircraft) * step;
  console.log(
    `\nSustained: ${rate} messages a second for ${minutes} min, each one position. ${aircraft} aircraft report`,
  );
  console.log(
    `every ${step} s of data time, which runs at ${(rate * step) / aircraft} times the clock. A minute of data holds`,
  );
  console.log(
    `${(aircraft * 60) / step} rows, and the look-back, full from the start, ${(aircraft * LOOK_BACK_SECONDS) / step}.`,
  );
  const lake = await newLake("rate", {});
  const world = `--region world --aircraft ${aircraft}`;
  await lake.prepare(world, step, seconds);

  const stream = lake.start("stream --json --quiet");
  const period = `--start ${START} --duration ${seconds}s --step ${step}s`;
  const [total, started] = [(seconds / step) * aircraft, performance.now()];
  const elapsed = () => Math.round((performance.now() - started) / 1000);
  const sending = lake.run(`simulate flights ${world} ${period} --to kafka --rate ${rate}`).then(elapsed);
  const samples = [];
  let stored = 0;
  row("seconds", "messages", "batch ms", "lag", "memory MB", "CPU s");
  for await (const { messages, milliseconds, lag } of reports(stream)) {
    if (messages === 0 || stored === total) continue;
    const { memory, cpu } = usageOf(stream.child);
    row(elapsed(), messages, milliseconds, lag, memory, cpu);
    samples.push({ at: elapsed(), lag, memory });
    stored += messages;
    if (stored === total) stream.child.kill("SIGTERM");
  }
  const sentIn = await sending;
  console.log(
    `${total} messages: sent in ${sentIn} s, and through every layer after ${samples.at(-1).at} s.`,
  );
  const loaded = samples.filter(({ at }) => at <= sentIn);
  if (loaded.length < 3) return console.log("Too few batches ended while it was sending to show a trend.");
  const third = Math.ceil(loaded.length / 3);
  for (const field of ["lag", "memory"]) {
    const values = loaded.map((sample) => sample[field]);
    const [first, last] = [median(values.slice(0, third)), median(values.slice(-third))];
    console.log(
      `Median ${field} in the first third ${first}, in the last third ${last}; highest ${Math.max(...values)}.`,
    );
  }
}

execFileSync("bash", [join(ROOT, "scripts/install-services.sh"), "kafka"], { stdio: "inherit" });
execFileSync(process.execPath, [join(ROOT, "scripts/build.js")], { stdio: "inherit" });
const harness = await loadHarness();
const kafka = await harness.startKafka();
console.log(`${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.version}.`);
console.log(
  `SIGMETs are ${flags.sigmets ? "on" : "off"}; publishing to Kafka is ${flags.publish ? "on" : "off"}.`,
);
try {
  if (flags.only !== "rate") await warmBatches();
  if (flags.only !== "batch") await sustainedRate();
} finally {
  for (const child of children) child.kill("SIGKILL");
  await kafka.stop();
  for (const end of harness.endings) await end();
  await harness.cleanUp();
}
