import { InputError } from "../../../errors.ts";
import type { Input } from "../../../input/input.ts";
import { parseJson } from "../../../input/json.ts";
import type { Layout } from "../../../input/table.ts";
import { SIGMETS } from "../shape.ts";
import { areaOfGeometry, BadArea } from "./areas.ts";

// The one table of SIGMETs that is read: what `sql` exports from `formatted.sigmets`.

export function isExport({ kind, head }: Input): boolean {
  return (
    kind === "parquet" ||
    (/\bvalid.?from\b/i.test(head) && /\bgeometry\b/i.test(head) && !/validTimeFrom/.test(head))
  );
}

export const exportLayout: Layout = {
  shape: SIGMETS,
  provider: "aviationweather",
  holds: "SIGMETs",
  fields: {
    ...Object.fromEntries(Object.keys(SIGMETS.fields).map((field) => [field, { literal: true }])),
    base: ["base_ft"],
    top: ["top_ft"],
  },
  required: ["hazard", "valid_from", "valid_to", "geometry"],
  ignored: ["sigmet_id", "cancels_series"],
  finish(record) {
    if (typeof record.geometry !== "string") return record;
    try {
      const geometry = parseJson(record.geometry);
      return geometry === undefined
        ? { problem: "unreadable area" }
        : { ...record, geometry: areaOfGeometry(geometry) };
    } catch (error) {
      if (error instanceof InputError) return { problem: "unreadable area" };
      if (error instanceof BadArea) return { problem: error.message };
      throw error;
    }
  },
};
