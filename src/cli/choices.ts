// Values that both a command's flags and its handler need.

export const FORMATS = ["table", "csv", "json", "ndjson", "geojson", "parquet", "arrow", "xlsx"] as const;
export type Format = (typeof FORMATS)[number];

export const SIMULATED = ["flights", "weather", "metars", "sigmets", "routes", "sensors"] as const;
export type Simulated = (typeof SIMULATED)[number];

export const TRACK_FORMATS = ["table", "csv", "json", "geojson", "kml"] as const;
export type TrackFormat = (typeof TRACK_FORMATS)[number];

export const DEFAULT_PAGE = "skysafe-dashboard.html";
export const DEFAULT_PORT = 8737;
