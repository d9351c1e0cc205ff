import type { Arrival, arrivalsAt } from "../engine/raw/arrivals.ts";
import { InputError } from "../errors.ts";
import { namingAllFlags } from "../input/missing-flags.ts";
import type { Reader, Reading, ReadOptions } from "../input/reader.ts";
import { keepingToArea } from "./positions/readers/only-area.ts";

interface Dataset {
  /** It loads only when there is a file to read. */
  reader(): Promise<Reader>;
  /** How its providers' files begin, by what to say of one that is given as another dataset. */
  starts?: Record<string, RegExp>;
  /** Another dataset whose files it reads too. */
  alsoReads?: string;
  /** For a dataset whose paths are not simply files, folders and archives of them. */
  arrivals?(): Promise<typeof arrivalsAt>;
}

/** What `ingest` takes. */
const REGISTRY = {
  flights: {
    reader: async () => keepingToArea((await import("./positions/readers/index.ts")).readFlights),
    starts: {
      "is an OpenSky response": /"states"\s*:\s*(?:\[|null)/,
      "holds a receiver's positions": /"(?:trace|alt_baro|seen_pos)"\s*:|^MSG,[1-8],/m,
    },
  },
  weather: {
    reader: async () => (await import("./weather/any-weather.ts")).readAnyWeather,
    starts: { "is an Open-Meteo reply": /\butc_offset_seconds\b/ },
    alsoReads: "metars",
  },
  metars: {
    reader: async () => (await import("./weather/metars/reader.ts")).readMetars,
    starts: {
      "holds METARs":
        /"rawOb"\s*:(?!\s*"(?:ARP |\w+ UU?A ))|(?:^|[\s,"=])[A-Z][A-Z0-9]{3} \d{6}Z (?:AUTO |COR )?(?:\d{5}|VRB\d\d|\/{5})(?:G\d+)?(?:KT|MPS)/m,
    },
  },
  routes: {
    reader: async () => (await import("./routes/readers/index.ts")).readRoutes,
    starts: { "is a Flightradar24 feed": /"full_count"\s*:/ },
  },
  sigmets: {
    reader: async () => (await import("./hazards/readers/index.ts")).readSigmets,
    starts: { "holds SIGMETs": /"raw(?:Air)?Sigmet"\s*:/ },
  },
  pireps: {
    reader: async () => (await import("./aloft/reader.ts")).readPireps,
    starts: { "holds pilots' reports": /"[pP]irepType"\s*:|\baircraft_ref\b/ },
  },
  road: { reader: async () => (await import("./road/reader.ts")).readRoad },
  airports: { reader: async () => (await import("./reference/readers/airports.ts")).readAirports },
  airlines: { reader: async () => (await import("./reference/readers/airlines.ts")).readAirlines },
  runways: { reader: async () => (await import("./reference/readers/runways.ts")).readRunways },
  aircraft: { reader: async () => (await import("./reference/readers/aircraft.ts")).readAircraft },
  "standing-data": {
    reader: async () => (await import("./standing-data/reader.ts")).readStandingData,
    arrivals: async () => (await import("./standing-data/arrivals.ts")).editionsAt,
  },
} satisfies Record<string, Dataset>;

/** These would pass for METARs. */
const TAF = /"rawTAF"\s*:|^TAF (?:AMD |COR )?[A-Z]{4} \d{6}Z/m;

export type DatasetName = keyof typeof REGISTRY;

export const DATASETS = Object.keys(REGISTRY) as DatasetName[];

function datasetOf(name: string): Dataset {
  return REGISTRY[name as DatasetName];
}

export async function readDataset(dataset: string, path: string, options: ReadOptions): Promise<Reading> {
  if (options.envelope) return (await import("./messages.ts")).readMessages(dataset, path, options.edition);
  const read = await datasetOf(dataset).reader();
  return namingAllFlags((_, trial) =>
    read(path, trial).catch(async (error) => {
      // A mistake in a flag comes first.
      if (!(error instanceof InputError) || error.message.startsWith("--")) throw error;
      throw (await asStray(dataset, path, trial)) ?? error;
    }),
  )(path, options);
}

/** What to ingest as a dataset, of the paths that the user gave. */
export async function datasetArrivals(
  dataset: DatasetName,
  ...given: Parameters<typeof arrivalsAt>
): Promise<Arrival[]> {
  const find =
    (await datasetOf(dataset).arrivals?.()) ?? (await import("../engine/raw/arrivals.ts")).arrivalsAt;
  return find(...given);
}

/** The refusal of a file that belongs to another dataset, which says which. */
async function asStray(given: string, path: string, options: ReadOptions): Promise<InputError | undefined> {
  const { openInput } = await import("../input/input.ts");
  const head = (await openInput(path, options).catch(() => undefined))?.head ?? "";
  if (TAF.test(head))
    return new InputError(
      "it holds TAFs, which are forecasts and are not read. Check that it is the right file.",
    );
  const kinds = DATASETS.flatMap((name) =>
    Object.entries(datasetOf(name).starts ?? {}).map(([is, start]) => ({ name, is, start })),
  );
  const matches = kinds.filter(({ start }) => start.test(head));
  const isOwn = matches.some(({ name }) => name === given || name === datasetOf(given).alsoReads);
  return matches[0] && !isOwn
    ? new InputError(`it ${matches[0].is}. Ingest it as ${matches[0].name}.`)
    : undefined;
}
