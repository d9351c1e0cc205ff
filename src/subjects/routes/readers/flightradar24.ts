import { isObject, type JsonObject, pick } from "../../../input/json.ts";
import { withoutEnvelope } from "../../../input/json-table.ts";
import { readLoneTime } from "../../../input/times.ts";

// The JSON that Flightradar24 writes, turned into flat rows that are then read like any table's.

export interface Reply {
  format: string;
  rows: unknown[];
  /** The sizes at which the provider cuts this kind of reply. */
  caps: readonly number[];
  /** Flights that it says it knows of, in the whole world. */
  worldCount?: number;
}

export const FEED_CAPS = [1500, 5000];
/** By plan, then the most that a summary and a live query can give. */
const API_CAPS = [20, 300, 20_000, 30_000];

/** The values of a `feed.js` row, in order. Those without a name are not kept. */
const FEED_FIELDS = [
  "icao24",
  "latitude",
  "longitude",
  "true_track",
  "baro_altitude",
  "velocity",
  "",
  "",
  "aircraft_code",
  "registration",
  "sighting_time",
  "origin_iata",
  "destination_iata",
  "flight_number",
  "on_ground",
  "vertical_rate",
  "callsign",
  "",
  "airline_icao",
];

/** What a JSON value holds, if it is one of the provider's replies. */
export function replyIn(document: unknown): Reply | undefined {
  const value = withoutEnvelope(document);
  if (!isObject(value)) return undefined;
  const flight = pick(value, "result.response.data.flight");
  if (isObject(flight)) return { format: "Flightradar24 playback", rows: [detailsRow(flight)], caps: [] };
  if (isDetails(value)) return { format: "Flightradar24 details", rows: [detailsRow(value)], caps: [] };
  if (isApiReply(value)) return { format: "Flightradar24 API reply", rows: value.data, caps: API_CAPS };
  if (isFeed(value)) {
    const worldCount = Number(value.full_count ?? 0);
    return { format: "Flightradar24 feed", rows: feedRows(value), caps: FEED_CAPS, worldCount };
  }
  // Collectors often keep details under each flight's id, or in a list under a key of their own.
  const kept = Object.values(value).flat();
  if (!kept.some(isDetails)) return undefined;
  return { format: "Flightradar24 details", rows: kept.filter(isObject).map(detailsRow), caps: [] };
}

/** The message of the official API's error body. */
export function apiErrorIn(value: unknown): string | undefined {
  if (!isObject(value) || typeof value.message !== "string") return undefined;
  return Object.keys(value).every((key) => key === "message" || key === "details")
    ? value.message
    : undefined;
}

function isDetails(value: unknown): boolean {
  if (!isObject(value)) return false;
  return isObject(value.identification) || ("identification" in value && "airport" in value);
}

function isApiReply(value: JsonObject): value is { data: unknown[] } {
  const { data } = value;
  return Array.isArray(data) && (data.length === 0 || data.some((row) => isObject(row) && "fr24_id" in row));
}

function isFeed(value: JsonObject): boolean {
  if ("full_count" in value) return true;
  return Object.entries(value).some(
    ([key, row]) => /^[0-9a-f]{7,10}$/i.test(key) && Array.isArray(row) && row.length >= 17,
  );
}

function feedRows(feed: JsonObject): JsonObject[] {
  return Object.entries(feed).flatMap(([id, values]) => {
    if (!Array.isArray(values)) return [];
    const row: JsonObject = { flight_id: id };
    for (const [index, field] of FEED_FIELDS.entries()) if (field) row[field] = values[index] ?? null;
    return [row];
  });
}

/** Details and playbacks are alike, but for the names in their trail. Any branch may be missing. */
function detailsRow(flight: JsonObject): JsonObject {
  const get = (...paths: string[]): unknown => cellAt(flight, paths);
  const point = newestPoint(flight.trail ?? flight.track);
  const status = get("status.generic.status.text", "status.text");
  const arrival =
    get("time.real.arrival") ?? (status === "landed" ? get("status.generic.eventTime.utc") : null);
  const airport = (field: string, branch: string): JsonObject => ({
    [`${field}_iata`]: get(`airport.${branch}.code.iata`),
    [`${field}_icao`]: get(`airport.${branch}.code.icao`),
    [`${field}_latitude`]: get(`airport.${branch}.position.latitude`),
    [`${field}_longitude`]: get(`airport.${branch}.position.longitude`),
  });
  return {
    flight_id: get("identification.id"),
    // A reply does not say when it was fetched, only when each part last changed.
    sighting_time: Math.max(...[pointTime(point), get("time.other.updated"), arrival].map(timeOrZero)),
    callsign: get("identification.callsign"),
    flight_number: get("identification.number.default"),
    airline_icao: get("airline.code.icao"),
    airline_iata: get("airline.code.iata"),
    airline_name: get("airline.name", "airline.short"),
    icao24: get("aircraft.hex", "aircraft.identification.modes"),
    registration: get("aircraft.registration", "aircraft.identification.registration"),
    aircraft_code: get("aircraft.model.code"),
    aircraft_model: get("aircraft.model.text"),
    ...airport("origin", "origin"),
    ...airport("destination", "destination"),
    ...airport("actual_destination", "real"),
    status,
    scheduled_departure: get("time.scheduled.departure"),
    estimated_departure: get("time.estimated.departure"),
    actual_departure: get("time.real.departure"),
    scheduled_arrival: get("time.scheduled.arrival"),
    estimated_arrival: get("time.estimated.arrival", "time.other.eta"),
    actual_arrival: arrival,
    latitude: cellAt(point, ["lat", "latitude"]),
    longitude: cellAt(point, ["lng", "longitude"]),
    baro_altitude: cellAt(point, ["alt", "altitude.feet"]),
    velocity: cellAt(point, ["spd", "speed.kts"]),
    vertical_rate: cellAt(point, ["verticalSpeed.fpm"]),
    true_track: cellAt(point, ["hd", "heading"]),
  };
}

function newestPoint(trail: unknown): unknown {
  if (!Array.isArray(trail)) return undefined;
  return trail.reduce((best, point) => (pointTime(point) > pointTime(best) ? point : best), trail[0]);
}

function pointTime(point: unknown): number {
  return isObject(point) ? timeOrZero(point.ts ?? point.timestamp) : 0;
}

/** As in the provider's own files, a time of 0 is unknown. */
function timeOrZero(cell: unknown): number {
  return readLoneTime(cell) ?? 0;
}

/** The first of the paths that leads to a known, plain value. */
function cellAt(value: unknown, paths: readonly string[]): unknown {
  const cells = paths.map((path) => pick(value, path));
  return (
    cells.find((cell) => cell != null && cell !== "" && cell !== "N/A" && typeof cell !== "object") ?? null
  );
}
