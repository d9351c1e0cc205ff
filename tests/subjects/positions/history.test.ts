import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { arrivalsAt } from "../../../src/engine/raw/arrivals.ts";
import { ingest } from "../../../src/engine/raw/ingest.ts";
import { joinParts } from "../../../src/input/cut-tar.ts";
import { FolderStore } from "../../../src/lake/store/folder-store.ts";
import { tarOf } from "../../input/packing.ts";
import { cli } from "../../support/cli.ts";
import { NOON } from "../../support/feeds.ts";
import { testLake } from "../../support/lake.ts";
import { smallCatalogue as catalogue } from "../../support/small-catalogue.ts";
import { temporaryFolder } from "../../support/temporary.ts";
import { watchedStore } from "../../support/watched-store.ts";

/** An aircraft that is heard once an hour, at each longitude in turn. */
const trace = (icao: string, longitudes: number[], latitude = 48) => ({
  icao,
  timestamp: NOON,
  trace: longitudes.map((longitude, hour) => [3600 * hour, latitude, longitude, 30_000, 400, 90, 0, 0]),
});

/** Each trace takes two blocks of 512 bytes, and they come first. */
function dayOf(traces: { icao: string }[]) {
  const files = traces.map((each) => [
    `./traces/${each.icao.slice(-2)}/trace_full_${each.icao}.json`,
    gzipSync(JSON.stringify(each)),
  ]);
  return tarOf({
    ...Object.fromEntries(files),
    "./heatmap/00.bin.ttf": "?",
    "./acas/new.bin": "?",
    "./README.txt": "?",
  });
}

/** Writes the parts, and gives their paths. */
function cutAt(whole: Buffer, cuts: number[], folder = temporaryFolder()): string[] {
  return [0, ...cuts].map((from, index) => {
    const path = join(folder, `day.tar.a${"abcd"[index]}`);
    writeFileSync(path, whole.subarray(from, cuts[index]));
    return path;
  });
}

describe("a tar in parts", async () => {
  const whole = await dayOf([1, 2, 3, 4].map((n) => trace(`abc00${n}`, [1, 2])));
  async function ingester() {
    const { context } = await testLake({ catalogue });
    return async (paths: string[]) =>
      (await ingest(context, "flights", await arrivalsAt(paths, {}))).map(
        (each) => each.error ?? each.outcome,
      );
  }

  test("is read as one, in any order and from its folder", async () => {
    const [add, parts] = [await ingester(), cutAt(whole, [100, 1600])];
    expect(await add(parts.toReversed())).toEqual(Array(4).fill("stored"));
    expect(await add([join(parts[0], "..")])).toEqual(Array(4).fill("duplicate"));
  });

  test.each([
    ["inside a file", 1600, 1],
    ["between two files", 2048, 2],
  ])("that lacks its end, cut %s, keeps its whole files, and the rest follow", async (_, cut, whole_) => {
    const [add, parts] = [await ingester(), cutAt(whole, [cut])];
    expect(await add([parts[0]])).toEqual([
      ...Array(whole_).fill("stored"),
      expect.stringMatching(/day\.tar\.ab is missing, or day\.tar\.aa is cut short/),
    ]);
    expect(await add(parts)).toEqual([
      ...Array(whole_).fill("duplicate"),
      ...Array(4 - whole_).fill("stored"),
    ]);
  });

  test("names the part that is missing at its start or in its middle", async () => {
    const [add, [aa, ab, ac]] = [await ingester(), cutAt(whole, [1024, 3072])];
    expect(await add([ab, ac])).toEqual([expect.stringMatching(/first part, day\.tar\.aa, is missing/)]);
    expect(await add([aa, ac])).toEqual([
      "stored",
      expect.stringMatching(/its part day\.tar\.ab is missing\. /),
    ]);
  });

  test("stores nothing of a file that lies across a part that is cut short", async () => {
    const rows = (n: number) => `time,icao24,lat,lon\n${`${NOON},abc00${n},48,2\n`.repeat(100)}`;
    const plain = await tarOf({ "a.csv": rows(1), "b.csv": rows(2), "c.csv": rows(3) });
    const [add, parts] = [await ingester(), cutAt(plain, [5000])];
    writeFileSync(parts[0], plain.subarray(0, 4500));
    expect(await add(parts)).toEqual([
      "stored",
      expect.stringMatching(/one of its parts is damaged or cut short/),
    ]);
    // Among more parts, their sizes tell which it is.
    const three = cutAt(plain, [5000, 10_000]);
    writeFileSync(three[0], plain.subarray(0, 4500));
    expect((await add(three)).at(-1)).toMatch(/its part \S+\.aa is cut short/);
  });

  test("may be numbered, and a compressed tar is no part", () => {
    expect(joinParts(["a.tar.gz", "b.tgz.002", "c.tar.xz", "b.tgz.001", "d.tar.00"])).toMatchObject([
      "a.tar.gz",
      { name: "b.tgz", parts: ["b.tgz.001", "b.tgz.002"], hasGap: false },
      "c.tar.xz",
      { parts: ["d.tar.00"], next: "d.tar.01" },
    ]);
  });
});

test("--only-area stores the aircraft that come into the area whole, and the rest of the day is said once", {
  tags: ["slow"],
}, async () => {
  const { cwd, ok, sql } = cli({ env: { SKYSAFE_AREA_WEST: "175", SKYSAFE_AREA_EAST: "185" } });
  const traces = [
    trace("abc001", [160, 176, -160]),
    trace("abc002", [-178]),
    trace("abc003", [170, -170]),
    trace("abc004", [178], 10),
  ];
  const parts = cutAt(await dayOf(traces), [1600], cwd);
  const { stdout, stderr } = await ok(["ingest", "flights", ...parts, "--only-area"]);
  expect(stdout).toMatch(/stored 2 files with 4 records, 2 outside the area/);
  expect(stderr).toMatch(/^\S*day\.tar: skipped what is not a trace: 3 files, .*\n$/);
  expect((await ok(["ingest", "flights", ...parts])).stdout).toMatch(
    /stored 2 files with 3 records, 2 already there/,
  );
  expect(await sql("select distinct options from raw.files")).toEqual([{ options: "{}" }]);
});

test("files that each span the day write each of its hours once", { tags: ["slow"] }, async () => {
  const { store, requests } = watchedStore(new FolderStore(temporaryFolder()));
  const files = Array.from({ length: 30 }, (_, n) => trace(`abc0${10 + n}`, Array(30).fill(n)));
  const [parted, atOnce] = [
    await testLake({ catalogue, store, settings: { "engine.chunk_rows": 35 } }),
    await testLake({ catalogue }),
  ];
  for (const lake of [parted, atOnce])
    await lake.add("flights", files).then(() => lake.run({ layers: ["formatted"] }));
  expect(await parted.contents()).toEqual(await atOnce.contents());
  const uploads = requests.filter(
    ({ method, key }) => method === "upload" && key.startsWith("formatted/opensky"),
  );
  // One for each hour, and the one that they are merged into.
  expect(uploads).toHaveLength(31);
});

test("a refusal ends in the command that reads the file", async () => {
  const { cwd, run, ok } = cli();
  mkdirSync(join(cwd, "in"));
  writeFileSync(
    join(cwd, "in/my log.csv"),
    "when,icao24,lat,lon,altitude\n03/02/2026 12:00,abc001,48,2,9000\n",
  );
  const { stderr } = await run([
    "ingest",
    "flights",
    "in",
    "--map",
    "observation_time=when",
    "--lake",
    "other",
  ]);
  const command = /^ {2}skysafe (.*)$/m.exec(stderr)?.[1] ?? "";
  expect(command).toMatch(/^ingest flights 'in\/my log.csv' --map observation_time=when .*--lake \S*other$/);
  const words = command.match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", ""));
  expect((await ok(words)).stdout).toMatch(/stored 1 file/);
});
