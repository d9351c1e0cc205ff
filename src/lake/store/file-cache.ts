import * as fs from "node:fs/promises";
import { basename, join } from "node:path";
import { hasCode, ignoring, messageOf, SkysafeError } from "../../errors.ts";
import { Scratch } from "../scratch.ts";
import { sha256OfText } from "./hash.ts";

/** Eviction goes this far below the limit, so that it is seldom needed. */
const EVICT_TO = 0.8;

/**
 * A size-bounded cache of immutable files, which processes share without locks.
 *
 * - `files/` has the entries. Each is renamed into place whole; its modification time is its last use.
 * - `held/` has a folder for each process, with a hard link to each entry in use. Readers get that link, so no
 *   eviction can pull a file from under them.
 * - `sizes` has numbers that add up to about the size of `files/`, which saves measuring it on each run.
 */
export class FileCache {
  readonly #folder: string;
  readonly #maxBytes: number;
  readonly #files: string;
  readonly #held: Scratch;
  readonly #sizes: string;
  readonly #holds = new Map<string, Promise<string>>();
  #addedSinceTrim = 0;

  constructor(folder: string, maxBytes: number) {
    this.#folder = folder;
    this.#maxBytes = maxBytes;
    this.#files = join(folder, "files");
    this.#held = new Scratch(join(folder, "held"));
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
    await fs.mkdir(this.#files, { recursive: true, mode: 0o700 });
    await this.#add(nameOf(key), file);
  }

  async forget(key: string): Promise<void> {
    this.#holds.delete(nameOf(key));
    await fs.rm(join(this.#files, nameOf(key)), { force: true });
  }

  /** Lets go of every file from `use`, and evicts the least recently used while the cache is too large. */
  async release(): Promise<void> {
    const holds = [...this.#holds.values()];
    this.#holds.clear();
    await Promise.allSettled(holds);
    try {
      await this.#held.remove();
      await this.#trim();
    } catch (error) {
      throw this.#explain(error);
    }
  }

  async #hold(name: string, fill: (file: string) => Promise<void>, fresh: boolean): Promise<string> {
    await fs.mkdir(this.#files, { recursive: true, mode: 0o700 });
    const [partial, twin] = [await this.#held.path(), await this.#held.path()];
    const held = join(this.#held.folder, name);
    const reuse = (): Promise<string> => fs.link(join(this.#files, name), held).then(() => touch(held));
    if (!fresh && (await reuse().catch(ignoring("ENOENT", "EEXIST")))) return held;
    try {
      await fill(partial);
      await fs.link(partial, twin);
      await fs.rename(twin, held);
      await this.#add(name, partial);
    } finally {
      await fs.rm(partial, { force: true });
    }
    return held;
  }

  async #add(name: string, file: string): Promise<void> {
    // Unflushed, a power cut could leave a short file under the final name.
    const handle = await fs.open(file, "r+");
    await handle.sync().finally(() => handle.close());
    const { size } = await fs.stat(file);
    await touch(file);
    await fs.appendFile(this.#sizes, `${size}\n`);
    await fs.rename(file, join(this.#files, name));
    this.#addedSinceTrim += size;
    if (this.#addedSinceTrim > this.#maxBytes * (1 - EVICT_TO)) await this.#trim();
  }

  async #trim(): Promise<void> {
    this.#addedSinceTrim = 0;
    await this.#held.sweep();
    const sizes = (await fs.readFile(this.#sizes, "utf8").catch(ignoring("ENOENT")))?.split("\n") ?? [];
    if (sizes.reduce((sum, size) => sum + Number(size), 0) <= this.#maxBytes) return;

    const entries = [];
    for (const name of (await fs.readdir(this.#files).catch(ignoring("ENOENT"))) ?? []) {
      const path = join(this.#files, name);
      const file = await fs.stat(path).catch(ignoring("ENOENT"));
      if (file) entries.push({ path, size: file.size, used: file.mtimeMs, isHeld: file.nlink > 1 });
    }
    let total = entries.reduce((sum, { size }) => sum + size, 0);
    for (const { path, size, isHeld } of entries.sort((a, b) => a.used - b.used)) {
      if (total <= this.#maxBytes * EVICT_TO) break;
      if (isHeld) continue;
      await fs.rm(path, { force: true });
      total -= size;
    }
    await fs.writeFile(this.#sizes, `${total}\n`);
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
  const end = basename(key).replace(/[^\w.-]/g, "_");
  return `${sha256OfText(key).slice(0, 32)}-${end.slice(-80)}`;
}

function touch(file: string): Promise<string> {
  return fs.utimes(file, new Date(), new Date()).then(() => file);
}
