import type { BuiltIn, Subject } from "../../engine/catalogue/built-in.ts";
import { globEscape } from "../../lake/duckdb/sql-text.ts";
import { packagePath } from "../../package-path.ts";
import { ingestedAircraft, ingestedAirlines, ingestedAirports, ingestedRunways } from "../formatted.ts";
import { warnOfSwappedEnds } from "./swapped-ends.ts";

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
    bundled("airport_aliases"),
    { name: "reference.runway_updates", parameters: { airfields: bundledFile("airfields") } },
    {
      name: "enriched.runway_overlay",
      parameters: { bundled: bundledFile("runways") },
      code: { review: warnOfSwappedEnds },
    },
    { name: "reference.aircraft" },
  ],
};
