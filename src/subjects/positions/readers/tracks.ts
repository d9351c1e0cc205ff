import { isObject, type JsonObject, pick } from "../../../input/json.ts";
import { lazyFlatMap } from "../../../input/rows.ts";
import { readLoneTime } from "../../../input/times.ts";
import { standInFor } from "./stand-ins.ts";

// JSON that follows one aircraft, and names it only once. It is turned into flat rows, which are read like any
// table's: their names either state their units, or are those of the provider's own tables.

export interface Track {
  provider: string;
  format: string;
  rows: Iterable<unknown>;
}

const POINT_LISTS = ["path", "waypoints", "tracks", "track", "trail", "points", "positions"];

/** The track in a JSON value, if it holds one. `address` is for a track that has none. */
export function trackIn(value: unknown, address?: string): Track | undefined {
  if (!isObject(value)) return undefined;
  const flight = value.result === undefined ? value : pick(value, "result.response.data.flight");
  if (!isObject(flight)) return undefined;
  const points = POINT_LISTS.map((key) => flight[key]).find(Array.isArray);
  if (!points) return undefined;
  if (isObject(flight.identification)) {
    const format = `Flightradar24 ${flight === value ? "details" : "playback"}`;
    const aircraft = flightradar24Aircraft(flight);
    return { provider: "flightradar24", format, rows: rowsOf(aircraft, points, flightradar24Point, address) };
  }
  // A row with a position of its own is a row, whatever else it carries.
  if (hasPosition(flight)) return undefined;
  const aircraft = {
    icao24: flight.icao24 ?? flight.hex ?? flight.icao,
    // OpenSky's documentation spells it with three l's.
    callsign: flight.callsign ?? flight.calllsign ?? flight.flight,
    registration: flight.registration ?? flight.reg,
    aircraft_type: flight.aircraft_type ?? flight.typecode,
  };
  if (points === flight.path && "icao24" in flight && !points.some(isObject)) {
    return {
      provider: "opensky",
      format: "OpenSky track",
      rows: rowsOf(aircraft, points, openSkyPoint, address),
    };
  }
  const isOfApi = "fr24_id" in flight;
  if (!isOfApi && !points.some(hasPosition)) return undefined;
  if (!isOfApi && aircraft.icao24 == null && aircraft.callsign == null) return undefined;
  const [provider, format] = isOfApi
    ? ["flightradar24", "Flightradar24 API track"]
    : ["opensky", "JSON track"];
  return { provider, format, rows: rowsOf(aircraft, points, namedPoint, address) };
}

function hasPosition(value: unknown): boolean {
  return isObject(value) && ("lat" in value || "latitude" in value);
}

/** What is not a point is passed on as it is, to be rejected. */
function rowsOf(
  aircraft: JsonObject,
  points: unknown[],
  rowOf: (point: unknown) => JsonObject | undefined,
  address: string | undefined,
): Iterable<unknown> {
  const known = Object.fromEntries(
    Object.entries(aircraft).filter(([, value]) => value != null && value !== ""),
  );
  known.icao24 ??= address ?? standInFor(earliestOf(points, rowOf));
  return lazyFlatMap(points, (point) => {
    const row = rowOf(point);
    return [row ? { ...known, ...row } : JSON.stringify(point)];
  });
}

/** A trail lists its newest point first. */
function earliestOf(points: unknown[], rowOf: (point: unknown) => JsonObject | undefined): unknown[] {
  const ends = [points[0], points.at(-1)].map((point) => {
    const row = rowOf(point) ?? {};
    return [readLoneTime(row.timestamp ?? row.time), row.lat ?? row.latitude, row.lon ?? row.longitude];
  });
  return ends.sort(([a], [b]) => Number(a) - Number(b))[0] ?? [];
}

function namedPoint(point: unknown): JsonObject | undefined {
  if (!isObject(point)) return undefined;
  const { t, ...row } = point;
  return t === undefined ? row : { time: t, ...row };
}

function openSkyPoint(point: unknown): JsonObject | undefined {
  if (!Array.isArray(point) || point.length < 6) return undefined;
  const [time, lat, lon, baro_altitude_m, true_track, on_ground] = point;
  return { time, lat, lon, baro_altitude_m, true_track, on_ground };
}

function flightradar24Aircraft(flight: JsonObject): JsonObject {
  const get = (...paths: string[]): unknown => paths.map((path) => pick(flight, path)).find(Boolean);
  return {
    icao24: get("aircraft.hex", "aircraft.identification.modes"),
    callsign: get("identification.callsign"),
    registration: get("aircraft.registration", "aircraft.identification.registration"),
    aircraft_type: get("aircraft.model.code"),
  };
}

/** A point of a playback or of a trail, under the names of the official API. */
function flightradar24Point(point: unknown): JsonObject | undefined {
  if (!isObject(point)) return undefined;
  const get = (...paths: string[]): unknown =>
    paths.map((path) => pick(point, path)).find((cell) => cell != null) ?? null;
  return {
    timestamp: get("timestamp", "ts"),
    lat: get("latitude", "lat"),
    lon: get("longitude", "lng"),
    alt: get("altitude.feet", "alt"),
    gspeed: get("speed.kts", "spd"),
    vspeed: get("verticalSpeed.fpm"),
    track: get("heading", "hd"),
    squawk: get("squawk"),
  };
}
