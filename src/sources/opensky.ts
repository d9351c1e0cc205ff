import { InputError } from "../errors.ts";
import { SECOND } from "../time.ts";
import { jsonDocuments } from "./input/input.ts";
import { isObject } from "./input/json.ts";
import { type RawRecord, type Reader, type ReadOptions, unreadable } from "./reader.ts";
import { FLIGHTS } from "./shapes.ts";

/** The JSON type of each value of a state vector. `sensors`, the 13th, is not kept. */
const STATE_TYPES = [
  ["icao24", "string"],
  ["callsign", "string"],
  ["origin_country", "string"],
  ["time_position", "number"],
  ["last_contact", "number"],
  ["longitude", "number"],
  ["latitude", "number"],
  ["baro_altitude", "number"],
  ["on_ground", "boolean"],
  ["velocity", "number"],
  ["true_track", "number"],
  ["vertical_rate", "number"],
  ["sensors", "object"],
  ["geo_altitude", "number"],
  ["squawk", "string"],
  ["spi", "boolean"],
  ["position_source", "number"],
  ["category", "number"],
] as const;

/** Reads `/states/all` responses. */
export const readOpenSky: Reader = async (path, options) => ({
  shape: FLIGHTS,
  provider: "opensky",
  format: "OpenSky states",
  batches: responses(path, options),
  notes: [],
});

async function* responses(path: string, options: ReadOptions): AsyncIterable<RawRecord[]> {
  let recognised = false;
  for await (const document of jsonDocuments(path)) {
    const response = "value" in document ? document.value : document.broken;
    if (isObject(response) && (response.states === null || Array.isArray(response.states))) {
      recognised = true;
      const time = typeof response.time === "number" ? response.time * SECOND : options.at;
      yield (response.states ?? []).map((state) => stateRecord(state, time));
    } else {
      yield [unreadable("not an OpenSky response", response)];
    }
  }
  if (!recognised) {
    throw new InputError('it holds no OpenSky response, which is a JSON object with "time" and "states".');
  }
}

function stateRecord(state: unknown, time: number | undefined): RawRecord {
  if (!Array.isArray(state) || state.length < 17) return unreadable("fewer than 17 values", state);
  const mistyped = STATE_TYPES.find(
    ([, type], index) => state[index] != null && typeof state[index] !== type,
  );
  if (mistyped) return unreadable(`unreadable ${mistyped[0]}`, state);
  const lastContact = state[4] === null ? null : state[4] * SECOND;
  return {
    icao24: state[0],
    callsign: state[1],
    origin_country: state[2],
    observation_time: time ?? lastContact,
    time_position: state[3] === null ? null : state[3] * SECOND,
    last_contact: lastContact,
    longitude: state[5],
    latitude: state[6],
    baro_altitude: state[7],
    on_ground: state[8],
    velocity: state[9],
    true_track: state[10],
    vertical_rate: state[11],
    geo_altitude: state[13],
    squawk: state[14],
    spi: state[15],
    position_source: state[16],
    category: state[17],
  };
}
