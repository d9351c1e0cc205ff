import type { Shape } from "./reader.ts";

/** Feet, knots and feet a minute, unless `units` is `metric`. */
export const ROUTES: Shape = {
  name: "routes",
  time: "sighting_time",
  fields: {
    flight_id: "text",
    sighting_time: "time",
    callsign: "text",
    flight_number: "text",
    airline_icao: "text",
    airline_iata: "text",
    airline_name: "text",
    icao24: "text",
    registration: "text",
    aircraft_code: "text",
    aircraft_model: "text",
    origin_iata: "text",
    origin_icao: "text",
    origin_latitude: "number",
    origin_longitude: "number",
    destination_iata: "text",
    destination_icao: "text",
    destination_latitude: "number",
    destination_longitude: "number",
    actual_destination_iata: "text",
    actual_destination_icao: "text",
    actual_destination_latitude: "number",
    actual_destination_longitude: "number",
    status: "text",
    has_ended: "boolean",
    scheduled_departure: "time",
    estimated_departure: "time",
    actual_departure: "time",
    scheduled_arrival: "time",
    estimated_arrival: "time",
    actual_arrival: "time",
    latitude: "number",
    longitude: "number",
    baro_altitude: "number",
    velocity: "number",
    vertical_rate: "number",
    true_track: "number",
    on_ground: "boolean",
    units: "text",
  },
};

export const AIRPORTS: Shape = {
  name: "airports",
  fields: {
    icao: "text",
    iata: "text",
    name: "text",
    kind: "text",
    country: "text",
    continent: "text",
    latitude: "number",
    longitude: "number",
    as_of: "time",
  },
};

export const AIRLINES: Shape = {
  name: "airlines",
  fields: { icao: "text", iata: "text", name: "text", country: "text", is_active: "boolean", file_row: "number", as_of: "time" },
};
