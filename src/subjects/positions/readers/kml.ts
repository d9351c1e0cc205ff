import { InputError } from "../../../errors.ts";
import type { Input } from "../../../input/input.ts";
import { LIMITS } from "../../../input/limits.ts";
import { inBatches, type Row, type Table } from "../../../input/rows.ts";
import { readLoneTime } from "../../../input/times.ts";
import { xmlElements } from "../../../input/xml.ts";
import { standInFor } from "./stand-ins.ts";

// FlightAware saves a flight as one gx:Track; Flightradar24 as a placemark with a time for each point.

const CALLSIGN = /^(?=.*[A-Z])(?=.*\d)[A-Z0-9]{3,8}$/;

/** The times and the places of one placemark. Only their order pairs them. */
interface Placemark {
  name: string;
  isTrack: boolean;
  times: string[];
  places: string[];
}

interface Aircraft {
  address?: string;
  callsign?: string | undefined;
}

/** The timed points of a KML file. `address` takes the place of a stand-in. */
export function kmlTable(input: Input, address: string | undefined): Table {
  return {
    format: "KML track",
    columns: ["icao24", "callsign", "time", "lat", "lon", "baro_altitude_m"],
    async *rows() {
      const loosePoints: Aircraft = {};
      let total = 0;
      for await (const placemarks of placemarksIn(input)) {
        const rows = placemarks.flatMap(({ name, isTrack, times, places }): Row[] => {
          if (times.length === 0) return [];
          if (times.length !== places.length) {
            return [{ problem: "times and places of unequal number", original: { name, times, places } }];
          }
          const aircraft: Aircraft = isTrack ? { callsign: CALLSIGN.exec(name)?.[0] } : loosePoints;
          return places.map((place, at) => {
            const [lon, lat, altitude] = place.split(/\s*,\s*|\s+/);
            aircraft.address ??= address ?? standInFor([readLoneTime(times[0]), Number(lat), Number(lon)]);
            return [aircraft.address, aircraft.callsign ?? null, times[at], lat, lon, altitude ?? null];
          });
        });
        total += rows.length;
        yield* inBatches(rows);
      }
      if (total === 0) {
        throw new InputError(
          "it is a KML file without times, so it holds no track. Download the flight's track log.",
        );
      }
    },
  };
}

async function* placemarksIn(input: Input): AsyncIterable<Placemark[]> {
  const blank = (): Placemark => ({ name: "", isTrack: false, times: [], places: [] });
  let placemark = blank();
  for await (const elements of xmlElements(input.text())) {
    const ended: Placemark[] = [];
    for (const { name, text, parent } of elements) {
      const value = text.trim().slice(0, 100);
      if (name === "name" && parent?.name === "Placemark") placemark.name = value;
      else if (name === "when" && /^(?:Track|TimeStamp)$/.test(parent?.name ?? ""))
        placemark.times.push(value);
      else if (name === "coord" || (name === "coordinates" && parent?.name === "Point"))
        placemark.places.push(value);
      else if (name === "Track") placemark.isTrack = true;
      else if (name === "Placemark") {
        ended.push(placemark);
        placemark = blank();
      }
    }
    if (Math.max(placemark.times.length, placemark.places.length) > LIMITS.trackPoints) {
      throw new InputError(
        `it has a track of more than ${LIMITS.trackPoints} points, which is the limit for KML. Save it as CSV.`,
      );
    }
    yield ended;
  }
}
