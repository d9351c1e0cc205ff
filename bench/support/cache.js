import {
  existsSync,
  linkSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const BENCH_FOLDER = join(ROOT, ".bench");

const COMMIT = /^\d{20}\.json$/;

export function remove(path) {
  rmSync(path, { recursive: true, force: true });
}

export function bytesIn(folder) {
  const entries = readdirSync(folder, { recursive: true }).map((name) => statSync(join(folder, name)));
  return entries.filter((entry) => entry.isFile()).reduce((sum, { size }) => sum + size, 0);
}

/** Keeps inputs and lakes from one benchmark to the next, where git does not look. */
export function openCache(name, { redo }) {
  const root = join(BENCH_FOLDER, name);
  if (redo) remove(root);
  const work = join(root, "work");
  mkdirSync(work, { recursive: true });
  writeFileSync(join(BENCH_FOLDER, ".gitignore"), "*\n");
  return {
    /** A folder that `make` fills once. One that was cut short is made again. */
    async folder(key, make) {
      const [path, partial] = [join(root, key), join(root, `${key}.partial`)];
      if (existsSync(path)) return path;
      console.error(`preparing ${key}`);
      remove(partial);
      mkdirSync(partial);
      await make(partial);
      renameSync(partial, path);
      return path;
    },
    /** A path for this benchmark only. */
    work: (key) => join(work, key),
    clearWork: () => remove(work),
  };
}

/**
 * Makes `target` a copy of the lake `source`, by hard links: skysafe never changes a file in place.
 * Only what differs is touched, so putting a large lake back after a run is quick.
 */
export function mirror(source, target) {
  mkdirSync(target, { recursive: true });
  const extra = new Set(readdirSync(target));
  for (const entry of readdirSync(source, { withFileTypes: true })) {
    const isThere = extra.delete(entry.name);
    if (isThere && COMMIT.test(entry.name)) continue;
    const [from, to] = [join(source, entry.name), join(target, entry.name)];
    if (entry.isDirectory()) {
      mirror(from, to);
    } else if (!isThere || statSync(from).ino !== statSync(to).ino) {
      remove(to);
      linkSync(from, to);
    }
  }
  for (const name of extra) remove(join(target, name));
}
