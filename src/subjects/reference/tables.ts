import type { BuiltIn, Subject } from "../../engine/catalogue/built-in.ts";
import type { FormattedTable } from "../../engine/catalogue/relations.ts";
import { globEscape } from "../../lake/duckdb/sql-text.ts";
import { columns, columnsOf } from "../../lake/table-spec.ts";
import { packagePath } from "../../package-path.ts";
import { flights } from "../positions/tables.ts";
import { AIRLINES, AIRPORTS } from "../routes/shape.ts";

const asOf = columns({ as_of: ["timestamp", "The --at of its file. Where files disagree, the latest wins"] });

// Files may disagree and arrive in any order, so all that they say is kept, and the views choose.

export const ingestedAirports: FormattedTable = {
  name: "formatted.airports",
  path: "formatted/reference/airports",
  description: "What an ingested file says of an airport",
  partition: "none",
  shape: AIRPORTS,
  key: Object.keys(AIRPORTS.fields),
  columns: [
    ...columns({
      icao: ["text", "ICAO code; for an airfield without one, its OurAirports identifier"],
      iata: ["text", "IATA code"],
      name: ["text", "Name"],
      country: ["text", "Country"],
      continent: ["text", "AF, AN, AS, EU, NA, OC or SA"],
    }),
    ...columnsOf(flights, "latitude", "longitude"),
    ...columns({ kind: ["text", "OurAirports' type, such as large_airport, heliport or closed"] }),
    ...asOf,
    ...columnsOf(flights, "extracted_at"),
  ],
};

export const ingestedAirlines: FormattedTable = {
  name: "formatted.airlines",
  path: "formatted/reference/airlines",
  description: "What an ingested file says of an airline",
  partition: "none",
  shape: AIRLINES,
  key: Object.keys(AIRLINES.fields).filter((field) => field !== "file_row"),
  bookkeeping: ["file_row"],
  columns: [
    ...columns({
      icao: ["text", "ICAO code"],
      iata: ["text", "IATA code"],
      name: ["text", "Name"],
      country: ["text", "Country"],
      is_active: ["boolean", "It still flies"],
    }),
    ...columns({ file_row: ["integer", "Its place among its file's readable rows. The first wins a tie"] }),
    ...asOf,
    ...columnsOf(flights, "extracted_at"),
  ],
};

/** A view whose `$bundled` is a file that scripts/build-reference.js writes. */
function bundled(name: string): BuiltIn {
  return {
    name: `reference.${name}`,
    parameters: { bundled: globEscape(packagePath(`dist/reference/${name}.parquet`)) },
  };
}

export const referenceSubject: Subject = {
  formatted: [ingestedAirports, ingestedAirlines],
  derived: ["country_names", "airports", "airlines", "aircraft_types", "manufacturer_names", "runways"].map(
    bundled,
  ),
};
