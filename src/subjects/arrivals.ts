import { type Arrival, arrivalsAt } from "../engine/raw/arrivals.ts";
import type { ReadOptions } from "../input/reader.ts";
import type { DatasetName } from "./datasets.ts";

/** What to ingest as a dataset, of the paths that the user gave. */
export function datasetArrivals(
  _dataset: DatasetName,
  paths: readonly string[],
  options: ReadOptions,
): Promise<Arrival[]> {
  return arrivalsAt(paths, options);
}
