import { randomBytes, randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, test } from "vitest";
import type { ObjectStore, StoredObject } from "../../src/lake/store/object-store.ts";

/** Writes the bytes to a scratch file and uploads it. Gives the path that the file had. */
export async function uploadBytes(
  store: ObjectStore,
  key: string,
  bytes: Uint8Array | string,
): Promise<string> {
  await mkdir(store.scratchRoot, { recursive: true });
  const file = join(store.scratchRoot, randomUUID());
  await writeFile(file, bytes);
  await store.upload(key, file);
  return file;
}

export async function listed(store: ObjectStore, prefix = ""): Promise<StoredObject[]> {
  const objects = [];
  for await (const object of store.list(prefix)) objects.push(object);
  return objects.sort((a, b) => (a.key < b.key ? -1 : 1));
}

const keys = async (store: ObjectStore, prefix = "") => (await listed(store, prefix)).map(({ key }) => key);
const text = async (store: ObjectStore, key: string) => (await store.get(key))?.toString();
const bytes = (content: string) => Buffer.from(content);

/** What every store must do. `open` gives a store on that lake which shares no state with the others. */
export function storeContract(newLake: () => string, open: (lake: string) => ObjectStore): void {
  function twoStores(): [ObjectStore, ObjectStore] {
    const lake = newLake();
    return [open(lake), open(lake)];
  }

  test("a new lake is empty", async () => {
    const store = open(newLake());
    expect(await store.get("a/b")).toBeUndefined();
    expect(await keys(store)).toEqual([]);
    expect(await keys(store, "a/")).toEqual([]);
    await expect(store.localFile("a/b").then((file) => readFile(file))).rejects.toThrow("a/b");
  });

  test("put replaces, and others see it at once", async () => {
    const [writer, reader] = twoStores();
    for (const content of ["first", "second", ""]) {
      await writer.put("state/hint", bytes(content));
      expect(await text(reader, "state/hint")).toBe(content);
    }
  });

  test("a reader never sees part of a write", async () => {
    const [writer, reader] = twoStores();
    const versions = [1, 2, 3, 4, 5, 6].map((n) => Buffer.alloc(100_000 * n, n));
    await writer.put("key", versions[0]);
    for (const version of versions) {
      const [, ...seen] = await Promise.all([
        writer.put("key", version),
        reader.get("key"),
        reader.get("key"),
      ]);
      for (const read of seen) expect(versions.some((whole) => read?.equals(whole))).toBe(true);
    }
  });

  test("create never overwrites, and a deleted key is free again", async () => {
    const store = open(newLake());
    expect(await store.create("log/0.json", bytes("first"))).toBe("created");
    expect(await store.create("log/0.json", bytes("first"))).toBe("exists");
    expect(await store.create("log/0.json", bytes("second"))).toBe("exists");
    expect(await text(store, "log/0.json")).toBe("first");
    await store.delete("log/0.json");
    expect(await store.create("log/0.json", bytes("third"))).toBe("created");
  });

  test.each(["their own", "the same"])(
    "one of racing writers with %s bytes creates the key",
    async (kind) => {
      const lake = newLake();
      const writers = Array.from({ length: 8 }, () => open(lake));
      const content = (n: number) => (kind === "the same" ? "same" : `writer ${n}`);
      for (let round = 0; round < 4; round++) {
        const key = `log/${round}.json`;
        const results = await Promise.all(writers.map((store, n) => store.create(key, bytes(content(n)))));
        expect(results.filter((result) => result === "created")).toHaveLength(1);
        expect(await text(writers[0], key)).toBe(content(results.indexOf("created")));
      }
    },
  );

  test.each([0, 1000, 12_000_000])("upload takes over a file of %i bytes", async (size) => {
    const [writer, reader] = twoStores();
    const content = randomBytes(size);
    const key = "table/date=2026-01-01/hour=00/part.parquet";
    expect(existsSync(await uploadBytes(writer, key, content))).toBe(false);
    for (const [store, fresh] of [
      [writer, false],
      [reader, false],
      [reader, true],
    ] as const) {
      expect((await readFile(await store.localFile(key, { fresh }))).equals(content)).toBe(true);
    }
    await reader.release();
    expect((await readFile(await reader.localFile(key))).equals(content)).toBe(true);
  });

  test("an upload can be repeated", async () => {
    const store = open(newLake());
    await Promise.all([1, 2, 3].map(() => uploadBytes(store, "raw/a.json", "same")));
    expect(await listed(store)).toMatchObject([{ key: "raw/a.json", size: 4 }]);
  });

  test("a fresh local file shows damage that a cached one would hide", async () => {
    const [store, other] = twoStores();
    await uploadBytes(store, "raw/a.json", "whole");
    await store.localFile("raw/a.json");
    await other.put("raw/a.json", bytes("damaged"));
    expect(await readFile(await store.localFile("raw/a.json", { fresh: true }), "utf8")).toBe("damaged");
  });

  test("list gives what is below a folder, with sizes and times", async () => {
    const store = open(newLake());
    for (const key of ["a/1", "a/deep/er/22", "ab/3", "top"]) await store.put(key, bytes(key));
    expect(await keys(store)).toEqual(["a/1", "a/deep/er/22", "ab/3", "top"]);
    const objects = await listed(store, "a/");
    expect(objects).toMatchObject([
      { key: "a/1", size: 3 },
      { key: "a/deep/er/22", size: 12 },
    ]);
    expect(Math.abs(objects[0].modified - Date.now())).toBeLessThan(3600_000);
  });

  test("folders gives the names directly below one", async () => {
    const store = open(newLake());
    for (const key of ["a/b/c/d", "a/b/e", "a/f/g", "a/h", "ab/i/j"])
      await store.put(key, bytes("x"), { durable: true });
    expect([(await store.folders("a/")).sort(), await store.folders("none/")]).toEqual([["b", "f"], []]);
  });

  test("list goes beyond a thousand objects", async () => {
    const store = open(newLake());
    const many = Array.from({ length: 1010 }, (_, n) => `many/${String(n).padStart(4, "0")}`);
    for (let from = 0; from < many.length; from += 101) {
      await Promise.all(many.slice(from, from + 101).map((key) => store.put(key, bytes(""))));
    }
    expect(await keys(store, "many/")).toEqual(many);
  });

  test("keys may hold signs that mean something in URLs and XML", async () => {
    const store = open(newLake());
    const folder = "é & <x> (1)'!/";
    const key = `${folder}a+b=c%20d#e?.json`;
    await store.put(key, bytes("odd"));
    expect(await keys(store, folder)).toEqual([key]);
    expect(await readFile(await store.localFile(key), "utf8")).toBe("odd");
  });

  test("delete removes one object, and can be repeated", async () => {
    const store = open(newLake());
    for (const key of ["t/hour=01/a", "t/hour=01/b"]) await uploadBytes(store, key, key);
    await store.delete("t/hour=01/a");
    await store.delete("t/hour=01/a");
    expect(await keys(store)).toEqual(["t/hour=01/b"]);
    expect(await store.get("t/hour=01/a")).toBeUndefined();
    await expect(store.localFile("t/hour=01/a").then((file) => readFile(file))).rejects.toThrow("hour=01/a");
  });

  test("lakes side by side do not see each other", async () => {
    const lake = newLake();
    await open(`${lake}/lake2`).put("key", bytes("other"));
    expect(await keys(open(`${lake}/lake`))).toEqual([]);
  });
}
