// Writes a lake's dashboard, and measures in headless Chromium its weight, its load and a pan.
// With --replay it writes the last hour instead, and measures playing it.
// Usage: node bench/dashboard.js [--replay] [flight files or folders…]    (by default 11,500 simulated aircraft)
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { chromium } from "playwright-core";

const CLI = fileURLToPath(new URL("../bin/skysafe.js", import.meta.url));
const LOADS = 5;
const FRAMES = 180;
const QUIET_BROWSER = "gpu quic background-networking component-update sync"
  .split(" ")
  .map((name) => `--disable-${name}`);

const { values: flags, positionals } = parseArgs({
  options: { replay: { type: "boolean" } },
  allowPositionals: true,
});
const folder = mkdtempSync(join(tmpdir(), "skysafe-bench-"));
const skysafe = (...args) =>
  execFileSync(process.execPath, [CLI, ...args, "--lake", join(folder, "lake")], {
    stdio: ["ignore", "pipe", "inherit"],
  });
const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))];

function simulated(kind, ...flags) {
  const path = join(folder, `${kind}.jsonl`);
  skysafe("simulate", kind, "--region", "world", "--output", path, "--quiet", ...flags);
  return path;
}

/** The flights, under simulated weather and SIGMETs so that every layer is drawn. */
function fillLake(paths) {
  skysafe(
    "ingest",
    "flights",
    ...(paths.length > 0 ? paths : [simulated("flights", "--aircraft", "11500", "--duration", "30m")]),
  );
  skysafe("format", "--quiet");
  const [{ start }] = JSON.parse(
    skysafe(
      "sql",
      "--json",
      "select date_trunc('hour', max(observation_time)) as start from formatted.flights",
    ),
  );
  for (const kind of ["weather", "sigmets"]) skysafe("ingest", kind, simulated(kind, "--start", start));
  skysafe("run", "--offline", "--quiet");
}

/** Runs in the page: the time from navigation until the map and the charts are on the screen. */
async function untilUsable() {
  const frame = () => new Promise(requestAnimationFrame);
  while (!document.querySelector(".plot svg") || !document.querySelector(".scale").textContent) await frame();
  await frame();
  await frame();
  return performance.now();
}

/** Runs in the page: drags the map 4 pixels a frame, and gives the time that each frame took. */
async function pan(frames) {
  const send = (type, step) =>
    document
      .querySelector("#map")
      .dispatchEvent(
        new MouseEvent(type, { bubbles: true, view: window, clientX: 200 + 4 * step, clientY: 400 }),
      );
  const times = [await new Promise(requestAnimationFrame)];
  send("mousedown", 0);
  for (let step = 1; step <= frames; step++) {
    send("mousemove", step);
    times.push(await new Promise(requestAnimationFrame));
  }
  send("mouseup", frames);
  return times.slice(1).map((time, index) => time - times[index]);
}

/** Runs in the page: plays the replay, and gives the time that each frame took. */
async function play(frames) {
  document.querySelector(".play").click();
  const times = [];
  while (times.length <= frames) times.push(await new Promise(requestAnimationFrame));
  return times.slice(1).map((time, index) => time - times[index]);
}

function lastHour() {
  const query = "select max(observation_time) - interval 1 hour as start from formatted.flights";
  return ["--from", JSON.parse(skysafe("sql", "--json", query))[0].start];
}

const executablePath = process.env.PATH.split(delimiter)
  .flatMap((each) => [join(each, "chromium"), join(each, "chromium-browser")])
  .find(existsSync);
let browser;
try {
  fillLake(positionals);
  const period = flags.replay ? lastHour() : [];
  const started = performance.now();
  const { url, aircraft, bytes } = JSON.parse(
    skysafe("dashboard", ...period, "--json", "--output", join(folder, "page.html")),
  );
  console.log(
    `${aircraft} aircraft: ${(bytes / 1e6).toFixed(2)} MB, written in ${Math.round(performance.now() - started)} ms`,
  );

  browser = await chromium.launch({ executablePath, args: QUIET_BROWSER });
  const [loads, frames] = [[], []];
  for (let load = 0; load < LOADS; load++) {
    const page = await browser.newPage({ viewport: { width: 1920, height: 1080 } });
    await page.goto(url);
    loads.push(await page.evaluate(untilUsable));
    frames.push(...(await page.evaluate(flags.replay ? play : pan, FRAMES)));
    await page.close();
  }
  const ms = (values, share) => `${Math.round(quantile(values, share))} ms`;
  console.log(`usable after: median ${ms(loads, 0.5)}, worst ${ms(loads, 1)} of ${LOADS} loads`);
  console.log(
    `frames of a ${flags.replay ? "replay" : "pan"}: median ${ms(frames, 0.5)}, 95th percentile ${ms(frames, 0.95)}, worst ${ms(frames, 1)}`,
  );
} finally {
  await browser?.close();
  rmSync(folder, { recursive: true, force: true });
}
