import * as z from "zod/mini";
import { boolean, duration, number, optionalText, optionalUrl, section, url } from "../../config/fields.ts";

const points = (fallback: number) => number(fallback, { max: 100, whole: true });

/** Airport codes, and latitudes each followed by its longitude, however they are grouped. */
function readPoints(value: unknown): (string | [number, number])[] | undefined {
  const words = String(value).match(/[^\s,;/]+/g) ?? [];
  const points: (string | [number, number])[] = [];
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    if (/^(?!\d+$)[a-z\d]{3,4}$/i.test(word)) {
      points.push(word.toUpperCase());
      continue;
    }
    const [latitude, longitude] = [Number(word), Number(words.shift())];
    if (!(Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180)) return undefined;
    points.push([latitude, longitude]);
  }
  return points;
}

const places = z.pipe(
  z.transform(readPoints),
  z.array(z.custom<string | [latitude: number, longitude: number]>(), {
    error: 'must list airport codes or latitude/longitude pairs, such as "LFPG, EGLL, 48.85/2.35"',
  }),
);

/** The thresholds that the SQL reads. */
export const WEATHER_RULES = {
  weather: section({
    max_distance_km: number(600, { max: 20_016 }),
    /** Its maximum is the look-back of `enriched.flights_weather`. */
    max_age_minutes: number(90, { min: 1, max: 90 }),
  }),

  risk: section({
    storm_code: number(95),
    storm_points: points(40),
    gusts_severe_kmh: number(80),
    gusts_severe_points: points(25),
    gusts_strong_kmh: number(50),
    gusts_strong_points: points(10),
    precipitation_heavy_mm: number(5),
    precipitation_heavy_points: points(20),
    precipitation_light_mm: number(0),
    precipitation_light_points: points(10),
    visibility_poor_m: number(1000),
    visibility_poor_points: points(20),
    visibility_reduced_m: number(3000),
    visibility_reduced_points: points(10),
    cloud_overcast_percent: number(80, { max: 100 }),
    cloud_overcast_points: points(10),
    cloud_broken_percent: number(50, { max: 100 }),
    cloud_broken_points: points(5),
    low_altitude_m: number(300),
    low_altitude_points: points(15),
    high_from: points(60),
    medium_from: points(30),
  }),
};

/** Where live data comes from. */
export const WEATHER_SOURCES = {
  open_meteo: section({
    enabled: boolean(true),
    /** Both hosts depend on whether there is a key, so their defaults are the source's to choose. */
    url: optionalUrl,
    history_url: optionalUrl,
    api_key: optionalText,
    points: z.prefault(places, []),
    /** Degrees; 0 for no grid. */
    grid_step: number(0, { max: 90 }),
    pacing: boolean(true),
    /** 0 for those of the plan. */
    daily_calls: number(0, { whole: true }),
  }),

  metar: section({
    enabled: boolean(true),
    url: url("https://aviationweather.gov/data/cache/metars.cache.csv.gz"),
    interval: duration("10m"),
  }),
};
