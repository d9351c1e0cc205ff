import { byEdition, isSince } from "../../../input/edition.ts";
import type { Input } from "../../../input/input.ts";
import { Unsettled } from "../../../input/missing-flags.ts";
import { listOf } from "../../../input/quote.ts";
import { drop, type RawRecord, type Reading, type ReadOptions } from "../../../input/reader.ts";
import type { Table } from "../../../input/rows.ts";
import {
  type ColumnNames,
  type Headings,
  type Layout,
  readRows,
  readTable,
  recordReader,
  since,
} from "../../../input/table.ts";
import { isWord, readBoolean } from "../../../input/values.ts";
import { CODES } from "../../codes.ts";
import { FLIGHTS } from "../shape.ts";
import { extra, PROVIDERS, type Provider } from "./providers.ts";
import { rowStandIns, standInFor } from "./stand-ins.ts";
import { categoryCode, emergencyWord, fourDigitSquawk, isPossibleSquawk, sourceCode } from "./transponder.ts";
import { firstEditionUnits, namesOf, parseUnits, refusingFeet, type TableUnits, unitsOf } from "./units.ts";

/** The values of an OpenSky state vector, in order. Only an extended one has the last. */
const STATE_COLUMNS = (
  "icao24 callsign origin_country time_position last_contact longitude latitude baro_altitude on_ground " +
  "velocity true_track vertical_rate sensors geo_altitude squawk spi position_source category"
).split(" ");

const TIME_NAMES = [
  ..."snapshot_time time timestamp event_timestamp datetime time_utc timestamp_utc now ts".split(" "),
  ...since(2, "utc"),
  ...since(3, "event_time"),
];

const FIELDS: Layout["fields"] = {
  icao24: {
    names: [
      "hex",
      "icao",
      "icao_address",
      "icao_hex",
      "hex_ident",
      "mode_s",
      "address",
      ...since(2, "icao_24bit"),
    ],
    looksLike: /^(?=.*[a-f])[0-9a-f]{6}$/i,
  },
  callsign: { names: [...since(2, "flight_icao"), "flight"], code: CODES.callsign },
  origin_country: { names: ["country"], code: CODES.country },
  observation_time: TIME_NAMES,
  time_position: ["lastposupdate", "last_position", "position_time"],
  last_contact: ["last_seen"],
  latitude: { names: ["lat", "latitude_deg"], isStrict: true },
  longitude: { names: ["lon", "lng", "long", "longitude_deg"], isStrict: true },
  baro_altitude: { names: namesOf("baro_altitude"), placeholder: "ground" },
  geo_altitude: namesOf("geo_altitude"),
  velocity: namesOf("velocity"),
  vertical_rate: namesOf("vertical_rate"),
  true_track: ["track", "true_track_deg", "track_deg", "heading", "heading_deg", "course"],
  on_ground: ["is_on_ground", "ground"],
  squawk: ["squawk_code"],
  spi: [],
  category: { type: "text" },
  position_source: { type: "text" },
  registration: { since: 2, names: ["reg", "reg_number", "registration_number", "tail_number"] },
  aircraft_type: {
    since: 2,
    names: ["typecode", "aircraft_icao", "aircraft_code", "icao_type", ...since(3, "aircraft_type_icao")],
  },
  emergency: { ...extra(), code: /^none$/ },
  is_military: extra(),
  nac_p: extra(),
  gps_lost: extra(),
  gps_ok_latitude: extra(),
  gps_ok_longitude: extra(),
  true_airspeed: extra("tas"),
  mach: extra(),
  true_heading: extra(),
  magnetic_heading: extra("mag_heading"),
  roll: extra(),
  rssi: extra(),
  /** readsb says that an aircraft is on the ground in place of its altitude. */
  alt_baro: { type: "text" },
};

/** An address that has been through a number: it lost its leading zeros, or `3e1234` became an exponent. */
const SPOILT_ADDRESS = /^(?:\d{1,5}|\d{7,}|\d+[.,]\d.*|\d+e[+-]\d+|inf(?:inity)?)$/i;
/** The extra fields that are kept as they are. */
const PLAIN_EXTRAS =
  "is_military nac_p gps_lost gps_ok_latitude gps_ok_longitude mach true_heading magnetic_heading roll wind_direction air_temperature rssi".split(
    " ",
  );
const POSITION = /^[([]?([+-]?\d+(?:\.\d+)?) ?[,; ] ?([+-]?\d+(?:\.\d+)?)[)\]]?$/;

/** What holds for every row under the same headings. */
interface TableFacts extends TableUnits {
  /** Those of the plain extras that it has. */
  extras: string[];
}

interface PositionLayout extends Layout {
  source: Provider | undefined;
  unitsOf(columns: ColumnNames, headings: Headings): TableUnits;
}

/** Each provider's layout, and last that of a table from anywhere. Nobody can be asked about a lone record. */
export function positionLayouts(options: ReadOptions, isLone = false): PositionLayout[] {
  const { at } = options;
  parseUnits(options.units);
  const time = at === undefined ? [["observation_time", "last_contact", "time_position"]] : [];
  return [...PROVIDERS, undefined].map((source) => {
    const known = new WeakMap<Headings, TableFacts>();
    const marks = source?.marks.map((names) => names.split(" "));
    const standIn = source?.isFlightradar24 && !isLone ? rowStandIns() : undefined;
    const lastResort = source?.lastResortTime !== undefined &&
      at === undefined && { observation_time: [...TIME_NAMES, source.lastResortTime] };
    const unitsFor: PositionLayout["unitsOf"] = (columns, headings) =>
      isSince(options, 2) ? unitsOf(headings, source, options) : firstEditionUnits(columns, options);
    return {
      source,
      unitsOf: unitsFor,
      since: source ? (source.since ?? 2) : 1,
      shape: FLIGHTS,
      provider: "opensky",
      holds: "aircraft positions",
      fields: { ...FIELDS, ...lastResort, ...source?.fields },
      ...(marks && { fits: (columns) => marks.some((names) => names.every((name) => columns.has(name))) }),
      required: [
        ...(standIn ? [] : ["icao24"]),
        ["latitude", "position"],
        ["longitude", "position"],
        ...time,
      ],
      headerless: [STATE_COLUMNS, STATE_COLUMNS.slice(0, -1)],
      startsHeaderless: ([address]) => typeof address !== "string" || /^\s*[0-9a-f]{6}\s*$/i.test(address),
      ignored: ["sensors", "serials", "alert", "hour", ...(source?.ignored?.split(" ") ?? [])],
      finish(row, columns, headings) {
        if (!known.has(headings)) {
          const extras = PLAIN_EXTRAS.filter(
            (field) => field in headings || options.set?.[field] !== undefined,
          );
          known.set(headings, { ...unitsFor(columns, headings), extras });
        }
        const facts = known.get(headings) as TableFacts;
        // A lone record is metric unless its names say otherwise. If they leave it open, it is rejected.
        if (isLone && facts.isUnknown) {
          return { problem: "unknown units" };
        }
        source?.mend?.(row);
        const record = position(row, facts, at);
        if (record.problem !== undefined) return record;
        if (isSince(options, 3)) complete(record, row, facts);
        if (!source?.isFlightradar24) return record;
        if (standIn && headings.icao24 === undefined && record.latitude !== null) {
          if (headings.flight_id === undefined) record.icao24 ??= standIn(record);
          else if (row.flight_id !== null) record.icao24 ??= standInFor([row.flight_id]);
        }
        return withoutZeros(record);
      },
    };
  });
}

function position(row: RawRecord, { system, scale }: TableUnits, at: number | undefined): RawRecord {
  if (typeof row.icao24 === "string" && SPOILT_ADDRESS.test(row.icao24)) {
    return { problem: "address was turned into a number" };
  }
  if (typeof row.position === "string" && row.latitude === null) {
    const [, latitude, longitude] = POSITION.exec(row.position) ?? [];
    if (latitude === undefined) return { problem: "unreadable position" };
    [row.latitude, row.longitude] = [Number(latitude), Number(longitude)];
  }
  const scaled = (value: unknown, factor: number): number | null =>
    typeof value === "number" ? value * factor : null;
  const track = row.true_track;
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
    // Some programs count from -180 to 180.
    true_track: typeof track === "number" && track < 0 && track >= -180 ? track + 360 : track,
    on_ground: row.on_ground ?? (row.alt_baro === null ? null : isWord(row.alt_baro, "ground")),
    squawk: fourDigitSquawk(row.squawk),
    spi: row.spi,
    category: categoryCode(row.category),
    position_source: sourceCode(row.position_source),
    registration: row.registration,
    aircraft_type: row.aircraft_type,
    units: system,
  };
}

/** What the third edition added to a position, and the values that it drops. */
function complete(record: RawRecord, row: RawRecord, { scale, extras }: TableFacts): void {
  if (row.dropped !== undefined) record.dropped = row.dropped;
  if (typeof row.icao24 === "string" && /^0x[0-9a-f]{1,6}$/i.test(row.icao24)) {
    record.icao24 = row.icao24.slice(2).padStart(6, "0");
  }
  // A spreadsheet's 7,700.
  if (typeof row.squawk === "string" && /^[1-7][,.\s']\d{3}$/.test(row.squawk))
    record.squawk = row.squawk.replace(/\D/, "");
  if (row.squawk !== null && !isPossibleSquawk(record.squawk)) drop(record, "squawk");
  if (row.category !== null && record.category === null) drop(record, "category");
  if (row.emergency != null) {
    record.emergency = emergencyWord(row.emergency);
    if (record.emergency === null && readBoolean(row.emergency) !== false) drop(record, "emergency");
  }
  for (const field of extras) record[field] = row[field];
  // A table has all its speeds in one unit.
  if (typeof row.true_airspeed === "number") record.true_airspeed = row.true_airspeed * scale.velocity;
  if (typeof row.wind_speed === "number") record.wind_speed = row.wind_speed * scale.velocity;
}

/** Flightradar24's 0 is the ground, which may be far above the sea. */
function withoutZeros(record: RawRecord): RawRecord {
  if (record.baro_altitude !== null) record.on_ground ??= record.baro_altitude === 0;
  if (record.baro_altitude === 0) record.baro_altitude = null;
  if (record.squawk === "0000") record.squawk = null;
  return record;
}

/** Reads positions from the file's own table, or from one that was made of its content. */
export async function readPositionTable(input: Input, options: ReadOptions, table?: Table): Promise<Reading> {
  const layouts = positionLayouts(options);
  const reading = await (table
    ? readRows(input, table, layouts, options)
    : readTable(input, layouts, options));
  if (options.units !== undefined) return reading;
  const layout = reading.layout as PositionLayout;
  const { source } = layout;
  const { system, doubtful, isUnknown } = layout.unitsOf(reading.columns, reading.headings);
  const batches = system === "metric" && !source?.isSure ? refusingFeet(reading.batches) : reading.batches;
  if (doubtful.length > 0) {
    const question =
      `nothing in it tells the units of ${listOf(doubtful)}. ` +
      "Give --units metric for metres and m/s, or --units aviation for feet, knots and ft/min.";
    input.note(`It was read in ${system} units, though ${question}`);
    return {
      ...reading,
      batches,
      question: isUnknown ? new Unsettled(question, ["--units", system]) : undefined,
    };
  }
  if (source?.isShared) {
    input.note(
      `Read as feet, knots and ft/min, as ${source.name} writes these columns. If it is metric, give --units metric.`,
    );
  }
  return { ...reading, batches };
}

/** Stands for the caller's time while a lone record is read, so that one reader serves every call. */
const UNDATED = -1;
const loneReader = byEdition((edition) =>
  recordReader(positionLayouts({ at: UNDATED, edition }, true), { edition }),
);

/** The record of one parsed object with named fields, in the units that its names imply. */
export function namedPosition(value: unknown, at: number | undefined, edition?: number): RawRecord {
  const record = loneReader(edition)(value);
  if (record.observation_time === UNDATED) {
    record.observation_time = at ?? record.last_contact ?? record.time_position;
  }
  return record;
}
