import type { Input } from "../../../input/input.ts";
import { isObject, type JsonDocument, type JsonObject, pick } from "../../../input/json.ts";
import { withoutEnvelope } from "../../../input/json-table.ts";
import { plainName } from "../../../input/layout.ts";
import { LIMITS } from "../../../input/limits.ts";
import { shortened } from "../../../input/reader.ts";
import type { Row, Table } from "../../../input/rows.ts";
import { readLoneTime } from "../../../input/times.ts";
import { Heard, HOLDS, SQUAWK } from "./heard.ts";
import { logTable } from "./message-log.ts";

// jet1090 writes each message that it decodes as a line of JSON. `df` is its downlink format, and `bds` the register
// that an ADS-B message carries. A reply to a radar has its register under a key such as `bds50`.

const KINDS = {
  callsign: { holds: HOLDS.identity },
  category: { holds: HOLDS.identity },
  squawk: SQUAWK,
  emergency: { holds: HOLDS.motion, alarms: /^(?!none$)/ },
  nac_p: { holds: HOLDS.motion },
  baro_altitude_ft: { holds: HOLDS.motion },
  velocity_kt: { holds: HOLDS.motion },
  true_track: { holds: HOLDS.motion },
  vertical_rate_fpm: { holds: HOLDS.motion },
  true_airspeed: { holds: HOLDS.attitude },
  mach: { holds: HOLDS.attitude },
  magnetic_heading: { holds: HOLDS.attitude },
  roll: { holds: HOLDS.attitude },
};
const COLUMNS = [
  "icao24",
  "time",
  "lat",
  "lon",
  "on_ground",
  "position_source",
  "rssi",
  "geo_altitude_ft",
  ...Object.keys(KINDS),
];
type Merger = Heard<keyof typeof KINDS | "geo_minus_baro">;

const [AIRBORNE_POSITION, SURFACE_POSITION, IDENTIFICATION] = ["05", "06", "08"];
const ADS_B = "17";
/** readsb's word for each of jet1090's, where they differ. */
const EMERGENCIES = new Map([
  ["medical", "lifeguard"],
  ["minimumfuel", "minfuel"],
  ["nocommunication", "nordo"],
  ["unlawfulinterference", "unlawful"],
  ["downedaircraft", "downed"],
]);

export function isDecodedMessage(value: unknown): boolean {
  return isObject(value) && "df" in value && "timestamp" in value && ("icao24" in value || "frame" in value);
}

export function jet1090Table(input: Input): Table {
  return logTable<JsonDocument>(input, {
    format: "jet1090 log",
    columns: COLUMNS,
    messages: () => input.documents(),
    reader() {
      const heard: Merger = new Heard({ ...KINDS, geo_minus_baro: { holds: HOLDS.motion } });
      return (document) => {
        if ("broken" in document) return { problem: "not JSON", original: document.broken };
        const message = withoutEnvelope(document.value);
        if (isObject(message) && ("df" in message || "frame" in message)) return rowOf(message, heard);
        return { problem: "not a jet1090 message", original: message };
      };
    },
  });
}

function rowOf(message: JsonObject, heard: Merger): Row | undefined {
  const get = (path: string): string | number | undefined => {
    const value = path.includes(".") ? pick(message, path) : message[path];
    return typeof value === "string"
      ? shortened(value, LIMITS.text)
      : typeof value === "number"
        ? value
        : undefined;
  };
  const [address, when] = [String(get("icao24") ?? ""), readLoneTime(message.timestamp) ?? Number.NaN];
  const register = String(get("bds")).padStart(2, "0");
  // Radar replies have altitudes too, but no checksum of their own.
  const altitude = register === AIRBORNE_POSITION ? get("altitude") : undefined;
  const isGeometric = /^gnss$/i.test(String(message.source));
  const callsign = get("callsign") ?? get("bds20.callsign");
  const emergency = plainName(String(get("emergency_state") ?? ""));
  heard.hear(address, when, {
    // # stands for a code that is no character.
    callsign: String(callsign).includes("#") ? undefined : callsign,
    category: register === IDENTIFICATION ? categoryIn(String(get("frame"))) : undefined,
    squawk: get("squawk"),
    emergency: EMERGENCIES.get(emergency) ?? emergency,
    nac_p: get("NACp"),
    baro_altitude_ft: isGeometric ? undefined : altitude,
    geo_minus_baro: get("geo_minus_baro"),
    velocity_kt: get("groundspeed"),
    true_track: get("track"),
    vertical_rate_fpm: get("vertical_rate"),
    true_airspeed: get("TAS") ?? get("bds50.TAS"),
    mach: get("bds60.Mach"),
    magnetic_heading: get("bds60.heading"),
    roll: get("bds50.roll"),
  });
  if (message.latitude == null && message.longitude == null) return undefined;

  const { geo_minus_baro: excess, ...values } = heard.complete(address, when);
  const isOnGround = register === SURFACE_POSITION;
  if (isOnGround) [values.baro_altitude_ft, values.vertical_rate_fpm] = [null, null];
  const baro = values.baro_altitude_ft;
  const derived = baro === null || excess === null ? null : Number(baro) + Number(excess);
  const [receiver] = Array.isArray(message.metadata) ? message.metadata : [message];
  return [
    address,
    message.timestamp,
    message.latitude,
    message.longitude,
    isOnGround,
    String(get("df")) === ADS_B ? "adsb" : null,
    pick(receiver, "rssi") ?? null,
    isGeometric ? (altitude ?? null) : derived,
    ...Object.values(values),
  ];
}

/** The fifth byte of the frame has the set of emitters, counted from D, and the number within it. */
function categoryIn(frame: string): string | undefined {
  const byte = Number.parseInt(frame.slice(8, 10), 16);
  const set = "DCBA"[(byte >> 3) - 1];
  return set && `${set}${byte & 7}`;
}
