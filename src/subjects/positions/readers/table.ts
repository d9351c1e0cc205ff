import type { Input } from "../../../input/input.ts";
import type { RawRecord, Reading, ReadOptions } from "../../../input/reader.ts";
import { type ColumnNames, type Layout, readTable, recordReader } from "../../../input/table.ts";
import { isWord } from "../../../input/values.ts";
import { FLIGHTS } from "../shape.ts";
import { categoryCode, fourDigitSquawk, sourceCode } from "./transponder.ts";
import { parseUnits, refusingFeet, type TableUnits, unitsOf, withUnits } from "./units.ts";

/** The values of an OpenSky state vector, in order. Only an extended one has the last. */
const STATE_COLUMNS = (
  "icao24 callsign origin_country time_position last_contact longitude latitude baro_altitude on_ground " +
  "velocity true_track vertical_rate sensors geo_altitude squawk spi position_source category"
).split(" ");

const FIELDS: Layout["fields"] = {
  icao24: ["hex", "icao", "icao_address", "icao_hex", "hex_ident", "mode_s", "address"],
  callsign: ["flight"],
  origin_country: ["country"],
  observation_time: [
    "snapshot_time",
    "time",
    "timestamp",
    "event_timestamp",
    "datetime",
    "time_utc",
    "timestamp_utc",
    "now",
    "ts",
  ],
  time_position: ["lastposupdate", "last_position", "position_time"],
  last_contact: ["last_seen"],
  latitude: ["lat", "latitude_deg"],
  longitude: ["lon", "lng", "long", "longitude_deg"],
  baro_altitude: {
    names: withUnits("baro_altitude", "barometric_altitude", "alt_baro", "baro_alt", "altitude", "alt"),
    placeholder: "ground",
  },
  geo_altitude: withUnits("geo_altitude", "geometric_altitude", "alt_geom", "geo_alt", "gps_altitude"),
  velocity: withUnits("velocity", "ground_speed", "gs", "speed", "spd"),
  vertical_rate: withUnits("vertical_rate", "vertrate", "baro_rate", "vertical_speed", "climb_rate", "roc"),
  true_track: ["track", "true_track_deg", "track_deg", "heading", "heading_deg", "course"],
  on_ground: ["is_on_ground", "ground"],
  squawk: ["squawk_code"],
  spi: [],
  category: { type: "text" },
  position_source: { type: "text" },
  /** readsb says that an aircraft is on the ground in place of its altitude. */
  alt_baro: { type: "text" },
};

/** An address that has been through a number: it lost its leading zeros, or `3e1234` became an exponent. */
const SPOILT_ADDRESS = /^(?:\d{1,5}|\d{7,}|\d+[.,]\d.*|\d+e[+-]\d+|inf(?:inity)?)$/i;

function positionLayout({ at, units }: ReadOptions): Layout {
  const chosen = parseUnits(units);
  const known = new WeakMap<ColumnNames, TableUnits>();
  const time = at === undefined ? [["observation_time", "last_contact", "time_position"]] : [];
  return {
    shape: FLIGHTS,
    provider: "opensky",
    holds: "aircraft positions",
    fields: FIELDS,
    required: ["icao24", "latitude", "longitude", ...time],
    headerless: [STATE_COLUMNS, STATE_COLUMNS.slice(0, -1)],
    startsHeaderless: ([address]) => typeof address !== "string" || /^\s*[0-9a-f]{6}\s*$/i.test(address),
    ignored: ["sensors", "serials", "alert", "hour"],
    finish: (record, columns) => {
      if (!known.has(columns)) known.set(columns, unitsOf(columns, chosen));
      return position(record, known.get(columns) as TableUnits, at);
    },
  };
}

function position(row: RawRecord, { system, scale }: TableUnits, at: number | undefined): RawRecord {
  if (typeof row.icao24 === "string" && SPOILT_ADDRESS.test(row.icao24)) {
    return { problem: "address was turned into a number" };
  }
  const scaled = (value: unknown, factor: number): number | null =>
    typeof value === "number" ? value * factor : null;
  return {
    icao24: row.icao24,
    callsign: row.callsign,
    origin_country: row.origin_country,
    observation_time: row.observation_time ?? at ?? row.last_contact ?? row.time_position,
    time_position: row.time_position,
    last_contact: row.last_contact,
    latitude: row.latitude,
    longitude: row.longitude,
    baro_altitude: scaled(row.baro_altitude, scale.baro_altitude),
    geo_altitude: scaled(row.geo_altitude, scale.geo_altitude),
    velocity: scaled(row.velocity, scale.velocity),
    vertical_rate: scaled(row.vertical_rate, scale.vertical_rate),
    true_track: row.true_track,
    on_ground: row.on_ground ?? (row.alt_baro === null ? null : isWord(row.alt_baro, "ground")),
    squawk: fourDigitSquawk(row.squawk),
    spi: row.spi,
    category: categoryCode(row.category),
    position_source: sourceCode(row.position_source),
    units: system,
  };
}

/** Reads positions from a table with named columns, or with the columns of a state vector in order. */
export async function readPositionTable(input: Input, options: ReadOptions): Promise<Reading> {
  const reading = await readTable(input, [positionLayout(options)], options);
  if (options.units !== undefined) return reading;
  const { system, isKnown } = unitsOf(reading.columns, undefined);
  if (system === "aviation") {
    input.note(
      "Read as feet, knots and ft/min, going by its column names. If it is metric, give --units metric.",
    );
    return reading;
  }
  if (!isKnown) {
    input.note(
      "Its column names give no units, so it was read as metres and m/s. If it is in feet, give --units aviation.",
    );
  }
  return { ...reading, batches: refusingFeet(reading.batches) };
}

/** Stands for the caller's time while a lone record is read, so that one reader serves every call. */
const UNDATED = -1;
const readLone = recordReader(positionLayout({ at: UNDATED }));

/** The record of one parsed object with named fields, in the units that its names imply. */
export function namedPosition(value: unknown, at: number | undefined): RawRecord {
  const record = readLone(value);
  if (record.observation_time === UNDATED) {
    record.observation_time = at ?? record.last_contact ?? record.time_position;
  }
  return record;
}
