import { boolean, duration, number, section, url } from "../../config/fields.ts";

/** The thresholds that the SQL reads. */
export const HAZARD_RULES = {
  hazards: section({
    /** Its maximum is the look-ahead of `enriched.flight_hazards`. */
    horizon_minutes: number(10, { max: 10 }),
    max_validity_hours: number(24, { min: 1, max: 168 }),
  }),

  alerts: section({
    /** Its maximum is the look-back of `usage.alerts`. */
    quiet_minutes: number(15, { min: 1, max: 15 }),
    on_approach: boolean(true),
    weather_reach_km: number(50),
    weather_height_m: number(3000),
  }),
};

/** Where live data comes from. */
export const HAZARD_SOURCES = {
  sigmet: section({
    enabled: boolean(true),
    url: url("https://aviationweather.gov/api/data"),
    international: boolean(true),
    us: boolean(true),
    interval: duration("10m"),
  }),

  pirep: section({
    enabled: boolean(false),
    url: url("https://aviationweather.gov/data/cache/aircraftreports.cache.csv.gz"),
    interval: duration("10m"),
  }),
};
