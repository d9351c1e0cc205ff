import { createHash, randomUUID } from "node:crypto";
import {
  appendFile,
  link,
  mkdir,
  open,
  readdir,
  readFile,
  rename,
  rm,
  stat,
  utimes,
  writeFile,
} from "node:fs/promises";
import { basename, join } from "node:path";
import { hasCode, messageOf, SkysafeError } from "../../errors.ts";
import { DAY } from "../../time.ts";
import { hasEnded, hostId } from "../process-id.ts";

/** Eviction goes this far below the limit, so that it is seldom needed. */
const EVICT_TO = 0.8;
/** After this long untouched, holds count as abandoned even when their process cannot be seen to be dead. */
const ABANDONED_MS = 7 * DAY;
const HOST = digest(hostId()).slice(0, 8);

/**
 * A size-bounded cache of immutable files, which processes share without locks.
 *
 * - `files/` has the entries. Each is renamed into place whole; its modification time is its last use.
 * - `held/<host>-<pid>-<id>/` has a hard link to each entry in use. Readers get that link, so no
 *   eviction can pull a file from under them.
 * - `sizes` has numbers that add up to about the size of `files/`, which saves measuring it on each run.
 */
export class FileCache {
  readonly #folder: string;
  readonly #maxBytes: number;
  readonly #files: string;
  readonly #held: string;
  readonly #sizes: string;
  readonly #holds = new Map<string, Promise<string>>();
  #addedSinceTrim = 0;

  constructor(folder: string, maxBytes: number) {
    this.#folder = folder;
    this.#maxBytes = maxBytes;
    this.#files = join(folder, "files");
    this.#held = join(folder, "held", `${HOST}-${process.pid}-${randomUUID().slice(0, 8)}`);
    this.#sizes = join(folder, "sizes");
  }

  /** A file with the key's content, readable until `release`. On a miss, or if `fresh`, `fill` writes it. */
  use(key: string, fill: (file: string) => Promise<void>, { fresh = false } = {}): Promise<string> {
    const name = nameOf(key);
    let hold = fresh ? undefined : this.#holds.get(name);
    if (!hold) {
      hold = this.#hold(name, fill, fresh).catch((error) => {
        this.#holds.delete(name);
        throw this.#explain(error);
      });
      this.#holds.set(name, hold);
    }
    return hold;
  }

  /** Moves a file on the same disk into the cache. */
  async adopt(key: string, file: string): Promise<void> {
    await mkdir(this.#files, { recursive: true, mode: 0o700 });
    await this.#add(nameOf(key), file);
  }

  async forget(key: string): Promise<void> {
    this.#holds.delete(nameOf(key));
    await rm(join(this.#files, nameOf(key)), { force: true });
  }

  /** Lets go of every file from `use`, and evicts the least recently used while the cache is too large. */
  async release(): Promise<void> {
    const holds = [...this.#holds.values()];
    this.#holds.clear();
    await Promise.allSettled(holds);
    try {
      await rm(this.#held, { recursive: true, force: true });
      await this.#trim();
    } catch (error) {
      throw this.#explain(error);
    }
  }

  async #hold(name: string, fill: (file: string) => Promise<void>, fresh: boolean): Promise<string> {
    for (const folder of [this.#files, this.#held]) await mkdir(folder, { recursive: true, mode: 0o700 });
    const held = join(this.#held, name);
    if (!fresh && (await linkIfThere(join(this.#files, name), held))) {
      await touch(held);
      return held;
    }
    const [partial, twin] = [join(this.#held, randomUUID()), join(this.#held, randomUUID())];
    try {
      await fill(partial);
      await link(partial, twin);
      await rename(twin, held);
      await this.#add(name, partial);
    } finally {
      await rm(partial, { force: true });
    }
    return held;
  }

  async #add(name: string, file: string): Promise<void> {
    // Unflushed, a power cut could leave a short file under the final name.
    const handle = await open(file, "r+");
    await handle.sync().finally(() => handle.close());
    const { size } = await stat(file);
    await touch(file);
    await appendFile(this.#sizes, `${size}\n`);
    await rename(file, join(this.#files, name));
    this.#addedSinceTrim += size;
    if (this.#addedSinceTrim > this.#maxBytes * (1 - EVICT_TO)) await this.#trim();
  }

  async #trim(): Promise<void> {
    this.#addedSinceTrim = 0;
    await this.#dropAbandonedHolds();
    const sizes = (await readFile(this.#sizes, "utf8").catch(ifMissing(""))).split("\n");
    if (sizes.reduce((sum, size) => sum + Number(size), 0) <= this.#maxBytes) return;

    const entries = [];
    for (const name of await readdir(this.#files).catch(ifMissing([]))) {
      const path = join(this.#files, name);
      const file = await stat(path).catch(ifMissing(undefined));
      if (file) entries.push({ path, size: file.size, used: file.mtimeMs, isHeld: file.nlink > 1 });
    }
    let total = entries.reduce((sum, { size }) => sum + size, 0);
    for (const { path, size, isHeld } of entries.sort((a, b) => a.used - b.used)) {
      if (total <= this.#maxBytes * EVICT_TO) break;
      if (isHeld) continue;
      await rm(path, { force: true });
      total -= size;
    }
    await writeFile(this.#sizes, `${total}\n`);
  }

  async #dropAbandonedHolds(): Promise<void> {
    const root = join(this.#folder, "held");
    for (const name of await readdir(root).catch(ifMissing([]))) {
      const [host, pid] = name.split("-");
      const folder = await stat(join(root, name)).catch(ifMissing(undefined));
      const isOld = folder !== undefined && Date.now() - folder.mtimeMs > ABANDONED_MS;
      if (isOld || (host === HOST && hasEnded(Number(pid))))
        await rm(join(root, name), { recursive: true, force: true });
    }
  }

  #explain(error: unknown): unknown {
    if (!hasCode(error, "ENOSPC", "EDQUOT", "EACCES", "EPERM", "EROFS", "ENOTDIR")) return error;
    return new SkysafeError(
      `Cannot write to the cache ${this.#folder}: ${messageOf(error)}. ` +
        "Free some space or correct its permissions; it can be deleted while skysafe is not running.",
    );
  }
}

/** Keeps the end of the key, by which readers tell the format and people the file. */
function nameOf(key: string): string {
  return `${digest(key).slice(0, 32)}-${basename(key)
    .replace(/[^\w.-]/g, "_")
    .slice(-80)}`;
}

function digest(text: string): string {
  return createHash("sha256").update(text).digest("hex");
}

function touch(file: string): Promise<void> {
  return utimes(file, new Date(), new Date());
}

function linkIfThere(file: string, name: string): Promise<boolean> {
  return link(file, name).then(
    () => true,
    (error) => {
      if (hasCode(error, "ENOENT", "EEXIST")) return false;
      throw error;
    },
  );
}

function ifMissing<T>(fallback: T): (error: unknown) => T {
  return (error) => {
    if (hasCode(error, "ENOENT")) return fallback;
    throw error;
  };
}
