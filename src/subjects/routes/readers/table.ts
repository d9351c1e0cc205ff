import type { RawRecord, ReadOptions } from "../../../input/reader.ts";
import type { ColumnNames, Layout } from "../../../input/table.ts";
import { readLoneTime } from "../../../input/times.ts";
import { CODES } from "../../codes.ts";
import { ROUTES } from "../shape.ts";

/** Each spelling of an end of the route with each of a part of its airport, as in `dest_airport_lat`. */
function airportFields(field: string, ends: readonly string[], branch: string): Layout["fields"] {
  const names = (...parts: string[]): string[] =>
    parts.flatMap((part) => ends.flatMap((end) => [`${end}_${part}`, `${end}_airport_${part}`]));
  return {
    [`${field}_iata`]: {
      names: [...names("iata", "iata_code", "code", ""), `airport.${branch}.code.iata`],
      code: CODES.airport,
    },
    [`${field}_icao`]: [...names("icao", "icao_code"), `airport.${branch}.code.icao`],
    [`${field}_latitude`]: [...names("latitude", "lat"), `airport.${branch}.position.latitude`],
    [`${field}_longitude`]: [...names("longitude", "lon", "lng"), `airport.${branch}.position.longitude`],
  };
}

const TIMES = [
  ["scheduled", "scheduled"],
  ["estimated", "estimated"],
  ["actual", "real"],
].flatMap(([ours, kind]) =>
  ["departure", "arrival"].map((event) => ({ field: `${ours}_${event}`, kind, event })),
);

function timeNames(kind: string, event: string): string[] {
  return [
    `${kind}_${event}`,
    `${kind}_${event}_time`,
    `time.${kind}.${event}`,
    `time_details.${kind}.${event}`,
  ];
}

/** The names of FlightRadarAPI, of the official API, of flattened details, and those that people choose. */
const FIELDS: Layout["fields"] = {
  flight_id: ["fr24_id", "identification.id", "id"],
  sighting_time: [
    "time",
    "timestamp",
    "last_seen",
    "time.other.updated",
    "observation_time",
    "datetime",
    "ts",
  ],
  callsign: { names: ["identification.callsign"], code: CODES.callsign },
  flight_number: ["number", "flight", "identification.number.default"],
  airline_icao: {
    names: ["operating_as", "airline.code.icao", "airline_code", "company", "airline", "operator"],
    code: CODES.airline,
  },
  painted_as: { code: CODES.airline },
  airline_iata: { names: ["airline.code.iata"], code: CODES.airline },
  airline_name: ["airline_short_name"],
  icao24: ["icao_24bit", "hex", "aircraft.hex"],
  registration: ["reg", "aircraft.registration"],
  aircraft_code: ["aircraft.model.code", "aircraft_type", "type_code", "type", "model", "aircraft"],
  aircraft_model: ["aircraft.model.text", "model_name", "model"],
  ...airportFields("origin", ["origin", "orig", "org", "departure", "dep", "from"], "origin"),
  ...airportFields("destination", ["destination", "dest", "arrival", "arr", "to"], "destination"),
  ...airportFields("actual_destination", ["diverted"], "real"),
  actual_destination_iata: {
    names: ["dest_iata_actual", "diverted_to", "airport.real.code.iata"],
    code: CODES.airport,
  },
  actual_destination_icao: ["dest_icao_actual", "airport.real.code.icao"],
  status: { names: ["status.generic.status.text", "status_text"], code: /^unknown$/i },
  has_ended: ["flight_ended"],
  scheduled_departure: timeNames("scheduled", "departure"),
  estimated_departure: timeNames("estimated", "departure"),
  actual_departure: [...timeNames("real", "departure"), "datetime_takeoff", "departure_time"],
  scheduled_arrival: timeNames("scheduled", "arrival"),
  estimated_arrival: [...timeNames("estimated", "arrival"), "eta", "arrival_time"],
  actual_arrival: [...timeNames("real", "arrival"), "datetime_landed"],
  time_details: [],
  flight_state: { since: 2 },
  diverted_from: { since: 2, code: CODES.airport },
  latitude: ["lat"],
  longitude: ["lon", "lng"],
  baro_altitude: ["altitude", "alt"],
  velocity: ["ground_speed", "gspeed", "speed"],
  vertical_rate: ["vertical_speed", "vspeed"],
  true_track: ["heading", "track"],
  on_ground: [],
};

const AIRPORT_EXTRAS =
  `name country continent altitude country_code country_name terminal gate baggage visible website
  timezone_name timezone_abbr timezone_abbr_name timezone_offset timezone_offset_hours`.split(/\s+/);

const IGNORED = [
  ...`distance_km squawk source category distance actual_distance circle_distance flight_time first_seen runway_takeoff
    runway_landed trail status_icon aircraft_age aircraft_country_id aircraft_history aircraft_images
    airline_short_name time_details.other.eta time_details.other.updated time_details.historical
    time_details.historical.flighttime time_details.historical.delay`.split(/\s+/),
  ...["origin", "origin_airport", "destination", "destination_airport"].flatMap((end) =>
    AIRPORT_EXTRAS.map((extra) => `${end}_${extra}`),
  ),
];

/** Sightings of flights, one to a row. */
export function routeLayout({ at, units }: ReadOptions): Layout {
  return {
    shape: ROUTES,
    provider: "flightradar24",
    holds: "flights with their routes",
    fields: FIELDS,
    required: [
      "flight_id",
      ["origin_iata", "origin_icao", "destination_iata", "airline_icao", "callsign", "aircraft_model"],
    ],
    ignored: IGNORED,
    finish(record, columns) {
      // Any text can be an id, and --at would date it: a spreadsheet's last line must not become a flight.
      if (/^(?:grand |sub)?totals?:?$/i.test(String(record.flight_id))) return { problem: "a row of totals" };
      record.sighting_time ??= at ?? null;
      record.airline_icao ??= record.painted_as;
      record.units = units ?? (isExport(columns) ? "metric" : undefined);
      if (isExport(columns)) undoFormatting(record);
      sortCodes(record);
      if (typeof record.time_details === "string") addTimeDetails(record, record.time_details);
      return record;
    },
  };
}

/** Whether it is what `sql` exports from `formatted.routes`, which is metric. */
export function isExport(columns: ColumnNames): boolean {
  return columns.flight_state !== undefined && columns.sighting_time === "sightingtime";
}

/** The lake has the airport that a flight is bound for as its destination, and the planned one beside it. */
function undoFormatting(record: RawRecord): void {
  if (record.flight_state === "ended") record.has_ended = true;
  if (record.diverted_from === null) return;
  for (const part of ["iata", "icao", "latitude", "longitude"]) {
    record[`actual_destination_${part}`] = record[`destination_${part}`];
    record[`destination_${part}`] = null;
  }
  record.destination_iata = record.diverted_from;
}

/** A column such as `origin`, `airline` or `model` can hold either code, or a name. The length tells which. */
function sortCodes(record: RawRecord): void {
  const move = (from: string, to: string, when: (length: number) => boolean): void => {
    const value = record[from];
    if (typeof value !== "string" || !when(value.length)) return;
    record[to] ??= value;
    record[from] = null;
  };
  for (const end of ["origin", "destination", "actual_destination"])
    move(`${end}_iata`, `${end}_icao`, (length) => length === 4);
  move("airline_icao", "airline_iata", (length) => length === 2);
  move("airline_icao", "airline_name", (length) => length > 3);
  if (record.aircraft_model === record.aircraft_code) record.aircraft_model = null;
  move("aircraft_code", "aircraft_model", (length) => length > 4);
}

/** FlightRadarAPI's nested times, as a CSV or Parquet cell gives them: `{'real': {'departure': 1737016200, …`. */
function addTimeDetails(record: RawRecord, text: string): void {
  for (const { field, kind, event } of TIMES) {
    const epoch = new RegExp(`${kind}['"]: ?\\{[^{}]{0,80}?${event}['"]: ?(\\d+)`).exec(text)?.[1];
    record[field] ??= readLoneTime(epoch) ?? null;
  }
}
