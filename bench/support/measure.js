import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { BENCH_FOLDER, ROOT } from "./cache.js";

const GNU_TIME = "/usr/bin/time";
const hasGnuTime = spawnSync(GNU_TIME, ["-f", "%M", "true"]).status === 0;

/** Nothing listens here, so no real service is ever contacted. */
const NOWHERE = "http://127.0.0.1:9";

/** The user's own settings stay out. */
const BARE_ENV = {
  PATH: process.env.PATH,
  JAVA_HOME: process.env.JAVA_HOME,
  HOME: BENCH_FOLDER,
  SKYSAFE_OPENSKY_URL: NOWHERE,
  SKYSAFE_OPENSKY_TOKEN_URL: NOWHERE,
  SKYSAFE_ADSB_LOL_URL: NOWHERE,
  SKYSAFE_STANDING_DATA_URL: NOWHERE,
  SKYSAFE_OPEN_METEO_URL: NOWHERE,
  SKYSAFE_METAR_URL: NOWHERE,
  SKYSAFE_PIREP_URL: NOWHERE,
  SKYSAFE_SIGMET_URL: NOWHERE,
  SKYSAFE_FR24_URL: NOWHERE,
  AWS_ENDPOINT_URL: NOWHERE,
  AWS_EC2_METADATA_DISABLED: "true",
};

/** Runs a program that must succeed. `cpu` seconds, and the `megabytes` of its largest process, need GNU time. */
export async function measure(command, env = {}) {
  const peakFile = join(BENCH_FOLDER, `peak-${process.pid}`);
  const [program, ...args] = hasGnuTime ? [GNU_TIME, "-f", "%M %U %S", "-o", peakFile, ...command] : command;
  const started = performance.now();
  const child = spawn(program, args, {
    cwd: BENCH_FOLDER,
    env: { ...BARE_ENV, ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const [stdout, stderr, [code]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, "close"),
  ]);
  const seconds = (performance.now() - started) / 1000;
  const [kilobytes, user, system] = hasGnuTime ? readFileSync(peakFile, "utf8").split(" ").map(Number) : [];
  rmSync(peakFile, { force: true });
  if (code !== 0) throw new Error(`${command.join(" ")} exited with ${code}:\n${stderr.slice(-3000)}`);
  return { seconds, cpu: user + system, megabytes: (kilobytes * 1024) / 1e6, stdout };
}

/** With `now`, in epoch seconds, its clock starts at that time. */
export function skysafe(args, env, now) {
  const clock = now ? ["--import", new URL("clock.js", import.meta.url).href] : [];
  const command = [process.execPath, ...clock, join(ROOT, "bin/skysafe.js"), ...args];
  return measure(command, { ...env, BENCH_NOW: now && String(now * 1000) });
}

export async function query(lake, sql, env) {
  return JSON.parse((await skysafe(["sql", "--json", "--lake", lake, sql], env)).stdout);
}

export function floor() {
  return measure([process.execPath, join(ROOT, "bench/floor.js")]);
}

/** Several commands, one after the other, as one measurement. */
export function total(parts) {
  return {
    seconds: parts.reduce((sum, part) => sum + part.seconds, 0),
    cpu: parts.reduce((sum, part) => sum + part.cpu, 0),
    megabytes: Math.max(...parts.map((part) => part.megabytes)),
  };
}

/**
 * Runs the contenders in turn, round after round, so that a slow spell of the machine falls on them all.
 * Gives each one's median time and highest peak. A contender that is `false` is left out.
 */
export async function race(rounds, contenders) {
  const entries = Object.entries(contenders).filter(([, contender]) => contender);
  const samples = Object.fromEntries(entries.map(([name]) => [name, []]));
  for (let round = 1; round <= rounds; round++) {
    for (const [name, contender] of entries) samples[name].push(await contender());
    const times = entries.map(([name]) => `${name} ${samples[name].at(-1).seconds.toFixed(3)} s`);
    console.error(`${round}/${rounds}: ${times.join(", ")}`);
  }
  return Object.fromEntries(entries.map(([name]) => [name, summarise(samples[name])]));
}

/** The median times and the highest peak of some runs. */
export function summarise(runs) {
  const [seconds, cpu] = ["seconds", "cpu"].map((field) => median(runs.map((run) => run[field])));
  return { ...total(runs), seconds, cpu, runs: runs.length };
}

function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
