import * as z from "zod/mini";
import { boolean, choice, duration, number, optionalText, section, url } from "../../config/fields.ts";

/** The thresholds that the SQL reads. */
export const ROUTE_RULES = {
  routes: section({
    source: z.prefault(choice(["auto", "sightings", "positions"]), "auto"),
    stale_after: duration("60m"),
    arrival_radius_km: number(15),
    top_models: number(3, { min: 1, whole: true }),
  }),
};

/** Where live data comes from. */
export const ROUTE_SOURCES = {
  fr24: section({
    enabled: boolean(true),
    url: url("https://fr24api.flightradar24.com"),
    token: optionalText,
    interval: duration("2h"),
    monthly_credits: number(30_000, { whole: true }),
    /** 0 for as many as an even share of the month's credits buys. */
    flights_per_poll: number(0, { max: 30_000, whole: true }),
  }),
};
