import type { Shape } from "../../input/reader.ts";

export const FLIGHTS: Shape = {
  name: "flights",
  time: "observation_time",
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
    /** `aviation` for feet, knots and feet a minute; otherwise metres and metres a second. */
    units: "text",
  },
};

/** A `_unit` is spelt as the file spells it; without one, Open-Meteo's default applies. */
export const WEATHER: Shape = {
  name: "weather",
  time: "weather_time",
  fields: {
    latitude: "number",
    longitude: "number",
    elevation: "number",
    weather_time: "time",
    /** `current` or `hourly`. */
    weather_kind: "text",
    fetched_at: "time",
    /** The period over which precipitation and rain are summed. */
    interval_seconds: "number",
    temperature_2m: "number",
    temperature_2m_unit: "text",
    relative_humidity_2m: "number",
    wind_speed_10m: "number",
    wind_speed_10m_unit: "text",
    wind_gusts_10m: "number",
    wind_gusts_10m_unit: "text",
    wind_direction_10m: "number",
    precipitation: "number",
    precipitation_unit: "text",
    rain: "number",
    rain_unit: "text",
    cloud_cover: "number",
    weather_code: "number",
    visibility: "number",
    visibility_unit: "text",
  },
};
