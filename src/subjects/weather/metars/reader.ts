import { InputError } from "../../../errors.ts";
import { isSince } from "../../../input/edition.ts";
import { type Input, openInput } from "../../../input/input.ts";
import { isObject } from "../../../input/json.ts";
import {
  type RawRecord,
  type Reader,
  type Reading,
  type ReadOptions,
  unreadable,
} from "../../../input/reader.ts";
import { inBatches, type Row, type Table } from "../../../input/rows.ts";
import { type Layout, readRows, readTable } from "../../../input/table.ts";
import { decode } from "./decode.ts";
import { FORECAST, HEADING, headingOf, isForecast, timeInMonth, timeNear } from "./heading.ts";
import { NO_SUCH_DAY, timesOf } from "./months.ts";
import type { Report } from "./order.ts";
import { METARS } from "./shape.ts";
import { textTable } from "./text.ts";
import { textTableOfEdition2 } from "./text-edition-2.ts";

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
  const reading = await readReports(input, options);
  const { at } = options;
  if (at === undefined || !isSince(options, 3)) return reading;
  const dateAll = async () => datesOf(await readReports(input, options), at, input.note);
  return { ...reading, batches: withDates(reading, dateAll) };
};

async function readReports(input: Input, options: ReadOptions): Promise<Reading> {
  const layouts = [layoutFor(options)];
  if (input.sample.some(isGeoJson)) return readRows(input, featureTable(input), layouts, options);
  if (input.kind !== "csv" || options.map || hasHeader(input.head)) return readTable(input, layouts, options);
  if (!HEADING.test(input.head.toUpperCase())) {
    throw new InputError(
      "it holds no METARs. Give raw reports, or a download that has them in a column: raw_text, rawOb or metar.",
    );
  }
  const table = isSince(options, 3) ? textTable : textTableOfEdition2;
  return readRows(input, table(input, options.at), layouts, {});
}

function isUndated(record: RawRecord): boolean {
  return record.problem === undefined && record.observed_at === undefined;
}

/** A report's month depends on all the others, so the first one without a date has the file read once more. */
async function* withDates(
  { batches }: Reading,
  dateAll: () => Promise<(number | undefined)[]>,
): AsyncIterable<RawRecord[]> {
  let times: (number | undefined)[] | undefined;
  let next = 0;
  for await (const batch of batches) {
    if (batch.some(isUndated)) times ??= await dateAll();
    yield batch.map((record) => {
      if (!isUndated(record)) return record;
      const observed_at = times?.[next++];
      return observed_at === undefined
        ? unreadable(NO_SUCH_DAY, record.raw_text)
        : { ...record, observed_at };
    });
  }
}

async function datesOf(
  { batches }: Reading,
  at: number,
  note: Input["note"],
): Promise<(number | undefined)[]> {
  const reports: Report[] = [];
  let hasDates = false;
  for await (const batch of batches) {
    hasDates ||= batch.some(({ observed_at }) => observed_at !== undefined);
    for (const { raw_text } of batch.filter(isUndated)) {
      const heading = headingOf(String(raw_text));
      if (heading) reports.push({ station: heading.station, day: heading.day, timeOfDay: heading.timeOfDay });
    }
  }
  const times = timesOf(reports, at, note);
  if (hasDates || times.some((time) => time !== undefined)) return times;
  throw new InputError(
    "its reports are of days that their month lacks. Give --at a time just after its last report.",
  );
}

function hasHeader(text: string): boolean {
  const [above = ""] = text.split(HEADING, 1);
  return (
    /(?:^|[,;\t|])[ "]*(?:raw.?text|raw.?ob|metar)[ "]*(?:[,;\t|]|\n)/im.test(above) && /[,;\t|]/.test(above)
  );
}

function layoutFor(options: ReadOptions): Layout {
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
    required: options.at === undefined ? ["raw_text", "observed_at"] : ["raw_text"],
    finish: (record) => withReport(record, options),
  };
}

function withReport(record: RawRecord, options: ReadOptions): RawRecord {
  const raw_text = String(record.raw_text ?? "")
    .toUpperCase()
    .replace(/\s+/g, " ")
    .replace(/ ?=$/, "");
  if (isSince(options, 3) && isForecast(raw_text)) return { problem: FORECAST };
  const heading = headingOf(raw_text);
  if (!heading) return { problem: "not a METAR" };
  const stated = record.observed_at;
  const month = isSince(options, 3) ? undefined : options.at;
  // The report's own time is UTC for certain, while an archive may have been asked for local times.
  const observed_at =
    typeof stated === "number"
      ? (timeNear(heading, stated, WIDEST_OFFSET_DAYS) ?? stated)
      : month && timeInMonth(heading, month);
  return { ...record, ...decode(heading, options), observed_at, raw_text };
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
