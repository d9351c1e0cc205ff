import type { Shape } from "../../input/reader.ts";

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
  fields: {
    icao: "text",
    iata: "text",
    name: "text",
    country: "text",
    is_active: "boolean",
    file_row: "number",
    as_of: "time",
  },
};

export const AIRCRAFT: Shape = {
  name: "aircraft",
  fields: {
    icao24: "text",
    registration: "text",
    aircraft_type: "text",
    model: "text",
    manufacturer: "text",
    operator: "text",
    operator_icao: "text",
    owner: "text",
    as_of: "time",
  },
};

/** OurAirports' names: `le` is the end with the lower number, and `he` the one with the higher. */
export const RUNWAYS: Shape = {
  name: "runways",
  fields: {
    runway_id: "text",
    airport_ident: "text",
    length_ft: "number",
    surface: "text",
    is_closed: "boolean",
    le_ident: "text",
    le_latitude: "number",
    le_longitude: "number",
    le_elevation_ft: "number",
    le_heading: "number",
    le_displaced_ft: "number",
    he_ident: "text",
    he_latitude: "number",
    he_longitude: "number",
    he_elevation_ft: "number",
    he_heading: "number",
    he_displaced_ft: "number",
    as_of: "time",
  },
};
