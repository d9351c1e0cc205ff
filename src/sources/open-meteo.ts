import { InputError } from "../errors.ts";
import { readIsoTime, SECOND } from "../time.ts";
import { jsonDocuments } from "./input/input.ts";
import { isObject } from "./input/json.ts";
import { type RawRecord, type Reader, type ReadOptions, unreadable } from "./reader.ts";
import { WEATHER } from "./shapes.ts";

export const WEATHER_VARIABLES = [
  "temperature_2m",
  "relative_humidity_2m",
  "wind_speed_10m",
  "wind_gusts_10m",
  "wind_direction_10m",
  "precipitation",
  "rain",
  "cloud_cover",
  "weather_code",
  "visibility",
];

type Fields = Record<string, unknown>;

/** Reads `/forecast` replies, for one place or many. */
export const readOpenMeteo: Reader = async (path, options) => ({
  shape: WEATHER,
  provider: "open_meteo",
  format: "Open-Meteo forecast",
  batches: replies(path, options),
  notes: [],
});

async function* replies(path: string, options: ReadOptions): AsyncIterable<RawRecord[]> {
  let recognised = false;
  for await (const document of jsonDocuments(path)) {
    for (const place of "value" in document ? [document.value].flat() : [document.broken]) {
      if (isObject(place) && (isObject(place.current) || isObject(place.hourly))) {
        recognised = true;
        yield placeRecords(place, options);
      } else {
        yield [unreadable("not an Open-Meteo reply", place)];
      }
    }
  }
  if (!recognised) {
    throw new InputError('it holds no Open-Meteo reply, which is a JSON object with "current" or "hourly".');
  }
}

function placeRecords(place: Fields, options: ReadOptions): RawRecord[] {
  const { current, hourly } = place;
  const records = isObject(current) ? [reading(place, "current", current)] : [];
  const fetchedAt = options.at ?? records[0]?.weather_time;
  if (isObject(hourly) && Array.isArray(hourly.time)) {
    const series = Object.entries(hourly);
    for (const hour of hourly.time.keys()) {
      const values = series.map(([name, all]) => [name, Array.isArray(all) ? all[hour] : null]);
      records.push(reading(place, "hourly", { ...Object.fromEntries(values), interval: 3600 }));
    }
  }
  return records.map((record) => ({ ...record, fetched_at: fetchedAt }));
}

function reading(place: Fields, kind: "current" | "hourly", values: Fields): RawRecord {
  const units = place[`${kind}_units`];
  const record: RawRecord = { weather_kind: kind, weather_time: timeOf(values.time, place) };
  const numbers: Fields = {
    latitude: place.latitude,
    longitude: place.longitude,
    elevation: place.elevation,
    interval_seconds: values.interval,
  };
  for (const name of WEATHER_VARIABLES) {
    numbers[name] = values[name];
    if (isObject(units) && typeof units[name] === "string") record[`${name}_unit`] = units[name];
  }
  for (const [name, value] of Object.entries(numbers)) {
    if (typeof value === "number") record[name] = value;
    else if (value != null) return unreadable(`unreadable ${name}`, values);
  }
  return record;
}

/** Unix times are UTC; ISO times are local to the reply's offset. */
function timeOf(time: unknown, place: Fields): number | undefined {
  if (typeof time === "number") return time * SECOND;
  const local = typeof time === "string" ? readIsoTime(time) : undefined;
  return local === undefined ? undefined : local - Number(place.utc_offset_seconds ?? 0) * SECOND;
}
