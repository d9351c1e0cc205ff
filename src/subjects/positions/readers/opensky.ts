import { isObject } from "../../../input/json.ts";
import { type FieldType, type RawRecord, unreadable } from "../../../input/reader.ts";
import { readLoneTime } from "../../../input/times.ts";
import { readBoolean, readCode, readNumber, readText } from "../../../input/values.ts";
import { CODES } from "../../codes.ts";
import { FLIGHTS } from "../shape.ts";
import { namedPosition } from "./table.ts";

/** A `/states/all` response. With no aircraft, `states` is null. */
export interface StatesResponse {
  time?: unknown;
  states: unknown[] | null;
}

export function isStatesResponse(value: unknown): value is StatesResponse {
  return isObject(value) && (value.states === null || Array.isArray(value.states));
}

export function isStateVector(value: unknown): value is unknown[] {
  return (
    Array.isArray(value) &&
    value.length >= 17 &&
    typeof value[0] === "string" &&
    typeof value[8] === "boolean"
  );
}

export function* responseRecords(
  response: StatesResponse,
  at: number | undefined,
  edition?: number,
): Iterable<RawRecord> {
  const time = readLoneTime(response.time);
  for (const state of response.states ?? []) {
    const record =
      time === undefined
        ? unreadable("unreadable time", { time: response.time, states: [state] })
        : stateRecord(state, time ?? at, edition);
    if (time !== null && record.problem === undefined) record.observation_time = time;
    yield record;
  }
}

/** The fields that OpenSky's vector has no place for. skysafe's relay adds them as an object, its 19th value. */
export const RELAYED_FIELDS = Object.keys(FLIGHTS.fields).slice(
  Object.keys(FLIGHTS.fields).indexOf("registration"),
  Object.keys(FLIGHTS.fields).indexOf("units"),
);

/** A vector as the API writes it is copied straight; any other spelling is read like a row of a table. */
export function stateRecord(state: unknown, at: number | undefined, edition?: number): RawRecord {
  if (isObject(state)) return namedPosition(state, at, edition);
  if (!Array.isArray(state) || state.length < 17) return unreadable("fewer than 17 values", state);
  const timePosition = readLoneTime(state[3]);
  const lastContact = readLoneTime(state[4]);
  if (timePosition === undefined || lastContact === undefined || !hasApiTypes(state)) {
    const record = namedPosition(state.slice(0, 18), at, edition);
    return record.problem === undefined ? record : unreadable(record.problem, state);
  }
  const record: RawRecord = {
    icao24: readText(state[0]),
    callsign: readCode(state[1], CODES.callsign),
    origin_country: readCode(state[2], CODES.country),
    observation_time: at ?? lastContact ?? timePosition,
    time_position: timePosition,
    last_contact: lastContact,
    latitude: state[6],
    longitude: state[5],
    baro_altitude: state[7],
    geo_altitude: state[13],
    velocity: state[9],
    vertical_rate: state[11],
    true_track: state[10],
    on_ground: state[8],
    squawk: state[14],
    spi: state[15],
    category: state[17] ?? null,
    position_source: state[16],
    registration: null,
    aircraft_type: null,
    units: "metric",
  };
  if (isObject(state[18]))
    for (const field of RELAYED_FIELDS)
      record[field] = READERS[FLIGHTS.fields[field] ?? "text"](state[18][field]);
  return record;
}

const READERS: Record<FieldType, (cell: unknown) => RawRecord[string]> = {
  text: (cell) => readText(cell, true),
  number: (cell) => readNumber(cell, "."),
  boolean: readBoolean,
  time: readLoneTime,
};

const SQUAWK = /^\d{4}$/;

function hasApiTypes(state: unknown[]): boolean {
  return (
    isText(state[0]) &&
    isText(state[1]) &&
    isText(state[2]) &&
    isNumber(state[5]) &&
    isNumber(state[6]) &&
    isNumber(state[7]) &&
    isFlag(state[8]) &&
    isNumber(state[9]) &&
    isNumber(state[10]) &&
    isNumber(state[11]) &&
    isNumber(state[13]) &&
    (state[14] === null || (typeof state[14] === "string" && SQUAWK.test(state[14]))) &&
    isFlag(state[15]) &&
    isNumber(state[16]) &&
    isNumber(state[17])
  );
}

const isText = (value: unknown): boolean => value == null || typeof value === "string";
const isNumber = (value: unknown): boolean => value == null || Number.isFinite(value);
const isFlag = (value: unknown): boolean => value == null || typeof value === "boolean";
