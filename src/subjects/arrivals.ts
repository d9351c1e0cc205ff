import { type Arrival, arrivalsAt } from "../engine/raw/arrivals.ts";
import type { ReadOptions } from "../input/reader.ts";
import type { Log } from "../log.ts";
import type { DatasetName } from "./datasets.ts";

/** What to ingest as a dataset, of the paths that the user gave. */
export async function datasetArrivals(
  dataset: DatasetName,
  paths: readonly string[],
  options: ReadOptions,
  log: Log,
): Promise<Arrival[]> {
  if (dataset === "standing-data")
    return (await import("./standing-data/arrivals.ts")).editionsAt(paths, options);
  return arrivalsAt(paths, options, log);
}
