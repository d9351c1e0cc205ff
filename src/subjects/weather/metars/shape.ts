import type { Shape } from "../../../input/reader.ts";

export const METARS: Shape = {
  name: "metars",
  time: "observed_at",
  fields: {
    station: "text",
    observed_at: "time",
    latitude: "number",
    longitude: "number",
    elevation: "number",
    is_correction: "boolean",
    wind_direction: "number",
    wind_speed: "number",
    wind_gust: "number",
    /** `KT`, `MPS` or `KMH`. */
    wind_unit: "text",
    visibility: "number",
    /** `m`, `km` or `SM`. */
    visibility_unit: "text",
    /** The groups on the sky, such as `SCT012 BKN030CB`, `VV002` or `CAVOK`. */
    sky: "text",
    weather: "text",
    temperature: "number",
    dew_point: "number",
    pressure: "number",
    /** `Q` for hPa, or `A` for hundredths of an inch of mercury. */
    pressure_code: "text",
    raw_text: "text",
  },
};
