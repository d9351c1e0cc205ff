import { createHash } from "node:crypto";
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Catalogue } from "../../src/engine/catalogue/catalogue.ts";
import { expiredPast, rejectsExpiredBefore } from "../../src/engine/expiry.ts";
import { allOutdated } from "../../src/engine/provenance/history.ts";
import { findRawFiles, rawFiles, rejected } from "../../src/engine/raw/raw-files.ts";
import { withdraw } from "../../src/engine/raw/withdraw.ts";
import { run } from "../../src/jobs/run.ts";
import { maintain } from "../../src/jobs/upkeep/maintain.ts";
import { status } from "../../src/jobs/upkeep/status.ts";
import { verify } from "../../src/jobs/upkeep/verify.ts";
import { ALL_TIME } from "../../src/lake/range.ts";
import { FolderStore } from "../../src/lake/store/folder-store.ts";
import { seededRandom } from "../../src/models/random.ts";
import { catalogue as wholeCatalogue } from "../../src/subjects/catalogue.ts";
import { DAY, HOUR } from "../../src/time.ts";
import { type Aircraft, NOON, snapshot } from "./feeds.ts";
import { bytesOf, type TestLake, testLake } from "./lake.ts";
import { smallCatalogue } from "./small-catalogue.ts";
import { temporaryFolder } from "./temporary.ts";
import { watchedStore } from "./watched-store.ts";

const TRUE_TIME = NOON * 1000 + 3 * DAY;
const STEPS = 12;
/** One seed in so many has every table, which takes several times as long. */
const WHOLE_EVERY = 20;
/** What a log can lose one of, with no harm. */
const HINT = /_skysafe_head|_last_checkpoint|checkpoint\.parquet|_skysafe_spare/;
const AIRCRAFT = [{}, { onGround: true }, { latitude: null }];

/** At Paris CDG's runway 08L, and by turns over it and on it. */
function circling(seconds: number): Aircraft {
  const place = { callsign: "AFR6", latitude: 48.9957, longitude: 2.5527 + (seconds % 80) / 4000, track: 85 };
  return {
    ...place,
    ...(seconds % 80 < 40 ? { altitude: 150, velocity: 70, rate: -3 } : { onGround: true }),
  };
}

const lines = (records: object[]) => bytesOf(records.map((record) => JSON.stringify(record)).join("\n"));

/** Over three days. Neighbours share a snapshot, and each has a record that is rejected and one that cannot be true. */
const FILES = [0, 20, 3590, 86_400, 200_000, 200_020, 200_040, 250_000, 250_020, 253_000].map((seconds) =>
  lines([seconds, seconds + 20].map((time) => snapshot(NOON + time, [...AIRCRAFT, circling(time)]))),
);
const OTHER_TIMES = [0, 200_000, 250_000].map((seconds) => NOON + seconds);
const SIGHTINGS = OTHER_TIMES.map((time) =>
  bytesOf(`id,callsign,origin,destination,time\nf${time},AFR6,CDG,JFK,${time}\n`),
);
const SENSORS = OTHER_TIMES.map((time) =>
  lines([{ sensor_id: "S1", timestamp: time, average_speed: 20, traffic_density: 80 }]),
);
const EVERY_FILE = [...FILES, ...SIGHTINGS, ...SENSORS];
const datasetOf = (file: Buffer) =>
  SIGHTINGS.includes(file) ? "routes" : SENSORS.includes(file) ? "road" : "flights";
const idOf = (file: Buffer) => createHash("sha256").update(file).digest("hex");

const HARMS = ["none", "raw", "mendable", "any"] as const;

export interface Outcome {
  /** The lake was right; or it said what was wrong, and then `mended` says that the remedy was tried and worked. */
  verdict: "equal" | "reported" | "mended";
  history: string[];
}

/** A lake, what was done to it, and what its commands have acknowledged. Every command starts afresh, as a process does. */
class Simulation {
  folder = temporaryFolder();
  readonly history: string[] = [];
  /** Whether a file must be listed, or must not be. One whose command was cut short may be either. */
  promised = new Map<Buffer, boolean>();
  /** Files that were written without waiting for the disk, each with what it held before. */
  readonly unsynced = new Map<string, Buffer | undefined>();
  /** The worst so far. Damaged raw objects must not stop a run, and those and data files can be mended. */
  harm: (typeof HARMS)[number] = "none";
  hasLostCheckpoint = false;
  clockError = 0;
  /** Happens between the next ingest's upload and its commit. */
  interlude: (() => Promise<unknown>) | undefined;

  constructor(
    readonly random: () => number,
    readonly catalogue: Catalogue,
  ) {}

  suffer(harm: typeof this.harm): void {
    if (HARMS.indexOf(harm) > HARMS.indexOf(this.harm)) this.harm = harm;
  }

  pick<T>(items: readonly T[]): T {
    return items[Math.floor(this.random() * items.length)];
  }

  async command<T>(work: (lake: TestLake) => Promise<T>, settings = {}, faultFor?): Promise<T> {
    const { folder, unsynced, clockError, catalogue } = this;
    const disk = new FolderStore(folder);
    const put = disk.put.bind(disk);
    disk.put = async (key, bytes, options) => {
      if (options?.durable) unsynced.delete(key);
      else unsynced.set(key, await disk.get(key));
      return put(key, bytes, options);
    };
    const create = disk.create.bind(disk);
    disk.create = async (key, bytes) => {
      const { interlude } = this;
      if (interlude && key.startsWith(rawFiles.path)) {
        this.interlude = undefined;
        await interlude();
      }
      return create(key, bytes);
    };
    const { store } = watchedStore(disk, faultFor);
    const now = () => TRUE_TIME + this.history.length * HOUR + clockError;
    const lake = await testLake({ store, catalogue, now, settings: { "engine.threads": 1, ...settings } });
    return work(lake).finally(lake.close);
  }

  /** Runs a random command. Unless the lake was harmed or the command disturbed, it must succeed. */
  async anyCommand(
    faultFor?,
    isDisturbed = false,
    chosen?: string,
    file = this.pick(this.catalogue === wholeCatalogue ? EVERY_FILE : FILES),
  ): Promise<void> {
    const isListed = this.promised.get(file);
    const commands = {
      ingest: async ({ add }: TestLake) => {
        if (!isListed) this.promised.delete(file);
        await add(datasetOf(file), [file]);
        this.promised.set(file, true);
      },
      withdraw: async ({ context }: TestLake) => {
        this.promised.delete(file);
        await withdraw(context, datasetOf(file), { name: idOf(file), options: {}, content: file });
        this.promised.set(file, false);
      },
      run: runOnce,
      rebuild: (lake: TestLake) => lake.run({ redo: ALL_TIME }),
      maintain: ({ context }: TestLake) => maintain(context, { grace: 0, dryRun: false }),
      retention: ({ context }: TestLake) => maintain(context, { grace: 0, dryRun: false }),
    };
    const name =
      chosen ??
      this.pick([
        ...["ingest", "ingest", "ingest", "run", "run", "run", "rebuild", "maintain", "retention"],
        ...(isListed ? ["withdraw", "withdraw"] : []),
      ]);
    const settings = {
      "maintain.keep_log": this.pick(["0s", "30d"]),
      ...(name === "retention" && { [`retention.${this.pick(["raw", "formatted", "flights"])}`]: "36h" }),
    };
    this.history.push(`${name} ${EVERY_FILE.indexOf(file)} ${JSON.stringify(settings)}`);
    await this.command(commands[name], settings, faultFor).catch((error) => {
      if (this.harm === "none" && !isDisturbed) throw error;
    });
    this.clockError = 0;
  }

  /** An old file is ingested and expires. Then something more is done to it, with retention at work meanwhile. */
  async raceRetention(): Promise<void> {
    const file = this.pick(FILES.slice(0, 4));
    await this.anyCommand(undefined, false, "ingest", file);
    await this.anyCommand(undefined, false, "retention");
    this.history.push("retention runs during:");
    const settings = { "retention.raw": "36h" };
    this.interlude = () =>
      this.command(({ context }) => maintain(context, { grace: 0, dryRun: false }), settings).catch(
        (error) => {
          if (this.harm === "none") throw error;
        },
      );
    await this.anyCommand(undefined, false, this.pick(["ingest", "withdraw"]), file);
    this.interlude = undefined;
  }

  kill(): Promise<void> {
    const [at, when] = [
      Math.floor(this.random() * 14 * this.catalogue.tables.length),
      this.pick(["before", "after"]),
    ];
    this.history.push(`killed ${when} request ${at}:`);
    return this.anyCommand((_, index) => (index === at ? when : index > at ? "before" : undefined), true);
  }

  async powerCut(): Promise<void> {
    await this.kill();
    this.history.push("power cut");
    for (const [key, before] of [...this.unsynced].sort()) {
      const path = join(this.folder, key);
      if (!existsSync(path)) continue;
      const bytes = readFileSync(path);
      const left = this.pick([
        bytes,
        bytes.subarray(0, 0),
        bytes.subarray(0, bytes.length / 2),
        before,
        undefined,
      ]);
      if (left) writeFileSync(path, left);
      else rmSync(path);
    }
    this.unsynced.clear();
  }

  async damage(): Promise<void> {
    // An object that no run has read yet is the one that can block the lake.
    if (this.random() < 0.5) await this.anyCommand(undefined, false, "ingest");
    const keys = this.keys().filter((key) => !key.startsWith("_"));
    const kind = this.pick([/^raw\/opensky/, /^(?!.*_delta_log).*\.parquet$/, HINT, /_delta_log/]);
    const key = this.pick(keys.filter((each) => kind.test(each)));
    if (!key) return;
    const path = join(this.folder, key);
    const bytes = readFileSync(path);
    const how = this.pick(["delete", "cut", "overwrite"]);
    this.history.push(`${how} ${key}`);
    if (how === "delete") rmSync(path);
    else
      writeFileSync(
        path,
        how === "cut" ? bytes.subarray(0, bytes.length / 2) : Buffer.alloc(bytes.length, "x"),
      );
    const isCheckpoint = /\.checkpoint|spare/.test(key);
    if (HINT.test(key) && !(isCheckpoint && this.hasLostCheckpoint)) this.hasLostCheckpoint ||= isCheckpoint;
    else if (key.includes("_delta_log") || key.startsWith(rawFiles.path)) this.suffer("any");
    else this.suffer(key.startsWith("raw/") ? "raw" : "mendable");
  }

  /** Copies some tables before a few commands, and the rest after them, as a slow backup does. The copy then goes on. */
  async restoreCopy(): Promise<void> {
    const copy = temporaryFolder();
    const early = this.catalogue.tables.map(({ path }) => path).filter(() => this.random() < 0.5);
    const isEarly = (key: string) => early.some((path) => key.startsWith(`${path}/`));
    const take = (keys: string[]) => {
      for (const key of keys) cpSync(join(this.folder, key), join(copy, key));
    };
    const before = new Map(this.promised);
    const at = Math.floor(this.random() * 30);
    let isTaken = false;
    const takeEarly = () => {
      if (!isTaken) take(this.keys().filter(isEarly));
      isTaken = true;
    };
    this.history.push(`copy ${early} at request ${at}:`);
    await this.anyCommand((_, index) => void (index === at && takeEarly()));
    takeEarly();
    await this.anyCommand();
    await this.anyCommand();
    take(this.keys().filter((key) => !isEarly(key)));
    this.history.push("restore the copy");
    this.folder = copy;
    this.promised = new Map([...before].filter(([file, isListed]) => this.promised.get(file) === isListed));
    // A file may have been listed and withdrawn again meanwhile.
    if (this.history.slice(-5).some((line) => line.startsWith("withdraw"))) this.promised.clear();
    this.unsynced.clear();
    this.harm = "any";
  }

  /** By folder, and then oldest first: names are random. */
  keys(): string[] {
    const written = (key: string) => statSync(join(this.folder, key)).mtimeMs;
    return readdirSync(this.folder, { recursive: true, encoding: "utf8" })
      .filter((key) => !key.startsWith("_scratch") && statSync(join(this.folder, key)).isFile())
      .sort((a, b) => dirname(a).localeCompare(dirname(b)) || written(a) - written(b));
  }

  /** How the lake differs from its promises, or from a fresh one of its files; nothing if it does not. */
  difference(): Promise<string | undefined> {
    const { catalogue } = this;
    return this.command(async ({ lake, contents, context }) => {
      const listed = await findRawFiles(lake, await lake.snapshot(rawFiles));
      for (const [file, isListed] of this.promised) {
        if (listed.some(({ raw_id }) => raw_id === idOf(file)) !== isListed)
          return `file ${EVERY_FILE.indexOf(file)} is ${isListed ? "lost" : "back"}`;
      }
      let ingested = 0;
      const fresh = await testLake({ catalogue, now: () => ingested, settings: { "engine.threads": 1 } });
      for (const { raw_id, extracted_at } of listed) {
        ingested = extracted_at;
        for (const file of EVERY_FILE) if (idOf(file) === raw_id) await fresh.add(datasetOf(file), [file]);
      }
      ingested = TRUE_TIME;
      await fresh.run();
      const expected = await fresh.contents().finally(fresh.close);
      // What retention has removed, or can no longer be computed, is not compared.
      const horizons = await Promise.all(
        catalogue.tables.map(async (table) => expiredPast(await lake.snapshot(table)).to),
      );
      horizons.push(rejectsExpiredBefore(await lake.snapshot(rejected), "flights"));
      const from = new Date(Math.max(0, ...horizons) + 2 * HOUR).toISOString().replace("T", " ");
      const found = await contents();
      for (const { name } of catalogue.tables) {
        const [has, owes] = [found, expected].map((tables) =>
          (tables[name] ?? [])
            .filter((line) => (/\d{4}-\d\d-\d\d [\d:]+/.exec(line)?.[0] ?? from) >= from)
            .join("\n"),
        );
        if (has !== owes) return `${name} has\n${has}\nand not\n${owes}`;
      }
      // Before that, a position that no listed file gives may stay only while the lake says that it is out of date.
      const keyOf = (line: string) => line.match(/'icao24': \w+|'observation_time': '[^']+/g)?.join();
      const known = new Set(expected["formatted.flights"]?.map(keyOf));
      const outdated = (await allOutdated(context)).map(({ table }) => table);
      for (const name of ["formatted.flights", "enriched.track_points"]) {
        const stray = found[name]?.find((line) => !known.has(keyOf(line)));
        if (stray && !outdated.includes("formatted.flights") && !outdated.includes(name))
          return `${name} keeps ${stray}`;
      }
      return undefined;
    }).catch((error) => `it cannot be read: ${error}`);
  }

  async complaints(): Promise<string[][]> {
    const problemsOf = (work) =>
      this.command(work).then(
        ({ problems }) => problems,
        (error) => [String(error)],
      );
    const verified = await problemsOf(({ context }) => verify(context, ALL_TIME));
    const stated = await problemsOf(({ context }) => status(context, Number.POSITIVE_INFINITY));
    return [verified, stated.filter((problem) => !problem.includes("no dated data"))];
  }

  /** Whatever the clock has done, `maintain` still removes every file that has been replaced. */
  async checkUpkeep(): Promise<void> {
    for (const turn of ["corrects the times", "sweeps"]) {
      this.history.push(`maintain ${turn}`);
      await this.command(({ context }) => maintain(context, { grace: 0, dryRun: false }));
    }
    await this.command(async ({ lake }) => {
      for (const table of this.catalogue.tables) {
        const snapshot = await lake.snapshot(table);
        const removed = snapshot.version < 0 ? [] : [...(await snapshot.whole()).tombstones.keys()];
        const left = removed.find((path) => existsSync(join(this.folder, table.path, path)));
        if (left) throw new Error(`maintain leaves the dead file ${table.path}/${left}`);
      }
    });
  }

  async judge(): Promise<Outcome["verdict"]> {
    await this.command(runOnce).catch((error) => {
      if (this.harm === "none") throw error;
    });
    if (this.harm === "raw") await this.command(runOnce);
    const [difference, complaints] = [await this.difference(), await this.complaints()];
    if (this.harm === "none" && (difference || complaints.flat().length > 0))
      throw new Error(`Nothing was damaged, yet ${difference ?? complaints}`);
    if (this.harm === "none") await this.checkUpkeep();
    if (!difference && complaints.flat().length === 0) return "equal";
    if (difference && complaints.some((problems) => problems.length === 0))
      throw new Error(`Silently, ${difference}\nverify and status said ${JSON.stringify(complaints)}`);
    if (this.harm === "any") return "reported";

    // The rejects of all tables share their files, so the remedy for a damaged one is to delete them all first.
    if (complaints.flat().some((problem) => /Delete \S+\/rejected, and run/.test(problem)))
      rmSync(join(this.folder, rejected.path), { recursive: true });
    await this.command(async (lake) => {
      const listed = await findRawFiles(lake.lake, await lake.lake.snapshot(rawFiles));
      for (const file of EVERY_FILE)
        if (listed.some(({ raw_id }) => raw_id === idOf(file))) await lake.add(datasetOf(file), [file]);
      await lake.run({ redo: ALL_TIME });
      await runOnce(lake);
    });
    const left = (await this.difference()) ?? (await this.complaints()).flat()[0];
    if (left) throw new Error(`After the originals and a rebuild: ${left}`);
    return "mended";
  }
}

async function runOnce({ context }: TestLake): Promise<void> {
  const { errors } = await run(context, { command: "run", keepsUp: true });
  if (errors.length > 0) throw new Error(errors.join("\n"));
}

/** Drives a lake through commands and accidents. Throws, with their history, if it ends up silently wrong. */
export async function simulate(seed: number): Promise<Outcome> {
  const simulation = new Simulation(
    seededRandom(seed),
    seed % WHOLE_EVERY === 0 ? wholeCatalogue : smallCatalogue,
  );
  const accidents = [
    () => simulation.kill(),
    () => simulation.powerCut(),
    () => simulation.raceRetention(),
    () => {
      simulation.clockError = simulation.pick([-400 * DAY, -2 * HOUR, 400 * DAY]);
      simulation.history.push(`the clock is off by ${simulation.clockError / HOUR} hours:`);
      return simulation.anyCommand();
    },
    // Two seeds in three can end in a lake that only says what is wrong. The third must end right.
    ...[[], [() => simulation.damage()], [() => simulation.restoreCopy()]][seed % 3],
  ];
  try {
    await simulation.command(async (lake) => {
      const first = [simulation.pick(FILES), simulation.pick(FILES.slice(4))];
      if (simulation.catalogue === wholeCatalogue) first.push(FILES[8], SIGHTINGS[1], SENSORS[1]);
      for (const file of first) {
        await lake.add(datasetOf(file), [file]);
        simulation.promised.set(file, true);
      }
      await runOnce(lake);
    });
    while (simulation.history.length < STEPS)
      await (simulation.random() < 0.4 ? simulation.pick(accidents)() : simulation.anyCommand());
    return { verdict: await simulation.judge(), history: simulation.history };
  } catch (error) {
    throw new Error(`Seed ${seed}: ${(error as Error).message}\n${simulation.history.join("\n")}`, {
      cause: error,
    });
  }
}
