import { openInput } from "../../../input/input.ts";
import type { RawRecord, Reader, ReadOptions } from "../../../input/reader.ts";
import { type Layout, readTable } from "../../../input/table.ts";
import { RUNWAYS } from "../shape.ts";

/** Reads OurAirports' runways.csv, or any table with its airport and runway names. */
export const readRunways: Reader = async (path, options) =>
  readTable(await openInput(path, options), [runwayLayout(options)], options);

function runwayLayout({ at }: ReadOptions): Layout {
  return {
    shape: RUNWAYS,
    provider: "reference",
    holds: "runways",
    fields: {
      runway_id: ["id"],
      airport_ident: ["airport_icao", "icao", "airport"],
      length_ft: [],
      surface: [],
      is_closed: ["closed"],
      ...endFields("le"),
      ...endFields("he"),
      as_of: [],
    },
    required: ["airport_ident", "le_ident"],
    ignored: ["airport_ref", "width_ft", "lighted", "extracted_at"],
    finish: (row) => ({ ...row, runway_id: wholeNumber(row.runway_id), as_of: row.as_of ?? at }),
  };
}

/** A data frame writes 1.0 for 1 in a column that has gaps. */
function wholeNumber(cell: RawRecord[string]): RawRecord[string] {
  return typeof cell === "string" ? cell.replace(/\.0+$/, "") : cell;
}

function endFields(end: "le" | "he"): Layout["fields"] {
  return {
    [`${end}_ident`]: [],
    [`${end}_latitude`]: [`${end}_latitude_deg`],
    [`${end}_longitude`]: [`${end}_longitude_deg`],
    [`${end}_elevation_ft`]: [],
    [`${end}_heading`]: [`${end}_heading_degT`],
    [`${end}_displaced_ft`]: [`${end}_displaced_threshold_ft`],
  };
}
