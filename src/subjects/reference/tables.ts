import type { FormattedTable, Subject, View } from "../../engine/catalogue/relations.ts";
import { globEscape } from "../../lake/duckdb/sql-text.ts";
import { columns, columnsOf } from "../../lake/table-spec.ts";
import { packagePath } from "../../package-path.ts";
import { flights } from "../positions/tables.ts";
import { AIRLINES, AIRPORTS } from "../routes/shape.ts";

/** `$bundled` is a file that scripts/build-reference.js writes. */
function bundled(name: string): View["parameters"] {
  return () => ({ bundled: globEscape(packagePath(`dist/reference/${name}.parquet`)) });
}

export const CONTINENT_CODES = "AF, AN, AS, EU, NA, OC or SA";

const airportColumns = [
  ...columns({
    icao: ["text", "ICAO code; for an airfield without one, its OurAirports identifier"],
    iata: ["text", "IATA code"],
    name: ["text", "Name"],
    country: ["text", "Country"],
    continent: ["text", CONTINENT_CODES],
  }),
  ...columnsOf(flights, "latitude", "longitude"),
];

const airlineColumns = columns({
  icao: ["text", "ICAO code"],
  iata: ["text", "IATA code"],
  name: ["text", "Name"],
  country: ["text", "Country"],
  is_active: ["boolean", "It still flies"],
});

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
    ...airportColumns,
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
  columns: [
    ...airlineColumns,
    ...columns({ file_row: ["integer", "Its place among its file's readable rows. The first wins a tie"] }),
    ...asOf,
    ...columnsOf(flights, "extracted_at"),
  ],
};

const countryNames: View = {
  name: "reference.country_names",
  description: "A way to write a country",
  reads: [],
  parameters: bundled("country_names"),
  columns: columns({
    spelling: ["text", "A name or ISO code, in lower case"],
    country: ["text", "The name that the lake uses"],
    continent: ["text", CONTINENT_CODES],
  }),
};

export const airports: View = {
  name: "reference.airports",
  description: "An airport: bundled, and overlaid by what was ingested",
  reads: [ingestedAirports, countryNames],
  parameters: bundled("airports"),
  columns: airportColumns,
};

export const airlines: View = {
  name: "reference.airlines",
  description: "An airline, one to each ICAO code: bundled, and overlaid by what was ingested",
  reads: [ingestedAirlines, countryNames],
  parameters: bundled("airlines"),
  columns: airlineColumns,
};

export const aircraftTypes: View = {
  name: "reference.aircraft_types",
  description: "An ICAO aircraft type and its maker",
  reads: [],
  parameters: bundled("aircraft_types"),
  columns: columns({
    aircraft_code: ["text", "ICAO type designator"],
    manufacturer: ["text", "Its maker"],
  }),
};

export const manufacturerNames: View = {
  name: "reference.manufacturer_names",
  description: "A way that the name of an aircraft model can begin, and the maker that it stands for",
  reads: [],
  parameters: bundled("manufacturer_names"),
  columns: columns({
    spelling: ["text", "The first words, in lower case"],
    manufacturer: ["text", "The maker"],
  }),
};

export const referenceSubject: Subject = {
  formatted: [ingestedAirports, ingestedAirlines],
  derived: [],
  views: [countryNames, airports, airlines, aircraftTypes, manufacturerNames],
};
