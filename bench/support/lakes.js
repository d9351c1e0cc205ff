import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { remove } from "./cache.js";
import { DAY, HOUR, MINUTE, START, shifted, writeSnapshot } from "./inputs.js";
import { skysafe } from "./measure.js";

const CHECKPOINT_INTERVAL = 50;
/** Moves the recorded snapshot that follows the hour into it, so that its tick does not compact. */
const RECORDED_SHIFT = -2 * MINUTE;

/** Ingests a folder, or files, of flights and their surroundings, and computes every table. Gives each command's cost. */
export async function load(lake, flights, surroundings, datasets = readdirSync(surroundings)) {
  const inputs = datasets.map((dataset) => [dataset, join(surroundings, dataset)]);
  const parts = [];
  for (const [dataset, path] of [...inputs, ["flights", flights]])
    parts.push(await skysafe(["ingest", dataset, ...[path].flat(), "--quiet", "--lake", lake]));
  return [...parts, await skysafe(["run", "--offline", "--json", "--lake", lake])];
}

/**
 * The lakes that ticks start from. Each method gives `{ lake, next, surroundings }`, where `next` is the
 * snapshot to fetch. The last hour is always loaded a snapshot at a time, as cron would have left it.
 */
export class Lakes {
  constructor(cache, inputs, size) {
    this.cache = cache;
    this.inputs = inputs;
    this.size = size;
  }

  /** The recorded hour, with its uneven steps. */
  recorded({ heavy = false } = {}) {
    return this.#withRecordedHour(heavy ? "lake-heavy" : "lake-recorded", { heavy });
  }

  /** The same, after days of thin history and with a long log. */
  old() {
    const { days, commits } = this.size;
    return this.#withRecordedHour("lake-old", {
      before: async (lake) => {
        const period = { from: START - days * DAY, to: START - 2 * HOUR, aircraft: 5 };
        await load(lake, await this.inputs.thinDays(days), await this.inputs.surroundings(period));
        lengthenLogs(lake, commits);
      },
    });
  }

  /** The same, after as many hours of world traffic as a leg's rules can reach back. */
  busy() {
    return this.#withRecordedHour("lake-busy", {
      before: async (lake) => {
        await load(lake, await this.inputs.busyHours(this.size.reach), await this.#surroundings());
      },
    });
  }

  /** A snapshot a minute from START, loaded at once. */
  async backfilled(snapshots) {
    const flights = await this.inputs.minutes(snapshots);
    const surroundings = await this.inputs.surroundings({ from: START, to: START + snapshots * MINUTE });
    const lake = await this.cache.folder("lake-backfilled", async (folder) => {
      await load(folder, flights, surroundings);
    });
    return { lake, flights, surroundings };
  }

  async #withRecordedHour(key, { heavy, before }) {
    const hour = (await this.inputs.hour()).slice(-1 - this.size.minutes);
    const snapshots = hour.map((snapshot) => shifted(snapshot, RECORDED_SHIFT));
    const next = snapshots.pop();
    const surroundings = await this.#surroundings(heavy);
    const lake = await this.cache.folder(key, async (folder) => {
      await before?.(folder);
      for (const [index, snapshot] of snapshots.entries())
        await this.#add(folder, snapshot, index === 0 && surroundings);
    });
    return { lake, surroundings, next };
  }

  #surroundings(heavy) {
    return this.inputs.surroundings({ from: START - 2 * HOUR, to: START + 50 * MINUTE, heavy });
  }

  async #add(lake, snapshot, surroundings) {
    const file = writeSnapshot(this.cache.work(""), snapshot);
    if (surroundings) {
      await load(lake, file, surroundings);
    } else {
      await skysafe(["ingest", "flights", file, "--quiet", "--lake", lake]);
      await skysafe(["run", "--offline", "--quiet", "--lake", lake]);
    }
    remove(file);
  }
}

/**
 * Fills the log of every table that has rows with commits that change nothing: real ones would take hours.
 * It stops where the next commit writes a checkpoint.
 */
function lengthenLogs(lake, commits) {
  const last = Math.ceil(commits / CHECKPOINT_INTERVAL) * CHECKPOINT_INTERVAL - 1;
  const children = (folder) =>
    readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
      entry.isDirectory() ? join(folder, entry.name) : [],
    );
  const logs = children(lake)
    .flatMap(children)
    .flatMap(children)
    .map((table) => join(table, "_delta_log"));
  const entry = (log, version) => join(log, `${String(version).padStart(20, "0")}.json`);
  for (const log of logs.filter((each) => existsSync(entry(each, 1)))) {
    for (let version = 2; version <= last; version++) {
      if (existsSync(entry(log, version))) continue;
      const commitInfo = { timestamp: Date.now(), operation: "WRITE", txnId: `padding-${version}` };
      writeFileSync(entry(log, version), `${JSON.stringify({ commitInfo })}\n`);
    }
  }
}
