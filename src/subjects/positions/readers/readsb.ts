import { isObject, type JsonObject } from "../../../input/json.ts";
import { drop, type RawRecord, unreadable } from "../../../input/reader.ts";
import { readLoneTime } from "../../../input/times.ts";
import { isWord, readBoolean, readCode, readText } from "../../../input/values.ts";
import { DAY, MINUTE, SECOND } from "../../../time.ts";
import { CODES } from "../../codes.ts";
import { categoryCode, fourDigitSquawk, sourceCode } from "./transponder.ts";

/** After a minute without news, readsb moves a position aside, and shows it there for up to 14 days. */
const LAST_POSITION_HOLDS = 5 * MINUTE;
/** The bit of `dbFlags`. */
const MILITARY = 1;
/** The type that its database gives a fixed transmitter, and OpenSky's category for one. */
const [TOWER, POINT_OBSTACLE] = ["TWR", 18];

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
  const { lastPosition: last } = aircraft;
  const isLastPresent = isObject(last) && (numberIn(last.seen_pos) ?? 0) * SECOND <= LAST_POSITION_HOLDS;
  const fix = aircraft.lat == null && isLastPresent ? last : aircraft;
  const altitude = aircraft.alt_baro ?? aircraft.altitude;
  const isOnGround = isWord(altitude, "ground");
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
    baro_altitude: isOnGround ? null : numberIn(altitude),
    geo_altitude: numberIn(aircraft.alt_geom),
    velocity: numberIn(aircraft.gs ?? aircraft.speed),
    vertical_rate: numberIn(aircraft.baro_rate ?? aircraft.vert_rate ?? aircraft.geom_rate),
    // On the ground most aircraft send their heading in place of a track.
    true_track: numberIn(
      aircraft.track ?? (isOnGround ? aircraft.true_heading : null) ?? aircraft.calc_track,
    ),
    on_ground: numberIn(altitude) === null ? null : isOnGround,
    squawk: fourDigitSquawk(readText(aircraft.squawk)),
    spi: readBoolean(aircraft.spi),
    category: aircraft.t === TOWER ? POINT_OBSTACLE : categoryCode(aircraft.category),
    position_source: positionSource(aircraft),
    registration: readText(aircraft.r),
    aircraft_type: readText(aircraft.t),
    units: "aviation",
    is_military: isMilitary(aircraft),
  };
  if (record.squawk === null && readText(aircraft.squawk)) drop(record, "squawk");
  return withMeasurements(withStatus(checked(record, aircraft), aircraft), aircraft);
}

/** A record with a field that could not be read is rejected. */
export function checked(record: RawRecord, original: unknown): RawRecord {
  for (const field in record)
    if (record[field] === undefined) return unreadable(`unreadable ${field}`, original);
  return record;
}

/** A receiver leaves the flags out both when they are all clear and when it has no database. */
export function isMilitary({ dbFlags }: JsonObject): boolean | null {
  return typeof dbFlags === "number" ? (dbFlags & MILITARY) !== 0 : null;
}

// No position is rejected for one of the following fields: what cannot be read there is unknown.

/** Adds what holds until the aircraft says otherwise. */
export function withStatus(record: RawRecord, aircraft: JsonObject): RawRecord {
  record.emergency = readText(aircraft.emergency, true);
  record.nac_p = numberIn(aircraft.nac_p);
  record.gps_lost = aircraft.gpsOkBefore != null || (record.nac_p == null ? null : false);
  record.gps_ok_latitude = numberIn(aircraft.gpsOkLat);
  record.gps_ok_longitude = numberIn(aircraft.gpsOkLon);
  return record;
}

/** Adds what holds only for the moment. */
export function withMeasurements(record: RawRecord, aircraft: JsonObject): RawRecord {
  record.true_airspeed = numberIn(aircraft.tas);
  record.mach = numberIn(aircraft.mach);
  record.true_heading = numberIn(aircraft.true_heading);
  record.magnetic_heading = numberIn(aircraft.mag_heading);
  record.roll = numberIn(aircraft.roll);
  record.wind_speed = numberIn(aircraft.ws);
  record.wind_direction = numberIn(aircraft.wd);
  record.air_temperature = numberIn(aircraft.oat);
  record.rssi = numberIn(aircraft.rssi);
  return record;
}

export function numberIn(value: unknown): number | null | undefined {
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
