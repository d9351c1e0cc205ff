import type { Shape } from "../../input/reader.ts";

export const SIGMETS: Shape = {
  name: "sigmets",
  time: "valid_from",
  longText: ["geometry", "raw_text"],
  fields: {
    /** US replies also hold AIRMETs and outlooks. */
    product: "text",
    issuer: "text",
    fir_id: "text",
    fir_name: "text",
    series: "text",
    hazard: "text",
    qualifier: "text",
    valid_from: "time",
    valid_to: "time",
    received_at: "time",
    /** Feet. A US warning gives a sloping base or top as two values. */
    base: "number",
    base_2: "number",
    top: "number",
    top_2: "number",
    /** A GeoJSON MultiPolygon; none for a point, a line or a cancellation. */
    geometry: "text",
    raw_text: "text",
  },
};
