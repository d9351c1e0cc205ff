import { readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ingest } from "../../src/engine/raw/ingest.ts";
import { parseFile } from "../../src/engine/raw/parse.ts";
import { ALL_TIME } from "../../src/lake/range.ts";
import { NOON, snapshot } from "../support/feeds.ts";
import { bytesOf, testLake } from "../support/lake.ts";
import { smallCatalogue } from "../support/small-catalogue.ts";
import { temporaryFolder } from "../support/temporary.ts";

/** A lake that counts how often it parses a file. */
async function countingLake() {
  let parses = 0;
  const readDataset: typeof smallCatalogue.readDataset = (...call) => {
    parses++;
    return smallCatalogue.readDataset(...call);
  };
  const lake = await testLake({ catalogue: { ...smallCatalogue, readDataset } });
  const cache = lake.context.settings.cache_folder;
  const kept = () => readdirSync(join(cache, "parsed")).map((name) => join(cache, "parsed", name));
  const addresses = async () =>
    (await lake.query("select icao24 from formatted.flights order by all")).map(({ icao24 }) => icao24);
  return { ...lake, cache, kept, addresses, parses: () => parses };
}

const FILE = snapshot(NOON, [{}, {}]);

test("a file is parsed at its ingest, and again only for a rebuild", async () => {
  const { add, run, kept, addresses, parses } = await countingLake();
  await add("flights", [FILE]);
  await run();
  expect([parses(), kept(), await addresses()]).toEqual([1, [], ["abc001", "abc002"]]);
  await run({ redo: ALL_TIME });
  expect(parses()).toBe(2);
});

test.each([
  ["deleted", undefined],
  ["emptied", () => ""],
  ["cut short", (bytes: Buffer) => bytes.subarray(0, -9)],
  ["changed", (bytes: Buffer) => Buffer.from(bytes.toString("latin1").replace("abc002", "abc999"), "latin1")],
  ["overwritten", (bytes: Buffer) => Buffer.alloc(bytes.length, "x")],
])("columns that were %s meanwhile are parsed again", async (_, damage) => {
  const { add, run, kept, addresses, parses } = await countingLake();
  await add("flights", [FILE]);
  const [path] = kept();
  if (damage) writeFileSync(path, damage(readFileSync(path)));
  else rmSync(path);
  await run();
  expect([parses(), kept(), await addresses()]).toEqual([2, [], ["abc001", "abc002"]]);
});

test("a cache folder that cannot be made costs only a second parse", async () => {
  const { add, run, cache, addresses, parses } = await countingLake();
  writeFileSync(cache, "a file is in the way");
  await add("flights", [FILE]);
  await run();
  expect([parses(), await addresses()]).toEqual([2, ["abc001", "abc002"]]);
});

test("records that cannot be written are given up, unless they are needed", async () => {
  const file = join(temporaryFolder(), "reply.json");
  writeFileSync(file, bytesOf(FILE));
  const into = (target) => parseFile(smallCatalogue.readDataset, ["flights", file, {}, target]);
  const path = join(file, "no-room");
  expect(await into({ path, room: 2 ** 20 })).toMatchObject({ records: 2, bytes: Number.POSITIVE_INFINITY });
  await expect(into({ path })).rejects.toThrow(/ENOTDIR/);
});

test("nothing is kept of a repeated reply, or for longer than a day", async () => {
  const { add, kept, context, run } = await countingLake();
  await add("flights", [FILE]);
  const [stale] = kept();
  utimesSync(stale, 0, 0);
  await add("flights", [snapshot(NOON + 60, [{}])]);
  expect(kept()).toHaveLength(1);
  await run();
  await ingest(context, "flights", [{ name: "again", options: {}, content: bytesOf(FILE) }], { live: true });
  expect(kept()).toEqual([]);
});
