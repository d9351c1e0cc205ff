import { isObject, type JsonObject } from "../../../input/json.ts";
import { type RawRecord, unreadable } from "../../../input/reader.ts";
import { readLoneTime } from "../../../input/times.ts";
import { isWord, readBoolean, readCode, readText } from "../../../input/values.ts";
import { DAY, SECOND } from "../../../time.ts";
import { CODES } from "../../codes.ts";
import { categoryCode, fourDigitSquawk, sourceCode } from "./transponder.ts";

/** `aircraft.json` of readsb and dump1090, or the `ac` form that adsb.lol serves. */
export function isReceiverSnapshot(value: unknown): value is JsonObject {
  if (!isObject(value)) return false;
  const list = value.aircraft ?? value.ac;
  if (!Array.isArray(list)) return value.ac === null && "now" in value;
  return list.length === 0 || list.some((aircraft) => isObject(aircraft) && "hex" in aircraft);
}

export function* receiverRecords(snapshot: JsonObject, at: number | undefined): Iterable<RawRecord> {
  const now = readLoneTime(snapshot.now);
  for (const aircraft of (snapshot.aircraft ?? snapshot.ac ?? []) as unknown[]) {
    if (now === undefined) yield unreadable("unreadable time", { now: snapshot.now, aircraft: [aircraft] });
    else if (isObject(aircraft)) yield aircraftRecord(aircraft, now ?? at ?? null);
    else yield unreadable("not an aircraft", aircraft);
  }
}

/** One aircraft with its own time, as readsb writes to its JSON port. */
export function isReceiverLine(value: unknown): value is JsonObject {
  return isObject(value) && "hex" in value && "now" in value && "seen" in value;
}

export function receiverLineRecord(line: JsonObject, at: number | undefined): RawRecord {
  const now = readLoneTime(line.now);
  return now === undefined ? unreadable("unreadable time", line) : aircraftRecord(line, now ?? at ?? null);
}

/** Where there are two names, the second is that of dump1090 before 2018. */
function aircraftRecord(aircraft: JsonObject, now: number | null): RawRecord {
  // After a minute without news, readsb moves the position aside.
  const fix = aircraft.lat == null && isObject(aircraft.lastPosition) ? aircraft.lastPosition : aircraft;
  const altitude = aircraft.alt_baro ?? aircraft.altitude;
  const ago = (seconds: unknown): number | null => {
    const age = Number(numberIn(seconds) ?? Number.NaN) * SECOND;
    return now !== null && Math.abs(age) < 365 * DAY ? now - Math.round(age) : null;
  };
  const record: RawRecord = {
    // A leading ~ stays: such an address is not an ICAO one, and may equal another aircraft's.
    icao24: readText(aircraft.hex),
    callsign: readCode(aircraft.flight, CODES.callsign),
    origin_country: null,
    observation_time: now,
    time_position: ago(fix.seen_pos),
    last_contact: ago(aircraft.seen),
    latitude: numberIn(fix.lat),
    longitude: numberIn(fix.lon),
    baro_altitude: isWord(altitude, "ground") ? null : numberIn(altitude),
    geo_altitude: numberIn(aircraft.alt_geom),
    velocity: numberIn(aircraft.gs ?? aircraft.speed),
    vertical_rate: numberIn(aircraft.baro_rate ?? aircraft.vert_rate ?? aircraft.geom_rate),
    true_track: numberIn(aircraft.track ?? aircraft.calc_track),
    on_ground: numberIn(altitude) === null ? null : isWord(altitude, "ground"),
    squawk: fourDigitSquawk(readText(aircraft.squawk)),
    spi: readBoolean(aircraft.spi),
    category: categoryCode(aircraft.category),
    position_source: positionSource(aircraft),
    registration: readText(aircraft.r),
    aircraft_type: readText(aircraft.t),
    units: "aviation",
  };
  for (const field in record)
    if (record[field] === undefined) return unreadable(`unreadable ${field}`, aircraft);
  return record;
}

function numberIn(value: unknown): number | null | undefined {
  if (value == null || (typeof value === "string" && readText(value) === null)) return null;
  const number = typeof value === "string" && value.trim() !== "" ? Number(value) : value;
  return typeof number === "number" && Number.isFinite(number) ? number : undefined;
}

/** `mlat` and `tisb` list the fields that came that way. Older receivers give no `type` for ADS-B. */
function positionSource(aircraft: JsonObject): number | null {
  const gavePosition = (fields: unknown): boolean => Array.isArray(fields) && fields.includes("lat");
  if (gavePosition(aircraft.mlat)) return sourceCode("mlat");
  if (gavePosition(aircraft.tisb)) return null;
  return sourceCode(aircraft.type ?? (aircraft.lat == null ? null : "adsb"));
}
