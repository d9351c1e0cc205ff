import { globEscape } from "../../lake/duckdb/sql-text.ts";
import { columns, columnsOf } from "../../lake/table-spec.ts";
import { packagePath } from "../../package-path.ts";
import type { FormattedTable, Subject, View } from "../declare.ts";
import { flights } from "./flights.ts";

const airportColumns = [
  ...columns({
    icao: ["text", "ICAO code"],
    iata: ["text", "IATA code"],
    name: ["text", "Name"],
    country: ["text", "Country"],
    continent: ["text", "AF, AN, AS, EU, NA, OC or SA"],
  }),
  ...columnsOf(flights, "latitude", "longitude"),
];

export const ingestedAirports: FormattedTable = {
  name: "formatted.airports",
  path: "formatted/reference/airports",
  description: "An airport that the user ingested",
  partition: "none",
  shape: { name: "airports", fields: {} },
  key: ["icao", "iata"],
  columns: [...airportColumns, ...columnsOf(flights, "extracted_at")],
};

export const airports: View = {
  name: "reference.airports",
  description: "An airport: bundled, or ingested in its place",
  reads: [ingestedAirports],
  parameters: () => ({ bundled: globEscape(packagePath("dist/reference/airports.parquet")) }),
  columns: airportColumns,
};

export const referenceSubject: Subject = { formatted: [ingestedAirports], derived: [], views: [airports] };
