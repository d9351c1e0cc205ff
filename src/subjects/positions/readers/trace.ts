import { isObject, type JsonObject } from "../../../input/json.ts";
import { type RawRecord, unreadable } from "../../../input/reader.ts";
import { readLoneTime } from "../../../input/times.ts";
import { isWord, readCode, readText } from "../../../input/values.ts";
import { SECOND } from "../../../time.ts";
import { CODES } from "../../codes.ts";
import { checked, isMilitary, numberIn, withMeasurements, withStatus } from "./readsb.ts";
import { categoryCode, fourDigitSquawk, sourceCode } from "./transponder.ts";

/** readsb's history of one aircraft, as adsb.lol's daily archives hold it. */
export interface Trace extends JsonObject {
  trace: unknown[];
}

/** The bits in a point's flags. */
const [STARTS_LEG, ALTITUDE_IS_GEOMETRIC] = [2, 8];

export function isTrace(value: unknown): value is Trace {
  return isObject(value) && Array.isArray(value.trace) && "timestamp" in value;
}

/** Only some points have the aircraft's details. Its identity and status hold until the next ones, or the next leg. */
export function* traceRecords(file: Trace): Iterable<RawRecord> {
  const start = readLoneTime(file.timestamp);
  const icao24 = readText(file.icao ?? file.hex);
  const [registration, aircraft_type, is_military] = [readText(file.r), readText(file.t), isMilitary(file)];
  let details: JsonObject = {};
  let known = identityIn(details);
  for (const point of file.trace) {
    if (!Array.isArray(point) || point.length < 8 || typeof point[0] !== "number") {
      yield unreadable("not a point", point);
      continue;
    }
    const [seconds, lat, lon, altitude, speed, track, flags, climb, news, source, geometric, , , roll] =
      point;
    const has = (flag: number): boolean => typeof flags === "number" && (flags & flag) !== 0;
    if (has(STARTS_LEG) || isObject(news)) {
      const { flight, squawk, category } = has(STARTS_LEG) ? ({} as JsonObject) : details;
      details = { flight, squawk, category, ...(isObject(news) && news) };
      known = identityIn(details);
    }
    const isOnGround = isWord(altitude, "ground");
    const height = isOnGround ? null : numberIn(altitude);
    const record = checked(
      {
        icao24,
        callsign: known.callsign,
        observation_time: start && start + Math.round(seconds * SECOND),
        latitude: numberIn(lat),
        longitude: numberIn(lon),
        baro_altitude: has(ALTITUDE_IS_GEOMETRIC) ? null : height,
        geo_altitude: geometric == null && has(ALTITUDE_IS_GEOMETRIC) ? height : numberIn(geometric),
        velocity: numberIn(speed),
        vertical_rate: numberIn(climb),
        true_track: numberIn(track),
        on_ground: altitude === null ? null : isOnGround,
        squawk: known.squawk,
        category: known.category,
        position_source: sourceCode(source),
        registration,
        aircraft_type,
        is_military,
        units: "aviation",
      },
      point,
    );
    withStatus(record, details);
    if (isObject(news)) withMeasurements(record, news);
    record.roll ??= numberIn(roll);
    yield record;
  }
}

function identityIn({ flight, squawk, category }: JsonObject): RawRecord {
  return {
    callsign: readCode(flight, CODES.callsign),
    squawk: fourDigitSquawk(readText(squawk)),
    category: categoryCode(readText(category)),
  };
}
