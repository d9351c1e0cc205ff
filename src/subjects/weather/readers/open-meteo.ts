import type { Input } from "../../../input/input.ts";
import { isObject, type JsonDocument, type JsonObject } from "../../../input/json.ts";
import { withoutEnvelope } from "../../../input/json-table.ts";
import { plainName } from "../../../input/layout.ts";
import { inBatches, lazyFlatMap, type Row } from "../../../input/rows.ts";
import {
  hourlyInterval,
  type Place,
  QUARTER_HOUR_SECONDS,
  type SeriesPicker,
  stepBetween,
} from "./open-meteo-series.ts";

export { WEATHER_VARIABLES } from "./open-meteo-series.ts";

/** The reply for one place. For several places, Open-Meteo sends an array of these. */
export function isForecast(value: unknown): value is JsonObject {
  return isObject(value) && [value.current, value.current_weather, value.hourly].some(isObject);
}

/** Lays out the `current` and `hourly` sections of each reply as rows. */
export async function* forecastRows(input: Input, picker: SeriesPicker): AsyncIterable<Row[]> {
  for await (const documents of input.documents()) {
    yield* inBatches(lazyFlatMap(documents, (document) => documentRows(document, picker)));
  }
}

function* documentRows(document: JsonDocument, picker: SeriesPicker): Iterable<Row> {
  if ("broken" in document) return yield { problem: "not JSON", original: document.broken };
  for (const reply of [withoutEnvelope(document.value)].flat()) {
    if (isForecast(reply)) yield* placeRows(reply, picker);
    else yield { problem: "not an Open-Meteo reply", original: reply };
  }
}

function* placeRows(reply: JsonObject, picker: SeriesPicker): Iterable<Row> {
  const { latitude, longitude, elevation, hourly } = reply;
  const place: Place = { latitude, longitude, elevation, utcOffsetSeconds: reply.utc_offset_seconds };
  const section = (name: string, series: JsonObject): ReturnType<SeriesPicker["forSection"]> =>
    picker.forSection(Object.keys(series).map((key) => ({ name: key, unit: unitOf(reply, name, key) })));
  for (const name of ["daily", "minutely_15"]) if (name in reply) picker.leave(name);

  const currentName = isObject(reply.current) ? "current" : "current_weather";
  const current = reply[currentName];
  const currentTime = isObject(current) ? current.time : null;
  if (isObject(current)) {
    const moment = {
      place,
      time: currentTime,
      intervalSeconds: current.interval ?? QUARTER_HOUR_SECONDS,
      currentTime,
    };
    yield section(currentName, current)({ ...moment, kind: "current" }, Object.values(current));
  }
  if (!isObject(hourly)) return;
  const times = hourly.time;
  const series = Object.values(hourly);
  // Values are tied to their hours by position alone, so one that is missing would shift all after it.
  if (
    !Array.isArray(times) ||
    !series.every((values) => Array.isArray(values) && values.length === times.length)
  ) {
    return yield { problem: "hourly series of unequal length", original: reply };
  }
  const layOut = section("hourly", hourly);
  const intervalSeconds = hourlyInterval(stepBetween(times[0], times[1] ?? times[0]));
  for (const [hour, time] of times.entries()) {
    const cells = series.map((values) => (values as unknown[])[hour]);
    yield layOut({ place, kind: "hourly", time, intervalSeconds, currentTime }, cells);
  }
}

/** Old replies state no units for `current_weather`, but one request has the same units in all its sections. */
function unitOf(reply: JsonObject, section: string, name: string): unknown {
  const own = reply[`${section}_units`];
  if (isObject(own) || section !== "current_weather") return isObject(own) ? own[name] : undefined;
  return [reply.hourly_units, reply.daily_units]
    .flatMap((units) => (isObject(units) ? Object.entries(units) : []))
    .find(([other]) => plainName(other).replace("windgusts", "windspeed").startsWith(plainName(name)))?.[1];
}
