import type { Model } from "../../engine/catalogue/relations.ts";
import { nearestAtTheTime, type Readings, type Seekers } from "../../models/nearest.ts";
import { EARTH_KM } from "../live/area.ts";
import type { Settings } from "../settings.ts";

const POINTS = "enriched/steps/weather_points";
const SEEKERS = "enriched/steps/weather_seekers";

/** Fills `nearest_points`, row for row with formatted.flights, with the nearest point in reach that has weather then. */
export const nearestPoints: Model<Settings> = {
  sql: [POINTS, SEEKERS],
  settings: ["weather.max_distance_km"],

  async apply({ settings, workspace, sql }) {
    const readings = (await workspace.numbers(sql(POINTS))) as Readings;
    const seekers = (await workspace.numbers(sql(SEEKERS))) as Seekers;
    const least = Math.cos(settings.weather.max_distance_km / EARTH_KM) - 1e-15;
    await workspace.numberTable("nearest_points", { nearest: nearestAtTheTime(seekers, readings, least) });
  },
};
