import type { FormattedTable } from "../../../engine/catalogue/relations.ts";
import { columns, columnsOf } from "../../../lake/table-spec.ts";
import { flights } from "../../positions/tables.ts";
import { METARS } from "./shape.ts";

export const metars: FormattedTable = {
  name: "formatted.metars",
  path: "formatted/aviationweather/metars",
  description: "A station's report of the weather that it observed",
  time: "observed_at",
  partition: "hour",
  shape: METARS,
  key: ["station", "observed_at"],
  // Some countries letter their corrections: CCA, CCB and so on.
  prefer: ["is_correction desc", "regexp_extract(raw_text, ' CC[A-Z] ') desc", "latitude is null"],
  columns: [
    ...columns({
      station: ["text", "The station's ICAO code"],
      observed_at: ["timestamp", "The time of the observation"],
      latitude: ["double", "The station's latitude, if its file gives one", "°"],
      longitude: ["double", "The station's longitude, if its file gives one", "°"],
      elevation: ["double", "The station's height, if its file gives one", "m"],
      wind_direction: ["double", "Where the wind comes from, from true north; NULL if variable", "°"],
      wind_speed_kt: ["double", "Mean wind speed", "kt"],
      wind_gust_kt: ["double", "Strongest gust; NULL if none is reported", "kt"],
      visibility_m: ["double", "Prevailing visibility; 10,000 stands for 10 km or more", "m"],
      ceiling_ft: ["double", "Lowest broken or overcast layer, or the vertical visibility", "ft"],
      cloud_cover: ["double", "The middle of the range that the fullest layer stands for", "%"],
      weather: ["text", "Present weather as coded, such as -SHRA BR; NULL if none is reported"],
      temperature_c: ["double", "Air temperature", "°C"],
      dew_point_c: ["double", "Dew point", "°C"],
      pressure_hpa: ["double", "Altimeter setting (QNH)", "hPa"],
      flight_category: ["text", "VFR, MVFR, IFR or LIFR; NULL if the report does not say"],
      is_correction: ["boolean", "It corrects an earlier report, which it replaces"],
      raw_text: ["text", "The report"],
    }),
    ...columnsOf(flights, "extracted_at"),
  ],
};
