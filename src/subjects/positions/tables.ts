import type { Subject } from "../../engine/catalogue/built-in.ts";
import type { FormattedTable } from "../../engine/catalogue/relations.ts";
import { columns } from "../../lake/table-spec.ts";
import { forestModel } from "./forest-scores.ts";
import { FLIGHTS } from "./shape.ts";

export const flights: FormattedTable = {
  name: "formatted.flights",
  path: "formatted/opensky/flights",
  description: "An aircraft at an observation time, from any position source",
  time: "observation_time",
  partition: "hour",
  shape: FLIGHTS,
  key: ["icao24", "observation_time"],
  // Where two aircraft share an address, one that declares an emergency must not be the one that is left out.
  tieBreak: ["emergency_of(squawk, emergency) is not null desc", "time_position desc", "last_contact desc"],
  // Two receivers hear the same report at different strengths.
  bookkeeping: ["rssi"],
  lookup: { view: "reference.address_blocks", sql: "formatted/steps/address_owners" },
  columns: columns({
    icao24: ["text", "Transponder address, in lower-case hexadecimal"],
    callsign: ["text", "Callsign, trimmed"],
    origin_country: ["text", "Country that the address belongs to; not where the flight began"],
    observation_time: ["timestamp", "The snapshot's time; else the row's own; else --at; else last_contact"],
    time_position: ["timestamp", "When the position was last updated"],
    last_contact: ["timestamp", "When the aircraft was last heard"],
    latitude: ["double", "Latitude", "°"],
    longitude: ["double", "Longitude", "°"],
    baro_altitude: ["double", "Barometric altitude", "m"],
    geo_altitude: ["double", "Geometric altitude", "m"],
    velocity: ["double", "Speed over the ground", "m/s"],
    vertical_rate: ["double", "Rate of climb; negative in a descent", "m/s"],
    true_track: ["double", "Track, clockwise from true north", "°"],
    on_ground: ["boolean", "The position is a surface report. Later layers treat NULL as airborne"],
    squawk: ["text", "Transponder code, four octal digits"],
    spi: ["boolean", "The special purpose indicator is set"],
    category: ["integer", "OpenSky's aircraft category, 0 to 20"],
    position_source: ["integer", "OpenSky's code for the source of the position"],
    position_source_label: ["text", "ADS-B, ASTERIX, MLAT or FLARM"],
    extracted_at: ["timestamp", "When the raw file was ingested"],
    registration: ["text", "Registration of the aircraft, where the source gives it"],
    aircraft_type: ["text", "ICAO type designator, such as B738, where the source gives it"],
    emergency: [
      "text",
      "The status that the crew declares: none, general, lifeguard, minfuel, nordo, unlawful, downed or reserved",
    ],
    is_military: ["boolean", "The feed's database, or else the block of the address, marks it as military"],
    nac_p: ["integer", "The accuracy that the aircraft claims for its position: 0 is unknown, 11 within 3 m"],
    gps_lost: ["boolean", "The receiver saw the aircraft lose a good satellite fix"],
    true_airspeed: ["double", "Speed through the air", "m/s"],
    mach: ["double", "The Mach number that the aircraft reports"],
    true_heading: ["double", "Where the nose points, clockwise from true north", "°"],
    magnetic_heading: ["double", "Where the nose points, clockwise from magnetic north", "°"],
    roll: ["double", "Angle of bank; negative to the left", "°"],
    wind_speed: ["double", "Wind at the aircraft, as the receiver works it out", "m/s"],
    wind_direction: ["double", "Where that wind comes from, clockwise from true north", "°"],
    air_temperature: ["double", "Outside air temperature, as the receiver works it out", "°C"],
    rssi: ["double", "Strength of the signal at the receiver", "dBFS"],
  }),
};

export const positionsSubject: Subject = {
  formatted: [flights],
  derived: [
    { name: "enriched.position_faults" },
    { name: "enriched.flight_features", code: { model: forestModel } },
    { name: "usage.flight_windows" },
    { name: "usage.dashboard" },
    { name: "usage.flights_silver" },
    { name: "usage.flights_ml" },
  ],
};
