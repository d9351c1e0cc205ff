import { findRawFiles, type RawFile, rawFiles } from "../../engine/raw/raw-files.ts";
import type { Lake } from "../../lake/lake.ts";

/** The demo's files are known by how their names begin. */
export const DEMO_PREFIX = "simulated-";

/** The demo ingests a handful of files. A lake with more is not worth reading the list of. */
const MOST_DEMO_FILES = 20;

/** A raw file that the demo did not ingest, if the lake has one. */
export async function findRealFile(lake: Lake): Promise<RawFile | undefined> {
  const listing = await lake.snapshot(rawFiles);
  const [file] = await findRawFiles(lake, listing, undefined, `origin not like '${DEMO_PREFIX}%'`, 1);
  return file;
}

export async function isDemoLake(lake: Lake): Promise<boolean> {
  const { rows } = (await lake.snapshot(rawFiles)).totals;
  return rows > 0 && rows <= MOST_DEMO_FILES && (await findRealFile(lake)) === undefined;
}
