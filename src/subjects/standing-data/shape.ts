import type { Shape } from "../../input/reader.ts";

/** A raw file has one shape, so the lists of an edition share this one. */
export const STANDING_DATA: Shape = {
  name: "standing_data",
  fields: {
    kind: "text",
    code: "text",
    name: "text",
    icao: "text",
    iata: "text",
    country: "text",
    airports: "text",
    latitude: "number",
    longitude: "number",
    last_address: "text",
    is_military: "boolean",
    manufacturer: "text",
    is_active: "boolean",
  },
};
