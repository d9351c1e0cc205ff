import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { readdir, rm, rmdir } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { promisify } from "node:util";
import { hasCode, ignoring } from "../../errors.ts";
import { sha256Of } from "./hash.ts";
import type { ObjectStore, StoredObject } from "./object-store.ts";

const SCRATCH = "_scratch";
const ifMissing = ignoring("ENOENT");

/**
 * A lake in a local folder. Objects are written aside, then renamed or hard-linked into place. Calls that do not
 * wait for the disk are synchronous: a run makes hundreds, and each would wait for a thread that DuckDB keeps busy.
 */
export class FolderStore implements ObjectStore {
  readonly url: string;
  readonly scratchRoot: string;

  constructor(folder: string) {
    this.url = resolve(folder);
    this.scratchRoot = join(this.url, SCRATCH);
  }

  get(key: string): Promise<Buffer | undefined> {
    return (async () => fs.readFileSync(this.#path(key)))().catch(ifMissing);
  }

  put(key: string, bytes: Uint8Array, { durable = false } = {}): Promise<void> {
    return this.#withTemporary(bytes, async (file) =>
      durable ? this.upload(key, file) : this.#place(fs.renameSync, file, key),
    );
  }

  create(key: string, bytes: Uint8Array): Promise<"created" | "exists"> {
    return this.#withTemporary(bytes, async (file) => {
      await flush(file);
      try {
        // Unlike a rename, a link never overwrites.
        this.#place(fs.linkSync, file, key);
      } catch (error) {
        if (hasCode(error, "EEXIST")) return "exists";
        throw error;
      }
      await flushFolder(dirname(this.#path(key)));
      return "created";
    });
  }

  async upload(key: string, localFile: string): Promise<void> {
    await flush(localFile);
    this.#place(fs.renameSync, localFile, key);
    await flushFolder(dirname(this.#path(key)));
  }

  async localFile(key: string): Promise<string> {
    return this.#path(key);
  }

  async holds(key: string, { sha256 }: { sha256: string }): Promise<boolean> {
    return (await sha256Of(this.#path(key)).catch(ifMissing)) === sha256;
  }

  async release(): Promise<void> {}

  async *list(prefix: string): AsyncIterable<StoredObject> {
    const entries = await readdir(this.#path(prefix), { withFileTypes: true }).catch(ifMissing);
    for (const entry of entries ?? []) {
      const key = prefix + entry.name;
      if (key === SCRATCH) continue;
      if (entry.isDirectory()) {
        yield* this.list(`${key}/`);
      } else {
        const file = fs.statSync(this.#path(key), { throwIfNoEntry: false });
        if (file) yield { key, size: file.size, modified: file.mtimeMs };
      }
    }
  }

  async folders(prefix: string): Promise<string[]> {
    const entries = await readdir(this.#path(prefix), { withFileTypes: true }).catch(ifMissing);
    return (entries ?? []).filter((entry) => entry.isDirectory()).map(({ name }) => name);
  }

  async delete(key: string): Promise<void> {
    await rm(this.#path(key), { force: true });
    // Tidies the folders below the top ones; this fails, as it should, at the first that still holds something.
    for (let folder = dirname(key); folder.includes("/"); folder = dirname(folder)) {
      try {
        await rmdir(this.#path(folder));
      } catch {
        return;
      }
    }
  }

  #path(key: string): string {
    return join(this.url, key);
  }

  #place(move: typeof fs.renameSync, file: string, key: string): void {
    const target = this.#path(key);
    inFolder(dirname(target), () => move(file, target));
  }

  async #withTemporary<T>(bytes: Uint8Array, use: (file: string) => Promise<T>): Promise<T> {
    const file = join(this.scratchRoot, randomUUID());
    try {
      inFolder(this.scratchRoot, () => fs.writeFileSync(file, bytes, { flag: "wx" }));
      return await use(file);
    } finally {
      fs.rmSync(file, { force: true });
    }
  }
}

/** Runs an action that needs a folder, making the folder only when it turns out to be missing. */
function inFolder(folder: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    if (!hasCode(error, "ENOENT")) throw error;
    fs.mkdirSync(folder, { recursive: true });
    action();
  }
}

async function flush(path: string, flags = "r+"): Promise<void> {
  const descriptor = fs.openSync(path, flags);
  await promisify(fs.fsync)(descriptor).finally(() => fs.closeSync(descriptor));
}

async function flushFolder(path: string): Promise<void> {
  // Windows cannot open a folder.
  if (process.platform !== "win32") await flush(path, "r");
}
