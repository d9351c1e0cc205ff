import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { build } from "esbuild";
import { expect, onTestFinished, test, vi } from "vitest";
import { FileCache } from "../../src/lake/store/file-cache.ts";
import { packagePath } from "../../src/package-path.ts";
import { temporaryFolder } from "../support/temporary.ts";

const writing = (content: string) => vi.fn((file: string) => writeFile(file, content));
const hundredBytes = (file: string) => writeFile(file, "x".repeat(100));
const cachedKeys = (folder: string) =>
  readdirSync(join(folder, "files"))
    .map((name) => name.slice(33))
    .sort();

test("fills once, for callers at the same time and for later runs", async () => {
  const folder = temporaryFolder();
  const fill = writing("rows");
  const first = new FileCache(folder, 1000);
  const [file] = await Promise.all([1, 2, 3].map(() => first.use("a/part.parquet", fill)));
  expect(file).toMatch(/part\.parquet$/);
  await first.release();
  expect(readFileSync(await new FileCache(folder, 1000).use("a/part.parquet", fill), "utf8")).toBe("rows");
  expect(fill).toHaveBeenCalledOnce();
});

test("keeps apart keys that end alike", async () => {
  const cache = new FileCache(temporaryFolder(), 1000);
  await cache.use("one/part", writing("one"));
  expect(readFileSync(await cache.use("two/part", writing("two")), "utf8")).toBe("two");
});

test("keeps nothing of a fill that fails half-way", async () => {
  const cache = new FileCache(temporaryFolder(), 1000);
  const broken = (file: string) => writeFile(file, "ha").then(() => Promise.reject(new Error("cut off")));
  await expect(cache.use("key", broken)).rejects.toThrow("cut off");
  expect(readFileSync(await cache.use("key", writing("whole")), "utf8")).toBe("whole");
});

test("evicts the least recently used", async () => {
  const folder = temporaryFolder();
  const cache = new FileCache(folder, 390);
  for (const key of ["a", "b", "c", "a", "d"]) {
    await cache.use(key, hundredBytes);
    await cache.release();
    await sleep(3);
  }
  expect(cachedKeys(folder)).toEqual(["a", "c", "d"]);
});

test("keeps files in use beyond the limit, until they are released", async () => {
  const folder = temporaryFolder();
  const cache = new FileCache(folder, 150);
  const files = await Promise.all(["a", "b", "c"].map((key) => cache.use(key, hundredBytes)));
  await new FileCache(folder, 0).release();
  expect(files.map((file) => statSync(file).size)).toEqual([100, 100, 100]);
  await cache.release();
  expect(cachedKeys(folder)).toHaveLength(1);
});

test("stays near its limit during a long series of uploads", async () => {
  const folder = temporaryFolder();
  const cache = new FileCache(folder, 1000);
  const file = join(folder, "upload");
  for (let n = 0; n < 40; n++) {
    await hundredBytes(file);
    await cache.adopt(`key${n}`, file);
    expect(cachedKeys(folder).length).toBeLessThanOrEqual(12);
  }
  expect(existsSync(file)).toBe(false);
  expect(cachedKeys(folder)).toContain("key39");
});

test("users that evict each other's files still read the right bytes", async () => {
  const folder = temporaryFolder();
  const user = async (offset: number) => {
    const cache = new FileCache(folder, 10);
    for (let n = 0; n < 25; n++) {
      const key = `key${(n + offset) % 5}`;
      expect(readFileSync(await cache.use(key, writing(key)), "utf8")).toBe(key);
      await cache.release();
    }
  };
  await Promise.all([0, 1, 2, 3].map(user));
});

test("another process's file is kept while it lives, and evicted once it is killed", async () => {
  const folder = temporaryFolder();
  const holder = join(temporaryFolder(), "holder.mjs");
  const contents = `
    import { writeFile } from "node:fs/promises";
    import { FileCache } from "./src/lake/store/file-cache.ts";
    console.log(await new FileCache(process.argv[2], 0).use("theirs", (file) => writeFile(file, "rows")));
    process.stdin.resume();`;
  const stdin = { contents, resolveDir: packagePath(".") };
  await build({ stdin, outfile: holder, bundle: true, platform: "node", format: "esm" });
  const child = spawn(process.execPath, [holder, folder], { stdio: ["pipe", "pipe", "inherit"] });
  onTestFinished(() => void child.kill());
  const file = String((await once(child.stdout, "data"))[0]).trim();

  await new FileCache(folder, 0).release();
  expect(readFileSync(file, "utf8")).toBe("rows");
  expect(cachedKeys(folder)).toEqual(["theirs"]);

  child.kill("SIGKILL");
  await once(child, "exit");
  await new FileCache(folder, 0).release();
  expect(cachedKeys(folder)).toEqual([]);
  expect(readdirSync(join(folder, "held"))).toEqual([]);
});

test("a cache that cannot be written is named", async () => {
  const folder = join(temporaryFolder(), "a-file");
  writeFileSync(folder, "");
  await expect(new FileCache(folder, 1000).use("key", hundredBytes)).rejects.toThrow(
    `Cannot write to the cache ${folder}`,
  );
});
