import { byName, catalogueOf } from "../engine/catalogue/catalogue.ts";
import { aloftSubject } from "./aloft/tables.ts";
import { readDataset } from "./datasets.ts";
import { FORMAT_1 } from "./format-1.ts";
import { hazardsSubject } from "./hazards/tables.ts";
import { movementsSubject } from "./movements/tables.ts";
import { positionsSubject } from "./positions/tables.ts";
import { referenceSubject } from "./reference/tables.ts";
import { roadSubject } from "./road/tables.ts";
import { indicatorsIn } from "./routes/indicators.ts";
import { routesSubject } from "./routes/tables.ts";
import { RULES } from "./settings.ts";
import { standingDataSubject } from "./standing-data/tables.ts";
import { weatherSubject } from "./weather/tables.ts";

export const catalogue = catalogueOf(
  [
    referenceSubject,
    standingDataSubject,
    positionsSubject,
    weatherSubject,
    hazardsSubject,
    movementsSubject,
    aloftSubject,
    routesSubject,
    roadSubject,
  ],
  { readDataset, ruleSections: Object.keys(RULES), format1: FORMAT_1 },
);

// What SQL files declare, for the code that reads it.

export const airports = byName(catalogue.views, "reference.airports");
export const positionFaults = byName(catalogue.derived, "enriched.position_faults");
export const flightsWeather = byName(catalogue.derived, "enriched.flights_weather");
export const flightFeatures = byName(catalogue.derived, "enriched.flight_features");
export const flightWindows = byName(catalogue.derived, "usage.flight_windows");
export const dashboard = byName(catalogue.derived, "usage.dashboard");
export const alerts = byName(catalogue.derived, "usage.alerts");
export const runways = byName(catalogue.views, "reference.runways");
export const hindsight = byName(catalogue.derived, "enriched.hindsight");
export const feedGaps = byName(catalogue.views, "usage.feed_gaps");
export const trackPoints = byName(catalogue.derived, "enriched.track_points");
export const events = byName(catalogue.derived, "enriched.events");
export const legs = byName(catalogue.derived, "usage.legs");
export const airportHours = byName(catalogue.derived, "usage.airport_hours");
export const flightsInProgress = byName(catalogue.derived, "usage.flights_in_progress");
export const indicatorCoverage = byName(catalogue.views, "usage.indicator_coverage");
export const roadCongestion = byName(catalogue.derived, "usage.road_congestion");
export const INDICATORS = indicatorsIn(catalogue);
