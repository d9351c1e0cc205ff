import { openInput } from "../../input/input.ts";
import type { Reader } from "../../input/reader.ts";
import { type Field, type Layout, readTable } from "../../input/table.ts";
import { LAYERS, PIREPS } from "./shape.ts";

/** Most of the provider's columns are left out by design, and its lines above the header are usual. */
const NEEDLESS_NOTE = /^Columns not understood|^The header is on line/;

/** A report is worth keeping without it. */
function extra(...names: string[]): Field {
  return { names, isExtra: true };
}

/** The JSON numbers the layers. The CSV repeats its headings, and pandas writes the second of a name as `name.1`. */
function layerFields(layer: (typeof LAYERS)[number]): [string, Field][] {
  const [hazard = "", second] = layer.split("_");
  const part = (inJson: string, inCsv: string, ...others: string[]): Field => {
    const [json, csv] = [`${hazard === "icing" ? "icg" : "tb"}${inJson}`, `${hazard}_${inCsv}`];
    return second ? { ...extra(`${json}2`, `${csv}.1`), repeats: csv } : extra(`${json}1`, csv, ...others);
  };
  return [
    [layer, { ...part("Int", "intensity"), code: /^none$/i }],
    [`${layer}_base`, part("Bas", "base_ft_msl", `${hazard}_base_ft`)],
    [`${layer}_top`, part("Top", "top_ft_msl", `${hazard}_top_ft`)],
  ];
}

const LAYOUT: Layout = {
  shape: PIREPS,
  provider: "aviationweather",
  holds: "pilots' reports",
  fields: {
    observed_at: ["observation_time", "obsTime"],
    latitude: ["lat"],
    longitude: ["lon"],
    altitude: extra("altitude_ft", "altitude_ft_msl", "fltLvl"),
    report_type: ["pirepType"],
    aircraft: ["aircraft_ref", "acType"],
    ...Object.fromEntries(LAYERS.flatMap(layerFields)),
    temperature_c: extra("temp_c", "temp"),
    wind_direction: extra("wind_dir_degrees", "wdir"),
    wind_speed_kt: extra("wspd"),
    is_place_doubtful: extra("bad_location", "QualityControlFlags.BadLocation"),
    raw_text: ["rawOb"],
  },
  required: ["observed_at", "latitude", "longitude", "altitude", "raw_text"],
  finish: (record, columns) => ({ ...record, is_in_hundreds: columns.altitude === "fltlvl" }),
};

/** Reads the Aviation Weather Center's JSON and CSV, and what `sql` exports from `formatted.pireps`. */
export const readPireps: Reader = async (path, options) => {
  const input = await openInput(path, options);
  const note = (text: string): void => void (NEEDLESS_NOTE.test(text) || input.note(text));
  return readTable({ ...input, note }, [LAYOUT], options);
};
