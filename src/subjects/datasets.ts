import { namingAllFlags } from "../input/missing-flags.ts";
import type { Reader, Reading, ReadOptions } from "../input/reader.ts";
import { keepingToArea } from "./positions/readers/only-area.ts";

/** What `ingest` takes. A reader loads only when it has a file to read. */
const READERS = {
  flights: async () => keepingToArea((await import("./positions/readers/index.ts")).readFlights),
  weather: async () => (await import("./weather/any-weather.ts")).readAnyWeather,
  metars: async () => (await import("./weather/metars/reader.ts")).readMetars,
  routes: async () => (await import("./routes/readers/index.ts")).readRoutes,
  sigmets: async () => (await import("./hazards/readers/index.ts")).readSigmets,
  road: async () => (await import("./road/reader.ts")).readRoad,
  airports: async () => (await import("./reference/readers/airports.ts")).readAirports,
  airlines: async () => (await import("./reference/readers/airlines.ts")).readAirlines,
  runways: async () => (await import("./reference/readers/runways.ts")).readRunways,
  aircraft: async () => (await import("./reference/readers/aircraft.ts")).readAircraft,
  "standing-data": async () => (await import("./standing-data/reader.ts")).readStandingData,
} satisfies Record<string, () => Promise<Reader>>;

export type DatasetName = keyof typeof READERS;

export const DATASETS = Object.keys(READERS) as DatasetName[];

export async function readDataset(dataset: string, path: string, options: ReadOptions): Promise<Reading> {
  if (options.envelope) return (await import("./messages.ts")).readMessages(dataset, path, options.edition);
  return namingAllFlags(await READERS[dataset as DatasetName]())(path, options);
}
