import type { Reader, Reading, ReadOptions } from "./reader.ts";

/** What `ingest` takes. A reader loads only when it has a file to read. */
const READERS = {
  flights: async () => (await import("./flights.ts")).readFlights,
  weather: async () => (await import("./weather.ts")).readWeather,
  routes: async () => (await import("./routes.ts")).readRoutes,
  sigmets: async () => (await import("./sigmets.ts")).readSigmets,
  road: async () => (await import("./road.ts")).readRoad,
  airports: async () => (await import("./airports.ts")).readAirports,
  airlines: async () => (await import("./airlines.ts")).readAirlines,
} satisfies Record<string, () => Promise<Reader>>;

export type DatasetName = keyof typeof READERS;

export const DATASETS = Object.keys(READERS) as DatasetName[];

export async function readDataset(
  dataset: DatasetName,
  path: string,
  options: ReadOptions,
): Promise<Reading> {
  if (options.envelope) return (await import("./messages.ts")).readMessages(dataset, path, options);
  return (await READERS[dataset]())(path, options);
}
