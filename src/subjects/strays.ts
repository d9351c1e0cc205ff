import { InputError } from "../errors.ts";
import { type Input, openInput } from "../input/input.ts";
import type { Reader } from "../input/reader.ts";

/** What the start of each provider's files looks like. The first that matches is taken. */
const KINDS: readonly { dataset?: string; is: string; start: RegExp }[] = [
  {
    is: "holds TAFs, which are forecasts and are not read",
    start: /"rawTAF"\s*:|^TAF (?:AMD |COR )?[A-Z]{4} \d{6}Z/m,
  },
  {
    dataset: "metars",
    is: "holds METARs",
    start:
      /"rawOb"\s*:|(?:^|[\s,"=])[A-Z][A-Z0-9]{3} \d{6}Z (?:AUTO |COR )?(?:\d{5}|VRB\d\d|\/{5})(?:G\d+)?(?:KT|MPS)/m,
  },
  { dataset: "sigmets", is: "holds SIGMETs", start: /"raw(?:Air)?Sigmet"\s*:/ },
  { dataset: "weather", is: "is an Open-Meteo reply", start: /\butc_offset_seconds\b/ },
  { dataset: "flights", is: "is an OpenSky response", start: /"states"\s*:\s*(?:\[|null)/ },
  {
    dataset: "flights",
    is: "holds a receiver's positions",
    start: /"(?:trace|alt_baro|seen_pos)"\s*:|^MSG,[1-8],/m,
  },
  { dataset: "routes", is: "is a Flightradar24 feed", start: /"full_count"\s*:/ },
];

/** A reader that, when it refuses a file that belongs to another dataset, says which. */
export function namingStrays(dataset: string, read: Reader): Reader {
  return async (path, options) => {
    try {
      return await read(path, options);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const input: Input | undefined = await openInput(path, options).catch(() => undefined);
      // A mistake in a flag comes first.
      const kind = /^--/.test(error.message)
        ? undefined
        : KINDS.find(({ start }) => start.test(input?.head ?? ""));
      if (!kind || kind.dataset === dataset) throw error;
      const remedy = kind.dataset ? `Ingest it as ${kind.dataset}.` : "Check that it is the right file.";
      throw new InputError(`it ${kind.is}. ${remedy}`);
    }
  };
}
