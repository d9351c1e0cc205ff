import type { DerivedTable, Subject } from "../../engine/catalogue/relations.ts";
import { columns, columnsOf } from "../../lake/table-spec.ts";
import { MINUTE } from "../../time.ts";
import { flightHazards, rankHazards } from "../hazards/tables.ts";
import { flightsWeather } from "./tables.ts";
import { flightFeatures } from "./tracks.ts";

export const dashboard: DerivedTable = {
  name: "usage.dashboard",
  path: "usage/sky_safe/dashboard",
  description: "An aircraft's latest row among the newest 5 minutes of data",
  time: "observation_time",
  partition: "none",
  // A repeated position has no features of its own, and takes those of the last fresh one.
  inputs: [
    { table: flightsWeather },
    { table: flightFeatures, lookBack: 15 * MINUTE },
    { table: flightHazards },
  ],
  digests: { "enriched.flights_weather": "latest_flights", "enriched.flight_features": "latest_features" },
  prepare: rankHazards,
  present: ({ totals: { span } }, { settings }) => ({ from: span.to - settings.latest.window, to: span.to }),
  columns: [
    ...flightsWeather.columns,
    ...columnsOf(
      flightFeatures,
      "trajectory_phase",
      "ml_anomaly_score",
      "ml_is_anomaly",
      "ml_anomaly_reason",
    ),
    ...columns({
      hazard: ["text", "The worst SIGMET hazard that it is inside or approaching"],
      hazard_status: ["text", "inside or approaching"],
    }),
    ...columnsOf(flightHazards, "minutes_to_entry", "sigmet_id"),
  ],
};

export const dashboardSubject: Subject = { formatted: [], derived: [dashboard], views: [] };
