import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { ROOT } from "./cache.js";
import { skysafe } from "./measure.js";

// Times are epoch seconds here, as in OpenSky's replies.
export const MINUTE = 60;
export const HOUR = 3600;
export const DAY = 24 * HOUR;
/** The hour at whose end the ticks run, and at whose start the backfills begin. */
export const START = Date.UTC(2026, 1, 9, 18) / 1000;

/** LFPG, LFBO, LFLL, LFML, LFRS and LFQQ: the default weather points. */
const DEFAULT_POINTS = [
  [49.01, 2.55],
  [43.63, 1.36],
  [45.73, 5.09],
  [43.44, 5.21],
  [47.15, -1.61],
  [50.57, 3.1],
];
const METRES_PER_DEGREE = 111_195;
const THIN_AIRCRAFT = 100;
const STATIONS = 5000;
/** From an observation until its report can be fetched. */
const REPORT_DELAY = 3 * MINUTE;
const SKIES = ["CAVOK", "9999 FEW030", "9999 BKN020", "6000 -RA OVC012", "9999 SCT040", "2000 BR OVC004"];

export const iso = (time) => new Date(time * 1000).toISOString();

/** The files that the benchmark feeds to skysafe and to its rivals. */
export class Inputs {
  #hour;
  #addresses;

  constructor(cache, size) {
    this.cache = cache;
    this.size = size;
  }

  static recordings(name = "opensky/world-evening") {
    const root = process.env.SKYSAFE_TEST_RECORDINGS ?? join(ROOT, "../shared/data");
    const path = resolve(root, name);
    return existsSync(path) ? path : undefined;
  }

  get description() {
    const flights = Inputs.recordings()
      ? "Flights are real: an hour of OpenSky world snapshots. Where more are needed, they are moved in time, and each aircraft along its track."
      : "Flights are SIMULATED: no recorded OpenSky snapshots were found (SKYSAFE_TEST_RECORDINGS).";
    return `${flights} Weather, METARs, SIGMETs and routes are simulated.`;
  }

  /** An hour of world snapshots, some minutes apart, and the first one after it. */
  hour() {
    this.#hour ??= this.#readHour().then((snapshots) =>
      snapshots.map(({ time, states }) => ({
        time,
        states: this.size.aircraft < 10_000 ? states.slice(0, this.size.aircraft) : states,
      })),
    );
    return this.#hour;
  }

  /** A snapshot for any time, from the one before the same minute of that hour. Each later hour has other addresses. */
  async snapshotAt(time, aircraft) {
    const hour = await this.hour();
    const inHour = START + (time % HOUR);
    const source = hour.findLast((snapshot) => snapshot.time <= inHour) ?? hour[0];
    const hours = Math.floor(Math.max(0, time - START) / HOUR);
    this.#addresses ??= new Set(hour.flatMap(({ states }) => states.map(([address]) => address)));
    const states = source.states
      // A few would pass their address on to another aircraft, as if they had jumped to it.
      .filter(([address]) => !this.#addresses.has(otherAddress(address, 1)))
      .slice(0, aircraft)
      .map((state) => flown(state, inHour - source.time).with(0, otherAddress(state[0], hours)));
    return shifted({ time: source.time, states }, time - source.time);
  }

  /** The latest report of each station. They stand where aircraft are, and each reports hourly, at its own minute. */
  async metarsAt(time) {
    const [{ states }] = await this.hour();
    const placed = states.filter((state) => state[6] !== null);
    return spread(placed, Math.min(STATIONS, placed.length)).map(([, , , , , lon, lat], index) => {
      const obsTime = time - REPORT_DELAY - ((time - REPORT_DELAY + index * MINUTE) % HOUR);
      const icaoId = `Z${(36 ** 2 + index).toString(36).toUpperCase()}`;
      const [, day, hour, minute] = /(\d\d)T(\d\d):(\d\d)/.exec(iso(obsTime));
      const sky = SKIES[(index + Number(hour)) % SKIES.length];
      const rawOb = `METAR ${icaoId} ${day}${hour}${minute}Z 270${10 + (index % 20)}KT ${sky} 08/05 Q1013`;
      return { icaoId, obsTime, rawOb, lat, lon, elev: index % 500 };
    });
  }

  /** A folder of snapshots a minute apart, from START. */
  minutes(snapshots) {
    return this.cache.folder(`flights-${snapshots}`, async (folder) => {
      for (let index = 0; index < snapshots; index++)
        writeSnapshot(folder, await this.snapshotAt(START + index * MINUTE + 30));
    });
  }

  /**
   * A folder of snapshots as they were recorded: gzipped, at uneven steps, and with every value as it came. The hour
   * is repeated from START under other addresses, so that no track jumps back. Also gives the time that they end.
   */
  async recorded(snapshots) {
    const hour = (await this.hour()).filter(({ time }) => time < START + HOUR);
    const flights = await this.cache.folder(`recorded-${snapshots}`, async (folder) => {
      for (let index = 0; index < snapshots; index++) {
        const hours = Math.floor(index / hour.length);
        const { time, states } = shifted(hour[index % hour.length], hours * HOUR);
        const renamed = states.map((state) => state.with(0, otherAddress(state[0], hours)));
        writeFileSync(
          join(folder, `${time}-${index}.json.gz`),
          gzipSync(JSON.stringify({ time, states: renamed })),
        );
      }
    });
    return { flights, end: START + Math.ceil(snapshots / hour.length) * HOUR };
  }

  /** For each hour of the days before START's, a file of two snapshots of a few aircraft. */
  thinDays(days) {
    return this.cache.folder(`thin-${days}`, async (folder) => {
      for (let hour = START - days * DAY; hour < START - HOUR; hour += HOUR) {
        const snapshots = [15, 45].map((minute) => this.snapshotAt(hour + minute * MINUTE, THIN_AIRCRAFT));
        writeLines(join(folder, `${hour}.jsonl`), await Promise.all(snapshots));
      }
    });
  }

  /** For each of the hours before START, a file of two whole snapshots. Each hour has other addresses, and so legs of its own. */
  busyHours(hours) {
    return this.cache.folder(`busy-${hours}`, async (folder) => {
      for (let back = 1; back <= hours; back++) {
        const later = [15, 30].map((minute) => this.snapshotAt(START + back * HOUR + minute * MINUTE));
        const snapshots = (await Promise.all(later)).map((snapshot) => shifted(snapshot, -2 * back * HOUR));
        writeLines(join(folder, `${back}.jsonl`), snapshots);
      }
    });
  }

  get thinness() {
    return `2 snapshots of ${THIN_AIRCRAFT} aircraft`;
  }

  /**
   * A folder with `weather/`, `sigmets/` and `routes/` for a period: the 6 default points, a few SIGMETs and the
   * routes of `aircraft` flights. If `heavy`, it also has `metars/`.
   */
  surroundings({ from, to, heavy = false, aircraft = Math.min(1000, this.size.aircraft) }) {
    return this.cache.folder(`surroundings-${from}-${to}${heavy ? "-heavy" : ""}`, async (folder) => {
      const generate = (kind, ...flags) => simulate(folder, kind, from, to, flags);
      const world = ["--region", "world"];
      const save = (dataset, documents) => {
        mkdirSync(join(folder, dataset));
        writeLines(join(folder, dataset, "all.jsonl"), documents);
      };
      const weather = [];
      // A day at a time: the simulator's replies hold far more points than are kept.
      for (let day = from; day < to; day += DAY) {
        const replies = await simulate(folder, "weather", day, Math.min(to, day + DAY), []);
        weather.push(...replies.map(nearestToDefaults));
      }
      save("weather", weather);
      save("sigmets", await generate("sigmets"));
      if (heavy) {
        const hours = Array.from({ length: Math.ceil((to - from) / HOUR) + 1 }, (_, ago) => to - ago * HOUR);
        save("metars", await Promise.all(hours.map((time) => this.metarsAt(time))));
      }
      save("routes", await generate("routes", ...world, "--aircraft", String(aircraft)));
    });
  }

  async #readHour() {
    const recordings = Inputs.recordings();
    if (recordings) {
      const names = readdirSync(recordings).sort();
      return names.map((name) => JSON.parse(gunzipSync(readFileSync(join(recordings, name)))));
    }
    const flags = ["--region", "world", "--aircraft", String(this.size.aircraft), "--step", "5m"];
    return simulate(this.cache.work(""), "flights", START + 15, START + HOUR + MINUTE, flags);
  }
}

export function shifted({ time, states }, by) {
  const later = (value) => (value === null ? null : value + by);
  return {
    time: time + by,
    states: states.map((state) => state.with(3, later(state[3])).with(4, later(state[4]))),
  };
}

export function writeSnapshot(folder, snapshot) {
  const path = join(folder, `${snapshot.time}.json`);
  writeFileSync(path, JSON.stringify(snapshot));
  return path;
}

export function readLines(path) {
  return readFileSync(path, "utf8")
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
}

function writeLines(path, documents) {
  writeFileSync(path, documents.map((document) => `${JSON.stringify(document)}\n`).join(""));
}

async function simulate(folder, kind, from, to, flags) {
  const period = ["--start", iso(from), "--duration", `${to - from}s`];
  const { stdout } = await skysafe(["simulate", kind, ...period, ...flags, "--lake", join(folder, "unused")]);
  return stdout
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
}

/** A state vector some seconds further along its track. Repeated positions would compress unfairly well. */
function flown(state, seconds) {
  const [longitude, latitude, , , velocity, track] = state.slice(5);
  if (latitude === null || Math.abs(latitude) > 85 || Math.abs(longitude) > 175) return state;
  const degrees = (velocity * seconds) / METRES_PER_DEGREE;
  const [heading, parallel] = [track, latitude].map((angle) => (angle * Math.PI) / 180);
  const rounded = (value) => Math.round(value * 1e4) / 1e4;
  return state
    .with(5, rounded(longitude + (degrees * Math.sin(heading)) / Math.cos(parallel)))
    .with(6, rounded(latitude + degrees * Math.cos(heading)));
}

function otherAddress(address, turn) {
  return ((Number.parseInt(address, 16) + turn * 0x1d0000) % 2 ** 24).toString(16).padStart(6, "0");
}

function nearestToDefaults(places) {
  return DEFAULT_POINTS.map(([latitude, longitude]) => {
    const away = (place) => Math.hypot(place.latitude - latitude, place.longitude - longitude);
    return places.reduce((best, place) => (away(place) < away(best) ? place : best));
  });
}

/** That many of the items, evenly chosen. */
function spread(items, wanted) {
  if (items.length < wanted) throw new Error(`The simulator gave ${items.length} items, not ${wanted}.`);
  return Array.from({ length: wanted }, (_, index) => items[Math.floor((index * items.length) / wanted)]);
}
