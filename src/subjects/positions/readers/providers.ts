import type { Layout } from "../../../input/table.ts";
import { KILOMETRE_AN_HOUR, type ProviderUnits } from "./units.ts";

/** Whose table it is. Providers share names such as `hex`, `alt` and `vert_rate`, so no one column tells. */
export interface Provider extends ProviderUnits {
  name: string;
  /** The edition that brought it, if not the second. The first knew no providers. */
  since?: number;
  /** Sets of plain column names. A table that has all of one set is laid out this way. */
  marks: readonly string[];
  /** Names that mean a field only here. */
  fields?: Layout["fields"];
  /** Plain names of its columns that are not kept. */
  ignored?: string;
  /** Flightradar24 writes 0 for the altitude on the ground and for no squawk, and leaves out the address. */
  isFlightradar24?: boolean;
  /** Its values were checked or converted before, so they are never feet under metric names. */
  isSure?: boolean;
  /** Its names are plain enough for others to choose them too, so its units are worth a note. */
  isShared?: boolean;
}

const words = (text: string): string[] => text.split(" ");

/** The first that a table fits is taken. */
export const PROVIDERS: readonly Provider[] = [
  {
    name: "skysafe",
    marks: ["observationtime baroaltitude positionsourcelabel"],
    system: "metric",
    measures: words("baroaltitude geoaltitude velocity verticalrate"),
    ignored: "positionsourcelabel",
    isSure: true,
  },
  {
    name: "AirLabs",
    marks: ["hex regnumber flag", "hex flighticao", "hex aircrafticao", "hex lng dir updated"],
    system: "metric",
    measures: words("alt altitude speed vspeed verticalspeed"),
    sizes: { velocity: KILOMETRE_AN_HOUR },
    fields: {
      position_source: { type: "text", names: ["type"] },
      observation_time: ["updated", "time", "timestamp"],
      true_track: ["dir", "direction", "heading"],
    },
    ignored:
      "flag flightnumber flightiata depicao depiata arricao arriata departureicao departureiata arrivalicao arrivaliata airlineicao airlineiata status",
    isSure: true,
  },
  {
    name: "Flightradar24's download",
    marks: [
      "utc callsign position altitude speed direction",
      "timestamp callsign position altitude speed direction",
    ],
    system: "aviation",
    measures: words("altitude speed"),
    // Its position is a latitude and a longitude in one cell.
    fields: { position: { type: "text" }, true_track: ["direction"] },
    ignored: "utc",
    isFlightradar24: true,
  },
  {
    name: "Flightradar24's API",
    marks: ["alt gspeed vspeed"],
    system: "aviation",
    measures: words("alt gspeed vspeed"),
    fields: { position_source: { type: "text", names: ["source"] }, aircraft_type: ["type"] },
    ignored: "fr24id",
    isFlightradar24: true,
  },
  {
    name: "FlightRadarAPI",
    marks: ["icao24bit altitude groundspeed"],
    system: "aviation",
    measures: words("altitude groundspeed verticalspeed"),
  },
  {
    name: "readsb",
    marks: ["altbaro", "altgeom", "hex gs", "hex seenpos", "hex rssi", "hex flight altitude speed vertrate"],
    system: "aviation",
    // The last three are dump1090's before 2018.
    measures: words("altbaro altgeom gs barorate geomrate altitude speed vertrate"),
    fields: {
      position_source: { type: "text", names: ["type"] },
      registration: ["r", "reg"],
      aircraft_type: ["t", "typecode"],
    },
  },
  {
    name: "the traffic library",
    marks: ["icao24 altitude groundspeed"],
    system: "aviation",
    measures: words("altitude geoaltitude groundspeed verticalrate"),
    isShared: true,
  },
  {
    name: "OpenSky",
    marks: ["baroaltitude", "icao24 velocity", "icao24 geoaltitude", "icao24 origincountry"],
    system: "metric",
    measures: words(
      "baroaltitude barometricaltitude altitude geoaltitude geometricaltitude velocity verticalrate vertrate",
    ),
  },
];
