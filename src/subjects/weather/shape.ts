import type { Shape } from "../../input/reader.ts";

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
