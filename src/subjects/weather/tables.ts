import type { Subject } from "../../engine/catalogue/built-in.ts";
import { phaseModel } from "../positions/phase-models.ts";
import { weather } from "./formatted.ts";
import { warnOfWeatherGaps } from "./gaps.ts";
import { metars } from "./metars/table.ts";

export const weatherSubject: Subject = {
  formatted: [weather, metars],
  derived: [{ name: "enriched.flights_weather", code: { model: phaseModel, review: warnOfWeatherGaps } }],
};
