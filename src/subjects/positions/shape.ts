import type { Shape } from "../../input/reader.ts";

export const FLIGHTS: Shape = {
  name: "flights",
  time: "observation_time",
  // The longest names of countries have under 60.
  longestText: 64,
  fields: {
    icao24: "text",
    callsign: "text",
    origin_country: "text",
    observation_time: "time",
    time_position: "time",
    last_contact: "time",
    latitude: "number",
    longitude: "number",
    baro_altitude: "number",
    geo_altitude: "number",
    velocity: "number",
    vertical_rate: "number",
    true_track: "number",
    on_ground: "boolean",
    squawk: "text",
    spi: "boolean",
    category: "number",
    position_source: "number",
    registration: "text",
    aircraft_type: "text",
    /** `aviation` for feet, knots and feet a minute; otherwise metres and metres a second. */
    units: "text",
  },
};
