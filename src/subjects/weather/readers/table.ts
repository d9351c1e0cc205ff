import { InputError } from "../../../errors.ts";
import type { Input } from "../../../input/input.ts";
import { plainName } from "../../../input/layout.ts";
import type { RawRecord, Reading, ReadOptions } from "../../../input/reader.ts";
import { type Headings, type Layout, readTable } from "../../../input/table.ts";
import { DAY, HOUR, SECOND } from "../../../time.ts";
import { WEATHER } from "../shape.ts";
import { hourlyInterval, QUARTER_HOUR_SECONDS, splitUnit, WEATHER_VARIABLES } from "./open-meteo-series.ts";

// Weather as one flat table: what Open-Meteo's Python example saves, and what `sql` exports.

/** The units that a name may end in, as in `wind_speed_10m (kn)`. */
const UNITS: Readonly<Record<string, readonly string[]>> = {
  temperature_2m: ["C", "F"],
  wind_speed_10m: ["kmh", "ms", "mph", "kn"],
  wind_gusts_10m: ["kmh", "ms", "mph", "kn"],
  precipitation: ["mm", "inch"],
  rain: ["mm", "inch"],
  visibility: ["m", "km", "ft"],
  weather_code: ["wmo code"],
};

const FIELDS: Layout["fields"] = {
  ...Object.fromEntries(Object.keys(WEATHER.fields).map((field) => [field, []])),
  ...Object.fromEntries(
    Object.entries(UNITS).map(([field, units]) => [field, units.map((unit) => field + unit)]),
  ),
  latitude: { names: ["lat"], isStrict: true },
  longitude: { names: ["lon", "lng", "long"], isStrict: true },
  weather_time: ["time", "datetime", "timestamp", "date"],
};

export async function readWeatherTable(input: Input, options: ReadOptions): Promise<Reading> {
  const { at } = options;
  const layout: Layout = {
    shape: WEATHER,
    provider: "open_meteo",
    holds: "weather under Open-Meteo's names",
    fields: FIELDS,
    required: [WEATHER_VARIABLES, "latitude", "longitude", ...(at === undefined ? ["weather_time"] : [])],
    finish(record, _, headings) {
      for (const field in UNITS) {
        if (`${field}_unit` in WEATHER.fields) record[`${field}_unit`] ??= unitIn(headings, field);
      }
      // The lake keeps every kind of weather per quarter of an hour.
      if (headings.weather_kind !== undefined) record.interval_seconds ??= QUARTER_HOUR_SECONDS;
      record.weather_kind ??= "hourly";
      record.weather_time ??= at;
      record.fetched_at = at ?? record.fetched_at;
      return record;
    },
  };
  const reading = await readTable(input, [layout], options);
  const { headings } = reading;
  const bare = Object.keys(UNITS).filter(
    (field) =>
      `${field}_unit` in WEATHER.fields &&
      headings[field] !== undefined &&
      !(unitIn(headings, field) ?? headings[`${field}_unit`] ?? options.set?.[`${field}_unit`]),
  );
  if (bare.length > 0 && headings.weather_kind === undefined) {
    input.note(
      `It gives no units for ${bare.join(", ")}, so Open-Meteo's defaults were taken: °C, km/h, mm and m. For another, give --set ${bare[0]}_unit=<unit>.`,
    );
  }
  const hasOnlyCodes = WEATHER_VARIABLES.every((field) => field === "weather_code" || !headings[field]);
  return { ...reading, batches: withIntervals(reading.batches, hasOnlyCodes) };
}

function unitIn(headings: Headings, field: string): string | null {
  const heading = headings[field];
  if (heading === undefined) return null;
  const isEnding = (unit: string): boolean => plainName(field + unit) === plainName(heading);
  return splitUnit(heading).unit ?? UNITS[field]?.find(isEnding) ?? null;
}

/** Only the step from row to row tells over how long its rain is summed. */
async function* withIntervals(
  batches: AsyncIterable<RawRecord[]>,
  hasOnlyCodes: boolean,
): AsyncIterable<RawRecord[]> {
  let step: number | undefined;
  for await (const batch of batches) {
    step ??= shortestStep(batch);
    // A day's worst weather has the same name as an hour's. Days are shorter when clocks go forward.
    if (hasOnlyCodes && step !== undefined && step >= DAY - HOUR) {
      throw new InputError("it has a row for each day. Ask Open-Meteo for current= or hourly= variables.");
    }
    const seconds = (step ?? HOUR) / SECOND;
    for (const record of batch) {
      if (record.problem === undefined)
        record.interval_seconds ??= seconds === QUARTER_HOUR_SECONDS ? seconds : hourlyInterval(seconds);
    }
    yield batch;
  }
}

function shortestStep(records: RawRecord[]): number | undefined {
  const times = [...new Set(records.map((record) => record.weather_time))]
    .filter((time) => typeof time === "number")
    .sort((a, b) => a - b);
  return times.length > 1
    ? Math.min(...times.slice(1).map((time, at) => time - (times[at] ?? 0)))
    : undefined;
}
