// Takes a large CSV file of positions through `ingest` and `format`, and prints the peak memory of each.
// Usage: node bench/large-csv.js [megabytes]    (2000 by default; needs twice that much temporary space)
import { spawnSync } from "node:child_process";
import { closeSync, mkdtempSync, openSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const CLI = fileURLToPath(new URL("../bin/skysafe.js", import.meta.url));
const MEMORY_LIMIT_MB = 1500;
const AIRCRAFT = 10_000;
const START = Date.UTC(2026, 1, 9) / 1000;
const STEP_SECONDS = 10;
const HEADER =
  "time,icao24,lat,lon,velocity,heading,vertrate,callsign,onground,alert,spi,squawk,baroaltitude,geoaltitude,lastposupdate,lastcontact\n";
/** Loaded before the CLI: writes the process's peak resident size, in kB, to descriptor 3. */
const REPORT_PEAK = `data:text/javascript,${encodeURIComponent(`
  import { writeSync } from "node:fs";
  import { isMainThread } from "node:worker_threads";
  if (isMainThread) process.on("exit", () => writeSync(3, String(process.resourceUsage().maxRSS)));
`)}`;

/** One row in the layout of OpenSky's historical dumps, which have a row for each aircraft every 10 s. */
function row(aircraft, step) {
  const time = START + step * STEP_SECONDS;
  const angle = aircraft + step / 500;
  const altitude = 6000 + 5000 * Math.sin(angle * 3);
  const cells = [
    time,
    (0x3c0000 + aircraft).toString(16),
    (10 + (aircraft % 50) + 2 * Math.sin(angle)).toFixed(12),
    (-170 + (aircraft % 340) + 2 * Math.cos(angle)).toFixed(12),
    (200 + 40 * Math.sin(angle * 2)).toFixed(10),
    ((angle * 57) % 360).toFixed(10),
    (8 * Math.cos(angle * 3)).toFixed(5),
    `BEN${aircraft}`.padEnd(8),
    "False,False,False",
    (aircraft % 3500).toString(8).padStart(4, "0"),
    altitude.toFixed(2),
    (altitude + 60).toFixed(2),
    (time - (aircraft % 997) / 500).toFixed(3),
    (time - (aircraft % 997) / 1000).toFixed(3),
  ];
  return `${cells.join(",")}\n`;
}

function generate(path, bytes) {
  const file = openSync(path, "w");
  let written = writeSync(file, HEADER);
  let step = 0;
  for (; written < bytes; step++) {
    written += writeSync(
      file,
      Array.from({ length: AIRCRAFT }, (_, aircraft) => row(aircraft, step)).join(""),
    );
  }
  closeSync(file);
  return { written, rows: step * AIRCRAFT };
}

function run(lake, ...words) {
  const started = performance.now();
  const { status, output } = spawnSync(
    process.execPath,
    ["--import", REPORT_PEAK, CLI, ...words, "--lake", lake, "--quiet"],
    {
      stdio: ["ignore", "pipe", "inherit", "pipe"],
      encoding: "utf8",
    },
  );
  if (status !== 0) throw new Error(`skysafe ${words[0]} ended with status ${status}.`);
  return {
    stdout: output[1],
    seconds: (performance.now() - started) / 1000,
    peakMb: (Number(output[3]) * 1024) / 1e6,
  };
}

const megabytes = Number(process.argv[2] ?? 2000);
if (!(megabytes > 0)) throw new Error("Give the size in megabytes, such as 200.");
const folder = mkdtempSync(join(tmpdir(), "skysafe-bench-"));
try {
  const [file, lake] = [join(folder, "positions.csv"), join(folder, "lake")];
  const { written, rows } = generate(file, megabytes * 1e6);
  console.log(`${Math.round(written / 1e6)} MB, ${rows} rows`);
  for (const words of [["ingest", "flights", file], ["format"]]) {
    const { seconds, peakMb } = run(lake, ...words);
    console.log(
      `${words[0].padEnd(6)} ${seconds.toFixed(1)} s, ${Math.round(rows / seconds)} rows/s, peak memory ${Math.round(peakMb)} MB`,
    );
    if (!(peakMb < MEMORY_LIMIT_MB)) process.exitCode = 1;
  }
  const [{ total }] = JSON.parse(
    run(lake, "sql", "select count(*) as total from formatted.flights", "--format", "json").stdout,
  );
  if (total !== rows) throw new Error(`formatted.flights has ${total} rows, not ${rows}.`);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
