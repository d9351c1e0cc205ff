import { InputError } from "../../../errors.ts";
import { isSince } from "../../../input/edition.ts";
import type { Input } from "../../../input/input.ts";
import { LIMITS } from "../../../input/limits.ts";
import type { ReadOptions } from "../../../input/reader.ts";
import { inBatches, type Row, type Table } from "../../../input/rows.ts";
import { readLoneTime } from "../../../input/times.ts";
import { type XmlElement, xmlElements } from "../../../input/xml.ts";
import { count } from "../../../log.ts";
import { KML_ARRAYS } from "../kml-arrays.ts";
import { standInFor } from "./stand-ins.ts";

// FlightAware saves a flight as one gx:Track; Flightradar24 as a placemark with a time for each point.

const CALLSIGN = /^(?=.*[A-Z])(?=.*\d)[A-Z0-9]{3,8}$/;

const MEASURED: readonly string[] = Object.values(KML_ARRAYS);

/** The times and the places of one placemark. Only their order pairs them. */
interface Placemark {
  name: string;
  isTrack: boolean;
  times: string[];
  places: string[];
  /** For each place, what its height is measured from, if the file says. */
  modes: (string | undefined)[];
  /** Its extended data of the names that are known. */
  data: Map<string, string[]>;
}

interface Aircraft {
  address?: string | undefined;
  callsign?: string | undefined;
}

/** The timed points of a KML file. `--set icao24` takes the place of a stand-in. */
export function kmlTable(input: Input, options: ReadOptions): Table {
  return {
    format: "KML track",
    columns: ["icao24", "callsign", "time", "lat", "lon", ...MEASURED],
    async *rows() {
      const loosePoints: Aircraft = {};
      let [total, aboveGround] = [0, 0];
      const rowsOf = ({ name, isTrack, times, places, modes, data }: Placemark): Row[] => {
        if (times.length === 0) return [];
        if (times.length !== places.length) {
          return [{ problem: "times and places of unequal number", original: { name, times, places } }];
        }
        const [[address] = [], [callsign = CALLSIGN.exec(name)?.[0]] = []] = [
          data.get("icao24"),
          data.get("callsign"),
        ];
        const aircraft: Aircraft = isTrack ? { address: address || undefined, callsign } : loosePoints;
        return places.map((place, at) => {
          const [lon, lat, height = null] = place.split(/\s*,\s*|\s+/);
          aircraft.address ??=
            options.set?.icao24 ?? standInFor([readLoneTime(times[0]), Number(lat), Number(lon)]);
          const measured = MEASURED.map((column) => data.get(column)?.[at] ?? null);
          if (!data.has(KML_ARRAYS.baro_altitude) && height !== null) {
            if ((modes[at] ?? "absolute") === "absolute") measured[0] = height;
            else aboveGround++;
          }
          return [aircraft.address, aircraft.callsign ?? null, times[at], lat, lon, ...measured];
        });
      };
      for await (const placemarks of placemarksIn(input, isSince(options, 3))) {
        const rows = placemarks.flatMap(rowsOf);
        total += rows.length;
        yield* inBatches(rows);
      }
      if (total === 0) {
        throw new InputError(
          "it is a KML file without times, so it holds no track. Download the flight's track log.",
        );
      }
      if (aboveGround > 0)
        input.note(`Heights that are not above the sea were left out, in ${count(aboveGround, "position")}.`);
    },
  };
}

/** Without `details`, a placemark has neither modes nor data. */
async function* placemarksIn(input: Input, details: boolean): AsyncIterable<Placemark[]> {
  const blank = (): Placemark => ({
    name: "",
    isTrack: false,
    times: [],
    places: [],
    modes: [],
    data: new Map(),
  });
  let placemark = blank();
  const modes = new WeakMap<XmlElement, string>();
  for await (const elements of xmlElements(input.text())) {
    const ended: Placemark[] = [];
    for (const element of elements) {
      const { name, text, parent } = element;
      const value = text.trim().slice(0, 100);
      if (name === "name" && parent?.name === "Placemark") placemark.name = value;
      else if (name === "when" && /^(?:Track|TimeStamp)$/.test(parent?.name ?? ""))
        placemark.times.push(value);
      else if (name === "coord" || (name === "coordinates" && parent?.name === "Point"))
        placemark.places.push(value);
      else if (name === "altitudeMode" && details && parent) modes.set(parent, value);
      else if (name === "value" && details) addData(placemark, parent?.attributes.name ?? "", value);
      else if (name === "Track" || name === "Point") {
        placemark.isTrack ||= name === "Track";
        const mode = modes.get(element) ?? (parent && modes.get(parent));
        while (placemark.modes.length < placemark.places.length) placemark.modes.push(mode);
      } else if (name === "Placemark") {
        ended.push(placemark);
        placemark = blank();
      }
    }
    const lists = [placemark.times, placemark.places, ...placemark.data.values()];
    if (lists.some(({ length }) => length > LIMITS.trackPoints)) {
      throw new InputError(
        `it has a track of more than ${LIMITS.trackPoints} points, which is the limit for KML. Save it as CSV.`,
      );
    }
    yield ended;
  }
}

function addData({ data }: Placemark, name: string, value: string): void {
  if (name !== "icao24" && name !== "callsign" && !MEASURED.includes(name)) return;
  const values = data.get(name) ?? [];
  data.set(name, values);
  values.push(value);
}
