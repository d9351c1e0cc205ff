import type { DerivedTable, FormattedTable, Job, Subject } from "../../engine/catalogue/relations.ts";
import { columns, columnsOf } from "../../lake/table-spec.ts";
import { MINUTE } from "../../time.ts";
import { flights, flightsWeather } from "../positions/tables.ts";
import { flightFeatures } from "../positions/tracks.ts";
import { SIGMETS } from "./shape.ts";

export const sigmets: FormattedTable = {
  name: "formatted.sigmets",
  path: "formatted/aviationweather/sigmets",
  description: "An official hazard warning, or the cancellation of one",
  time: "valid_from",
  until: "valid_to",
  partition: "day",
  shape: SIGMETS,
  key: ["sigmet_id", "valid_from"],
  // The latest issue wins; of two copies of one issue, the one that the provider has since cut short.
  prefer: ["received_at desc", "valid_to"],
  columns: [
    ...columns({
      sigmet_id: ["text", "Region, series, start, and a hash of the hazard, levels and area"],
      valid_from: ["timestamp", "Start of the validity"],
      valid_to: ["timestamp", "End of the validity, not included"],
      hazard: ["text", "As issued: TS, TURB, ICE, MTW, VA, TC, CONVECTIVE and others"],
      qualifier: ["text", "Such as SEV or EMBD; or the name of the volcano or cyclone"],
      base_ft: ["double", "Lowest level; 0 is the surface, and NULL is open", "ft"],
      top_ft: ["double", "Highest level; NULL is open", "ft"],
      geometry: ["text", "The area, as a GeoJSON MultiPolygon cut at the antimeridian"],
      issuer: ["text", "ICAO code of the office that issued it"],
      fir_id: ["text", "ICAO code of the flight information region; NULL for US domestic warnings"],
      fir_name: ["text", "The region's name"],
      series: ["text", "The issuer's number for it, such as A3"],
      cancels_series: ["text", "For a cancellation: the series that it ends"],
      received_at: ["timestamp", "When aviationweather.gov received it"],
      raw_text: ["text", "The bulletin"],
    }),
    ...columnsOf(flights, "extracted_at"),
  ],
};

export const flightHazards: DerivedTable = {
  name: "enriched.flight_hazards",
  path: "enriched/sky_safe/flight_hazards",
  description: "An observation inside, or about to enter, a SIGMET",
  time: "observation_time",
  partition: "hour",
  inputs: [{ table: flights }, { table: sigmets, lookAhead: 10 * MINUTE, required: true }],
  async prepare({ workspace, sql }) {
    await workspace.run(sql("enriched/great_circle"));
    await workspace.table("sigmet_areas", sql("enriched/sigmet_areas"));
  },
  columns: [
    ...columnsOf(flights, "icao24", "observation_time"),
    ...columnsOf(sigmets, "sigmet_id", "hazard"),
    ...columns({
      status: ["text", "inside; or approaching, on its present track, speed and vertical rate"],
      minutes_to_entry: ["double", "Time until it is inside; 0 when it is", "min"],
    }),
  ],
};

/** Defines `worst_hazards`: one row of `enriched.flight_hazards` for each observation. */
export function rankHazards({ workspace, sql }: Job): Promise<void> {
  return workspace.view("worst_hazards", sql("enriched/worst_hazards"));
}

export const alerts: DerivedTable = {
  name: "usage.alerts",
  path: "usage/sky_safe/alerts",
  description: "The start of an alert",
  time: "alert_time",
  partition: "hour",
  inputs: [
    { table: flightsWeather, lookBack: 15 * MINUTE },
    { table: flightHazards, lookBack: 15 * MINUTE },
    // An emergency 15 minutes ago rests on a position up to 15 minutes before that.
    { table: flightFeatures, lookBack: 30 * MINUTE },
  ],
  digests: { "enriched.flights_weather": "high_risks", "enriched.flight_features": "emergency_tracks" },
  prepare: rankHazards,
  columns: [
    ...columns({
      alert_id: ["text", "Kind, aircraft and time: the same whenever the alert is computed"],
      alert_time: ["timestamp", "The observation at which the condition started"],
    }),
    ...columnsOf(flights, "icao24", "callsign"),
    ...columns({
      kind: ["text", "emergency_squawk, sigmet or high_risk"],
      detail: ["text", "What was seen, for people"],
    }),
  ],
};

export const hazardsSubject: Subject = { formatted: [sigmets], derived: [flightHazards, alerts], views: [] };
