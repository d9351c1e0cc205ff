import type { DerivedTable, Subject, View } from "../../engine/catalogue/relations.ts";
import { type Column, columns, columnsOf } from "../../lake/table-spec.ts";
import { MINUTE } from "../../time.ts";
import { airports, ingestedAirports } from "../reference/tables.ts";
import { flights } from "./tables.ts";

export const flightFeatures: DerivedTable = {
  name: "enriched.flight_features",
  path: "enriched/sky_safe/flight_features",
  description: "A fresh position with its track features and isolation forest score",
  time: "observation_time",
  partition: "hour",
  // 15 minutes of earlier rows, and 15 more to tell which of those are repeats.
  inputs: [{ table: flights, lookBack: 30 * MINUTE }, { table: ingestedAirports }],
  lookups: [{ name: "airport_vectors", reads: [airports] }],
  continuesHour: true,
  digests: { "formatted.flights": "track_tails", "enriched.flight_features": "last_ranks" },
  prepare: (job) =>
    job.workspace.together(
      () => job.workspace.table("tracks", job.sql("enriched/tracks")),
      async (workspace) => {
        await (await import("./forest-scores.ts")).scoreWithForest({ ...job, workspace });
        await workspace.table("nearest_airports", job.sql("enriched/nearest_airports"));
      },
    ),
  columns: [
    ...flights.columns,
    ...columns({
      velocity_kmh: ["double", "Speed over the ground", "km/h"],
      velocity_knots: ["double", "Speed over the ground", "kt"],
      altitude_feet: ["double", "Barometric altitude", "ft"],
      flight_level: ["integer", "Barometric altitude, rounded", "100 ft"],
      mach_number: ["double", "Ground speed over the standard atmosphere's speed of sound: an estimate"],
      hour: ["integer", "UTC hour, 0 to 23"],
      day_of_week: ["integer", "UTC day; 1 is Sunday"],
      is_weekend: ["boolean", "Saturday or Sunday, in UTC"],
      hour_sin: ["double", "Sine of the hour, a full turn being 24"],
      hour_cos: ["double", "Cosine of the hour"],
      dow_sin: ["double", "Sine of the day of the week, a full turn being 7"],
      dow_cos: ["double", "Cosine of the day of the week"],
      heading_sin: ["double", "Sine of the track"],
      heading_cos: ["double", "Cosine of the track"],
      prev_altitude: ["double", "Altitude in the latest earlier row, at most 15 minutes back", "m"],
      prev_velocity: ["double", "Speed in that row", "m/s"],
      altitude_change: ["double", "Change of altitude since that row", "m"],
      velocity_change: ["double", "Change of speed since that row", "m/s"],
      observation_rank: ["integer", "Its place among the aircraft's rows of the UTC hour, from 1"],
      rolling_avg_altitude: ["double", "Mean altitude over this row and up to 4 earlier ones", "m"],
      rolling_std_altitude: ["double", "Standard deviation of those altitudes", "m"],
      rolling_avg_velocity: ["double", "Mean speed over those rows", "m/s"],
      airport_icao: ["text", "On the ground: the nearest airport within 10 km"],
      airport_name: ["text", "That airport's name"],
      airport_country: ["text", "That airport's country"],
      trajectory_phase: ["text", "From the track: GROUND, TAKEOFF, CLIMB, CRUISE, DESCENT or TRANSITION"],
      kinematic_phase: [
        "text",
        "From this row alone: ground, takeoff_landing, climbing, descending or cruise",
      ],
      velocity_zscore: ["double", "Speed against the minute's airborne rows in the same kinematic phase"],
      altitude_zscore: ["double", "Altitude against the same rows"],
      is_stat_anomaly: ["boolean", "Either z-score is beyond ±3"],
      ml_anomaly_score: ["double", "Isolation forest score, 0 to 1"],
      ml_is_anomaly: ["boolean", "The score is above the model's threshold"],
      ml_anomaly_reason: ["text", "normal; or what stands out, comma-joined"],
      ml_model_version: ["integer", "The saved forest that scored it; 0 is the default one"],
    }),
  ],
};

export const flightWindows: DerivedTable = {
  name: "usage.flight_windows",
  path: "usage/sky_safe/flight_windows",
  description: "An aircraft's 10-minute window",
  time: "window_start",
  partition: "hour",
  grain: 10 * MINUTE,
  inputs: [{ table: flightFeatures, lookBack: 10 * MINUTE }],
  totals: "window_totals",
  columns: [
    ...columns({
      window_start: ["timestamp", "Start of the window"],
      window_end: ["timestamp", "End of the window, not included"],
    }),
    ...columnsOf(flights, "icao24", "callsign", "origin_country"),
    ...columns({
      flight_events: ["integer", "Fresh positions in the window"],
      avg_velocity: ["double", "Mean speed", "m/s"],
      max_velocity: ["double", "Highest speed", "m/s"],
      min_velocity: ["double", "Lowest speed", "m/s"],
      velocity_variance: ["double", "Sample variance of the speed", "m²/s²"],
      velocity_range: ["double", "Highest minus lowest speed", "m/s"],
      avg_altitude: ["double", "Mean altitude", "m"],
      max_altitude: ["double", "Highest altitude", "m"],
      min_altitude: ["double", "Lowest altitude", "m"],
      altitude_variance: ["double", "Sample variance of the altitude", "m²"],
      altitude_change: ["double", "Highest minus lowest altitude", "m"],
      avg_vertical_rate: ["double", "Mean vertical rate", "m/s"],
      anomaly_count: ["integer", "Positions that the forest flagged"],
      anomaly_rate: ["double", "Their share of the positions that it scored", "%"],
      start_latitude: ["double", "Latitude of the first position", "°"],
      start_longitude: ["double", "Longitude of the first position", "°"],
      end_latitude: ["double", "Latitude of the last position", "°"],
      end_longitude: ["double", "Longitude of the last position", "°"],
      flight_behavior: ["text", "stationary, takeoff, landing, stable_cruise or maneuvering"],
      trend_summary: [
        "text",
        "Against the window before: stable, or accelerating, decelerating, climbing, descending",
      ],
    }),
  ],
};

function renamed(name: string, as: string): Column[] {
  return columnsOf(flightFeatures, name).map((column) => ({ ...column, name: as }));
}

const flightsSilver: View = {
  name: "usage.flights_silver",
  description: "A fresh position, in the few columns that most models start from",
  reads: [flightFeatures],
  columns: [
    ...renamed("observation_time", "event_timestamp"),
    ...columnsOf(
      flightFeatures,
      "icao24",
      "callsign",
      "origin_country",
      "longitude",
      "latitude",
      "velocity_kmh",
    ),
    ...renamed("baro_altitude", "altitude_meters"),
    ...columnsOf(flightFeatures, "on_ground", "category"),
  ],
};

const flightsMl: View = {
  name: "usage.flights_ml",
  description: "A fresh position with its track features and a phase to learn",
  reads: [flightFeatures],
  columns: [
    ...flightsSilver.columns,
    ...columnsOf(flightFeatures, "prev_altitude", "prev_velocity", "altitude_change", "velocity_change"),
    ...columnsOf(flightFeatures, "observation_rank", "rolling_avg_altitude", "rolling_std_altitude"),
    ...columnsOf(flightFeatures, "rolling_avg_velocity", "airport_icao", "airport_name", "airport_country"),
    ...renamed("trajectory_phase", "flight_phase"),
  ],
};

export const tracksSubject: Subject = {
  formatted: [],
  derived: [flightFeatures, flightWindows],
  views: [flightsSilver, flightsMl],
};
