import type { BuiltIn, Subject } from "../../engine/catalogue/built-in.ts";
import type { FormattedTable } from "../../engine/catalogue/relations.ts";
import { globEscape } from "../../lake/duckdb/sql-text.ts";
import { type Column, columns, columnsOf } from "../../lake/table-spec.ts";
import { packagePath } from "../../package-path.ts";
import { flights } from "../positions/tables.ts";
import { AIRCRAFT, AIRLINES, AIRPORTS, RUNWAYS } from "./shape.ts";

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

const ingestedRunways: FormattedTable = {
  name: "formatted.runways",
  path: "formatted/reference/runways",
  description:
    "What an ingested file says of a runway: `le` is its end with the lower number, and `he` the other",
  partition: "none",
  shape: RUNWAYS,
  key: Object.keys(RUNWAYS.fields),
  columns: [
    ...columns({
      runway_id: ["text", "OurAirports' number for the runway"],
      airport_ident: ["text", "The airport's OurAirports identifier, or its ICAO code"],
      length_ft: ["double", "Length", "ft"],
      surface: ["text", "Surface, as the file spells it"],
      is_closed: ["boolean", "The runway is closed"],
    }),
    ...endColumns("le"),
    ...endColumns("he"),
    ...asOf,
    ...columnsOf(flights, "extracted_at"),
  ],
};

function endColumns(end: "le" | "he"): readonly Column[] {
  return columns({
    [`${end}_ident`]: ["text", "The name of the runway when it is used from this end"],
    [`${end}_latitude`]: ["double", "Latitude of this end", "°"],
    [`${end}_longitude`]: ["double", "Longitude of this end", "°"],
    [`${end}_elevation_ft`]: ["double", "Its height above the sea", "ft"],
    [`${end}_heading`]: ["double", "The stated direction from this end, clockwise from true north", "°"],
    [`${end}_displaced_ft`]: ["double", "How far beyond this end the landing threshold lies", "ft"],
  });
}

// An address passes from one airframe to another, so the fields of two records must not be mixed. One record wins
// here, which also spares every run a choice among 600,000.
const ingestedAircraft: FormattedTable = {
  name: "formatted.aircraft",
  path: "formatted/reference/aircraft",
  description: "An airframe, as the latest ingested record of its address describes it",
  partition: "none",
  shape: AIRCRAFT,
  key: ["icao24"],
  prefer: ["as_of desc"],
  tieBreak: ["list_count([registration, aircraft_type, model, manufacturer, operator, operator_icao]) desc"],
  columns: [
    ...columnsOf(flights, "icao24"),
    ...columns({
      registration: ["text", "Registration, such as F-GKXA"],
      aircraft_type: ["text", "ICAO type designator, such as B738"],
      model: ["text", "Model, such as 737-824"],
      manufacturer: ["text", "Its maker"],
      operator: ["text", "Who flies it"],
      operator_icao: ["text", "The operator's ICAO code"],
      owner: ["text", "Its registered owner"],
      as_of: ["timestamp", "When the record last changed, or else the --at of its file. The latest wins"],
    }),
    ...columnsOf(flights, "extracted_at"),
  ],
};

/** A file that scripts/build-reference.js writes. */
export function bundledFile(name: string): string {
  return globEscape(packagePath(`dist/reference/${name}.parquet`));
}

function bundled(name: string): BuiltIn {
  return { name: `reference.${name}`, parameters: { bundled: bundledFile(name) } };
}

export const referenceSubject: Subject = {
  formatted: [ingestedAirports, ingestedAirlines, ingestedRunways, ingestedAircraft],
  derived: [
    ...["country_names", "airports", "airlines", "aircraft_types", "manufacturer_names", "runways"].map(
      bundled,
    ),
    { name: "reference.runway_updates", parameters: { airfields: bundledFile("airfields") } },
    { name: "enriched.runway_overlay", parameters: { bundled: bundledFile("runways") } },
    { name: "reference.aircraft" },
  ],
};
