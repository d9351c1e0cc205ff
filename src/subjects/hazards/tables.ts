import type { Subject } from "../../engine/catalogue/built-in.ts";
import type { FormattedTable } from "../../engine/catalogue/relations.ts";
import { columns, columnsOf } from "../../lake/table-spec.ts";
import { flights } from "../positions/tables.ts";
import { SIGMETS } from "./shape.ts";

export const sigmets: FormattedTable = {
  name: "formatted.sigmets",
  path: "formatted/aviationweather/sigmets",
  description: "An official hazard warning, or the cancellation of one",
  time: "valid_from",
  until: "valid_to",
  partition: "day",
  shape: SIGMETS,
  isForecast: true,
  key: ["sigmet_id", "valid_from"],
  // The latest issue wins; of two copies of one issue, the one that the provider has since cut short.
  prefer: ["received_at desc", "valid_to"],
  // One warning can be sent twice, under two bulletin headings.
  bookkeeping: ["raw_text"],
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

export const hazardsSubject: Subject = {
  formatted: [sigmets],
  derived: [{ name: "enriched.flight_hazards" }, { name: "usage.alerts" }],
};
