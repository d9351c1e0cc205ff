import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { commitEntries } from "../../src/engine/raw/life-cycle.ts";
import { findRawFiles, rawFiles } from "../../src/engine/raw/raw-files.ts";
import { ALL_TIME } from "../../src/lake/range.ts";
import { Transaction } from "../../src/lake/transaction.ts";
import { NOON } from "../support/feeds.ts";
import { testLake } from "../support/lake.ts";
import { smallCatalogue as catalogue } from "../support/small-catalogue.ts";

// Edition 2 learnt the name geom_rate, whose feet do not go with the metres here. Edition 3 learnt altitude_gnss.
const FILES = {
  1: `time,icao24,lat,lon,baro_altitude,velocity,geom_rate\n${NOON},abc001,48,4,10000,230,640\n`,
  2: `time,icao24,lat,lon,baro_altitude_m,altitude_gnss\n${NOON},abc002,48,4,10000,33000\n`,
};
const ROWS = "select baro_altitude, geo_altitude, vertical_rate from formatted.flights";
const AS_ACCEPTED = { baro_altitude: 10_000, geo_altitude: null, vertical_rate: null };

/** A lake of an earlier format, with files that those editions accepted. */
async function olderLake(format: number, editions: number[]) {
  const { add, lake, folder, close } = await testLake({ catalogue });
  for (const edition of editions) await add("flights", [FILES[edition]], { edition });
  const transaction = await Transaction.begin(lake.table(rawFiles));
  const files = await findRawFiles(lake, transaction);
  await commitEntries(
    transaction,
    files.map((file) => ({ ...file, edition: null })),
    files,
  );
  await close();
  writeFileSync(join(folder, "_skysafe/format.json"), JSON.stringify({ format_version: format }));
  return { files, ...(await testLake({ catalogue, settings: { lake: folder } })) };
}

test.each([
  [1, [1]],
  [2, [1, 2]],
])(
  "a lake of format %i reads its files as they were accepted, after the upgrade too",
  async (format, editions) => {
    const { run, query, folder } = await olderLake(format, editions);
    await run();
    expect(JSON.parse(readFileSync(join(folder, "_skysafe/format.json"), "utf8")).upgraded_from).toBe(format);
    await (await testLake({ catalogue, settings: { lake: folder } })).run({ redo: ALL_TIME });
    expect(await query(ROWS)).toEqual(editions.map(() => AS_ACCEPTED));
  },
);

test("a file that repairs its lost object keeps its edition, and a new file gets the newest", async () => {
  const { files, add, run, query, folder } = await olderLake(2, [1]);
  rmSync(join(folder, files[0].path));
  await add("flights", [FILES[1], `time,icao24,lat,lon\n${NOON},abc003,48,4\n`]);
  await run();
  expect((await query(`${ROWS} order by icao24`))[0]).toEqual(AS_ACCEPTED);
  expect(await query("select edition from raw.files order by all")).toEqual([{ edition: 1 }, { edition: 3 }]);
});
