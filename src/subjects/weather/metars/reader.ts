import { InputError } from "../../../errors.ts";
import { type Input, openInput } from "../../../input/input.ts";
import { isObject } from "../../../input/json.ts";
import type { RawRecord, Reader } from "../../../input/reader.ts";
import { inBatches, type Row, type Table } from "../../../input/rows.ts";
import { type Layout, readRows, readTable } from "../../../input/table.ts";
import { decode } from "./decode.ts";
import { HEADING, headingOf, timeInMonth, timeNear } from "./heading.ts";
import { METARS } from "./shape.ts";
import { textTable } from "./text.ts";

/** What the Iowa archive writes for a missing value. */
const MISSING = "m";
/** No time zone is more than 14 hours from UTC. */
const WIDEST_OFFSET_DAYS = 0.6;
/** A provider's own decoding is left out by design, and its lines above the header are usual. */
const NEEDLESS_NOTE = /^Columns not understood|^The header is on line/;

/**
 * Reads the Aviation Weather Center's CSV, JSON and GeoJSON, the Iowa archive's download, and raw text. Only the
 * report, its date and the station's place are taken from a file, so every form of a report gives the same row.
 */
export const readMetars: Reader = async (path, options) => {
  const opened = await openInput(path, options);
  const input = { ...opened, note: (text: string) => void (NEEDLESS_NOTE.test(text) || opened.note(text)) };
  const layouts = [layoutFor(options.at)];
  if (input.sample.some(isGeoJson)) return readRows(input, featureTable(input), layouts, options);
  if (input.kind !== "csv" || options.map || hasHeader(input.head)) return readTable(input, layouts, options);
  if (!HEADING.test(input.head.toUpperCase())) {
    throw new InputError(
      "it holds no METARs. Give raw reports, or a download that has them in a column: raw_text, rawOb or metar.",
    );
  }
  return readRows(input, textTable(input, options.at), layouts, {});
};

function hasHeader(text: string): boolean {
  const [above = ""] = text.split(HEADING, 1);
  return (
    /(?:^|[,;\t|])[ "]*(?:raw.?text|raw.?ob|metar)[ "]*(?:[,;\t|]|\n)/im.test(above) && /[,;\t|]/.test(above)
  );
}

function layoutFor(at: number | undefined): Layout {
  return {
    shape: METARS,
    provider: "aviationweather",
    holds: "METARs",
    fields: {
      raw_text: ["rawOb", "metar"],
      observed_at: ["observation_time", "obsTime", "valid", "valid(UTC)", "time"],
      latitude: { names: ["lat"], placeholder: MISSING },
      longitude: { names: ["lon"], placeholder: MISSING },
      elevation: { names: ["elevation_m", "elev"], placeholder: MISSING },
    },
    required: at === undefined ? ["raw_text", "observed_at"] : ["raw_text"],
    finish: (record) => withReport(record, at),
  };
}

function withReport(record: RawRecord, at: number | undefined): RawRecord {
  const raw_text = String(record.raw_text ?? "")
    .toUpperCase()
    .replace(/\s+/g, " ")
    .replace(/ ?=$/, "");
  const heading = headingOf(raw_text);
  if (!heading) return { problem: "not a METAR" };
  const stated = record.observed_at;
  // The report's own time is UTC for certain, while an archive may have been asked for local times.
  const observed_at =
    typeof stated === "number"
      ? (timeNear(heading, stated, WIDEST_OFFSET_DAYS) ?? stated)
      : at && timeInMonth(heading, at);
  return { ...record, ...decode(heading), observed_at, raw_text };
}

function isGeoJson(value: unknown): boolean {
  return isObject(value) && (Array.isArray(value.features) || isObject(value.properties));
}

function featureTable(input: Input): Table {
  const rowOf = (feature: unknown): Row => {
    if (!isObject(feature) || !isObject(feature.properties))
      return { problem: "not a METAR", original: feature };
    const { rawOb, obsTime, elev } = feature.properties;
    const place = isObject(feature.geometry) ? feature.geometry.coordinates : undefined;
    const [longitude, latitude] = Array.isArray(place) ? place : [];
    return rawOb
      ? [rawOb, obsTime, latitude, longitude, elev]
      : { problem: "not a METAR", original: feature };
  };
  return {
    format: "METAR GeoJSON",
    columns: ["raw_text", "observed_at", "latitude", "longitude", "elevation"],
    async *rows() {
      for await (const documents of input.documents()) {
        yield* inBatches(
          documents.flatMap((document): Row[] => {
            if ("broken" in document) return [{ problem: "not JSON", original: document.broken }];
            const { value } = document;
            return (isObject(value) && Array.isArray(value.features) ? value.features : [value]).map(rowOf);
          }),
        );
      }
    },
  };
}
