/** What skysafe's KML tracks list for each point, by field. The altitudes that they draw have their gaps filled. */
export const KML_ARRAYS = {
  baro_altitude: "baro_altitude_m",
  geo_altitude: "geo_altitude_m",
  velocity: "velocity_mps",
  true_track: "true_track",
  vertical_rate: "vertical_rate_mps",
  on_ground: "on_ground",
} as const;
