import { spawn } from "node:child_process";
import { appendFileSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { gzipSync } from "node:zlib";
import tar from "tar-stream";
import { ROOT, remove } from "./cache.js";
import { DAY, iso, START } from "./inputs.js";

export const MIDNIGHT = START - (START % DAY);
/** adsb.lol cuts at 2 GB. Smaller parts make a small day have several too. */
const PART_BYTES = 20_000_000;
/** About one point in four has the aircraft's details. */
const DETAILS_EVERY = 4;
const SNAPSHOTS_HELD = 120;

/** A folder with a simulated day as adsb.lol publishes one: a tar in parts, with a gzipped trace for each aircraft. */
export function historyDay(cache, aircraft) {
  return cache.folder(`history-${aircraft}`, async (folder) => {
    const points = join(folder, "points");
    mkdirSync(points);
    await writePoints(points, aircraft);
    const pack = tar.pack();
    pack.entry({ name: "./README.txt" }, "A simulated day.");
    pack.entry({ name: "./heatmap/00.bin.ttf" }, Buffer.alloc(4096, 1));
    for (const icao of readdirSync(points)) {
      const trace = readFileSync(join(points, icao), "utf8").slice(0, -1);
      const text = `{"icao":"${icao}","t":"A320","dbFlags":0,"timestamp":${MIDNIGHT},"trace":[${trace}]}`;
      pack.entry({ name: `./traces/${icao.slice(-2)}/trace_full_${icao}.json` }, gzipSync(text));
    }
    pack.finalize();
    remove(points);
    let written = 0;
    for await (let chunk of pack) {
      while (chunk.length > 0) {
        const part = Math.floor(written / PART_BYTES);
        const piece = chunk.subarray(0, (part + 1) * PART_BYTES - written);
        appendFileSync(
          join(folder, `day.tar.${String.fromCharCode(97 + Math.floor(part / 26), 97 + (part % 26))}`),
          piece,
        );
        written += piece.length;
        chunk = chunk.subarray(piece.length);
      }
    }
  });
}

/** A file for each address, with its points as JSON, each followed by a comma. */
async function writePoints(folder, aircraft) {
  const flags = [
    "--region",
    "world",
    "--aircraft",
    aircraft,
    "--start",
    iso(MIDNIGHT),
    "--duration",
    "24h",
    "--step",
    "1m",
  ];
  const command = [join(ROOT, "bin/skysafe.js"), "simulate", "flights", ...flags.map(String)];
  const { stdout } = spawn(process.execPath, command, {
    cwd: folder,
    env: {},
    stdio: ["ignore", "pipe", "inherit"],
  });
  const held = new Map();
  const flush = () => {
    for (const [icao, text] of held) appendFileSync(join(folder, icao), text);
    held.clear();
  };
  let snapshots = 0;
  for await (const line of createInterface({ input: stdout })) {
    const { time, states } = JSON.parse(line);
    for (const [index, state] of states.entries()) {
      // A trace has only new positions, each at its own time.
      if (state[3] !== time) continue;
      const point = pointOf(
        state,
        time - MIDNIGHT + (index % 100) / 100,
        (snapshots + index) % DETAILS_EVERY === 0,
      );
      held.set(state[0], `${held.get(state[0]) ?? ""}${JSON.stringify(point)},`);
    }
    if (++snapshots % SNAPSHOTS_HELD === 0) flush();
  }
  flush();
}

function pointOf(state, seconds, hasDetails) {
  const [, flight, , , , lon, lat, altitude, onGround, velocity, track, rate, , geometric, squawk] = state;
  const scaled = (value, factor) => (value === null ? null : Math.round(value * factor));
  const [alt_geom, baro_rate] = [scaled(geometric, 1 / 0.3048), scaled(rate, 1 / 0.00508)];
  // biome-ignore format: as readsb writes them
  const details = { type: "adsb_icao", flight, alt_geom, track, baro_rate, squawk, emergency: "none", category: "A3",
    nav_qnh: 1013.6, nav_altitude_mcp: 35_008, nic: 8, rc: 186, version: 2, nic_baro: 1, nac_p: 9, nac_v: 1, sil: 3,
    sil_type: "perhour", gva: 2, sda: 2, alert: 0, spi: 0 };
  const [height, knots] = [
    onGround ? "ground" : scaled(altitude, 1 / 0.3048),
    scaled(velocity, 19.4384) / 10,
  ];
  // biome-ignore format: one point
  return [seconds, lat, lon, height, knots, track, 0, baro_rate, hasDetails ? details : null, "adsb_icao", alt_geom, null, null, null];
}
