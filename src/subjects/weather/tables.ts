import type { Subject } from "../../engine/catalogue/built-in.ts";
import type { Model } from "../../engine/catalogue/relations.ts";
import { metars, weather } from "../formatted.ts";
import { phaseModel } from "../positions/phase-models.ts";
import type { Settings } from "../settings.ts";
import { warnOfWeatherGaps } from "./gaps.ts";
import { nearestPoints } from "./nearest-points.ts";

const model: Model<Settings> = {
  sql: [...nearestPoints.sql, ...phaseModel.sql],
  settings: [...nearestPoints.settings, ...phaseModel.settings],
  async apply(job) {
    await nearestPoints.apply(job);
    await phaseModel.apply(job);
  },
};

export const weatherSubject: Subject = {
  formatted: [weather, metars],
  derived: [{ name: "enriched.flights_weather", code: { model, review: warnOfWeatherGaps } }],
};
