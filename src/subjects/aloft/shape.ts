import type { Shape } from "../../input/reader.ts";

/** A report has up to two layers of turbulence and two of icing, each with an intensity as the provider decoded it. */
export const LAYERS = ["turbulence", "turbulence_2", "icing", "icing_2"] as const;

export const PIREPS: Shape = {
  name: "pireps",
  time: "observed_at",
  longText: ["raw_text"],
  fields: {
    observed_at: "time",
    latitude: "number",
    longitude: "number",
    altitude: "number",
    /** The altitude, bases and tops are hundreds of feet, and not feet. */
    is_in_hundreds: "boolean",
    report_type: "text",
    aircraft: "text",
    ...Object.fromEntries(
      LAYERS.flatMap((layer) => [
        [layer, "text"],
        [`${layer}_base`, "number"],
        [`${layer}_top`, "number"],
      ]),
    ),
    temperature_c: "number",
    wind_direction: "number",
    wind_speed_kt: "number",
    is_place_doubtful: "boolean",
    raw_text: "text",
  },
};
