import { byName } from "../engine/catalogue/catalogue.ts";
import { catalogue } from "../subjects/catalogue.ts";

// What only the page reads by name.

export const movements = byName(catalogue.derived, "enriched.movements");
export const emergencyReports = byName(catalogue.derived, "work.emergency_reports");
export const windsAloft = byName(catalogue.views, "usage.winds_aloft");
export const gpsInterference = byName(catalogue.views, "usage.gps_interference");
export const airportAliases = byName(catalogue.views, "reference.airport_aliases");
