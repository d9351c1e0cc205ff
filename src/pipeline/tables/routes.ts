import type { Subject } from "../declare.ts";
import { INDICATORS, indicatorCoverage } from "./indicators.ts";
import { flightsInProgress, routeHistory, routes } from "./sightings.ts";

export const routesSubject: Subject = {
  formatted: [routes],
  derived: [routeHistory, flightsInProgress, ...INDICATORS],
  views: [indicatorCoverage],
};
