import { randomUUID } from "node:crypto";
import { link, mkdir, open, readdir, readFile, rename, rm, rmdir, stat } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { hasCode } from "../../errors.ts";
import type { ObjectStore, StoredObject } from "./object-store.ts";

const SCRATCH = "_scratch";

/** A lake in a local folder. Objects are written aside, then renamed or hard-linked into place. */
export class FolderStore implements ObjectStore {
  readonly url: string;
  readonly scratchRoot: string;

  constructor(folder: string) {
    this.url = resolve(folder);
    this.scratchRoot = join(this.url, SCRATCH);
  }

  get(key: string): Promise<Buffer | undefined> {
    return unlessMissing(readFile(this.#path(key)));
  }

  put(key: string, bytes: Uint8Array): Promise<void> {
    return this.#withTemporary(bytes, (file) => this.#place(rename, file, key));
  }

  create(key: string, bytes: Uint8Array): Promise<"created" | "exists"> {
    return this.#withTemporary(bytes, async (file) => {
      await flush(file);
      try {
        // Unlike a rename, a link never overwrites.
        await this.#place(link, file, key);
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
    await this.#place(rename, localFile, key);
    await flushFolder(dirname(this.#path(key)));
  }

  async localFile(key: string): Promise<string> {
    return this.#path(key);
  }

  async release(): Promise<void> {}

  async *list(prefix: string): AsyncIterable<StoredObject> {
    const entries = await unlessMissing(readdir(this.#path(prefix), { withFileTypes: true }));
    for (const entry of entries ?? []) {
      const key = prefix + entry.name;
      if (key === SCRATCH) continue;
      if (entry.isDirectory()) {
        yield* this.list(`${key}/`);
      } else {
        const file = await unlessMissing(stat(this.#path(key)));
        if (file) yield { key, size: file.size, modified: file.mtimeMs };
      }
    }
  }

  async delete(key: string): Promise<void> {
    await rm(this.#path(key), { force: true });
    // Tidies the partition folders; this fails, as it should, at the first that still holds something.
    for (let folder = dirname(key); /\/(date|hour|month)=[^/]+$/.test(folder); folder = dirname(folder)) {
      await rmdir(this.#path(folder)).catch(() => {});
    }
  }

  #path(key: string): string {
    return join(this.url, key);
  }

  async #place(move: typeof rename, file: string, key: string): Promise<void> {
    const target = this.#path(key);
    await inFolder(dirname(target), () => move(file, target));
  }

  async #withTemporary<T>(bytes: Uint8Array, use: (file: string) => Promise<T>): Promise<T> {
    const file = join(this.scratchRoot, randomUUID());
    try {
      const handle = await inFolder(this.scratchRoot, () => open(file, "wx"));
      await handle.writeFile(bytes).finally(() => handle.close());
      return await use(file);
    } finally {
      await rm(file, { force: true });
    }
  }
}

/** Runs an action that needs a folder, making the folder only when it turns out to be missing. */
async function inFolder<T>(folder: string, action: () => Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (error) {
    if (!hasCode(error, "ENOENT")) throw error;
    await mkdir(folder, { recursive: true });
    return action();
  }
}

async function unlessMissing<T>(result: Promise<T>): Promise<T | undefined> {
  try {
    return await result;
  } catch (error) {
    if (hasCode(error, "ENOENT")) return undefined;
    throw error;
  }
}

async function flush(path: string, flags = "r+"): Promise<void> {
  const handle = await open(path, flags);
  await handle.sync().finally(() => handle.close());
}

async function flushFolder(path: string): Promise<void> {
  // Windows cannot open a folder.
  if (process.platform !== "win32") await flush(path, "r");
}
