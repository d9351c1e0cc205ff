import type { Subject } from "../../engine/catalogue/built-in.ts";
import { routes } from "../formatted.ts";
import { QUESTIONS } from "./indicators.ts";
import { flightsInProgressCode } from "./source.ts";

export const routesSubject: Subject = {
  formatted: [routes],
  derived: [
    { name: "enriched.route_history" },
    { name: "usage.flights_in_progress", code: flightsInProgressCode },
    { name: "usage.indicator_omissions" },
    { name: "usage.indicator_coverage" },
    ...QUESTIONS.map(({ key }) => ({ name: `usage.${key}` })),
  ],
};
