import type { RawRecord } from "../../../input/reader.ts";
import type { Field, Layout } from "../../../input/table.ts";
import { CODES } from "../../codes.ts";
import { fourDigitSquawk } from "./transponder.ts";
import { KILOMETRE_AN_HOUR, namesOf, type ProviderUnits } from "./units.ts";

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
  /** The column that dates a row if nothing else does. Elsewhere the name may hold an age. */
  lastResortTime?: string;
  /** Corrects a row for the provider's habits, before it is read like any other. */
  mend?(row: RawRecord): void;
  /** Its values were checked or converted before, so they are never feet under metric names. */
  isSure?: boolean;
  /** Its names are plain enough for others to choose them too, so its units are worth a note. */
  isShared?: boolean;
}

const words = (text: string): string[] => text.split(" ");

/** A value that completes a position, and is never a reason to reject it. */
export const extra = (...names: string[]): Field => ({ since: 3, isExtra: true, names });

/** Elsewhere these names may hold the weather at the surface, in any units. */
const WEATHER_ALOFT = { wind_speed: extra("ws"), wind_direction: extra("wd"), air_temperature: extra("oat") };

/** Until it has heard a velocity, a receiver has zeros in its place. */
function withoutZeroVelocity(row: RawRecord): void {
  if (row.velocity !== 0 || row.true_track !== 0) return;
  [row.velocity, row.true_track] = [null, null];
  row.vertical_rate ||= null;
}

function withoutZeroPlace(row: RawRecord): void {
  if (row.latitude === 0 && row.longitude === 0) [row.latitude, row.longitude] = [null, null];
}

/** The codes of Virtual Radar Server's `AltT` and `SpdTyp`. */
const [GEOMETRIC, INDICATED_AIRSPEED, TRUE_AIRSPEED] = [1, 2, 3];

/** The first that a table fits is taken. */
export const PROVIDERS: readonly Provider[] = [
  {
    name: "skysafe",
    marks: ["observationtime baroaltitude positionsourcelabel"],
    system: "metric",
    measures: words("baroaltitude geoaltitude velocity verticalrate"),
    fields: WEATHER_ALOFT,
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
    name: "Flightradar24's history",
    since: 3,
    marks: ["flightid eventtime altitude speed", "snapshotid radarid altitude speed"],
    system: "aviation",
    measures: words("altitude speed vertspeed"),
    fields: {
      flight_id: { type: "text" },
      observation_time: ["event_time", "snapshot_id", "timestamp", "time"],
    },
    ignored: "radarid snapshotid",
    isFlightradar24: true,
  },
  {
    name: "Flightradar24's granular data",
    since: 3,
    marks: ["hex noposition", "hex altitudeftamsl", "time hex callsign altitude squawk speed track vspeed"],
    system: "aviation",
    measures: words("altitude altitudeftamsl speed groundspeed vspeed verticalspeed"),
    fields: { baro_altitude: [...namesOf("baro_altitude"), "altitude_ft_amsl"] },
    ignored: "noposition",
    isFlightradar24: true,
    mend(row) {
      withoutZeroPlace(row);
      withoutZeroVelocity(row);
    },
  },
  {
    name: "Spire",
    since: 3,
    marks: ["icaoaddress altitudebaro", "icaoaddress collectiontype"],
    system: "aviation",
    measures: words("altitude altitudebaro altitudegnss speed verticalrate"),
    fields: { position_source: { type: "text", names: ["source"] } },
    ignored:
      "collectiontype ingestiontime flightnumber aircrafttypename airlineiata airlinename " +
      ["departure", "arrival"]
        .flatMap((end) =>
          words("airporticao airportiata utcoffset scheduledtime estimatedtime").map((part) => end + part),
        )
        .join(" "),
  },
  {
    name: "Virtual Radar Server",
    since: 3,
    marks: ["icao postime", "icao trak sqk"],
    system: "aviation",
    measures: words("alt galt spd vsi"),
    fields: {
      callsign: { names: ["call"], code: CODES.callsign },
      origin_country: ["cou"],
      time_position: ["pos_time"],
      geo_altitude: ["g_alt"],
      vertical_rate: ["vsi"],
      true_track: ["trak"],
      on_ground: ["gnd"],
      squawk: ["sqk"],
      aircraft_type: ["type"],
      is_military: extra("mil"),
      alt_t: { type: "number" },
      spd_typ: { type: "number" },
      mlat: { type: "boolean" },
      tisb: { type: "boolean" },
    },
    ignored:
      "id rcvr hassig sig bad fseen tsecs cmsgs inhg talt ttrk trkh mdl man cnum from to stops op opicao help vsit dst brng " +
      "wtc species engines engtype engmount haspic picx picy interested flightscount callsus trt year posstale tt cos cot resettrail",
    mend(row) {
      // Unless the aircraft sent it, GAlt is only Alt corrected for the local pressure.
      if (row.alt_t !== GEOMETRIC) row.geo_altitude = null;
      if (row.spd_typ === TRUE_AIRSPEED) row.true_airspeed = row.velocity;
      if (row.spd_typ === TRUE_AIRSPEED || row.spd_typ === INDICATED_AIRSPEED) row.velocity = null;
      if (row.mlat !== null && !row.tisb) row.position_source = row.mlat ? "mlat" : "adsb";
    },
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
      ...WEATHER_ALOFT,
    },
  },
  {
    name: "dump1090",
    since: 3,
    marks: ["hex altitude speed messages seen"],
    system: "aviation",
    measures: words("altitude speed vertrate"),
    lastResortTime: "seen",
    ignored: "messages seen validposition validtrack",
    mend(row) {
      withoutZeroPlace(row);
      withoutZeroVelocity(row);
      row.baro_altitude ||= null;
      if (fourDigitSquawk(row.squawk) === "0000") row.squawk = null;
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
