import type { Subject } from "../../engine/catalogue/relations.ts";
import { INDICATORS, indicatorCoverage } from "./indicators.ts";
import { flightsInProgress, routeHistory, routes } from "./tables.ts";

export const routesSubject: Subject = {
  formatted: [routes],
  derived: [routeHistory, flightsInProgress, ...INDICATORS],
  views: [indicatorCoverage],
};
