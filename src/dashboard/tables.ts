import { byName } from "../engine/catalogue/catalogue.ts";
import { catalogue } from "../subjects/catalogue.ts";

export const runways = byName(catalogue.views, "reference.runways");
export const trackPoints = byName(catalogue.derived, "enriched.track_points");
export const events = byName(catalogue.derived, "enriched.events");
export const legs = byName(catalogue.derived, "usage.legs");
export const airportHours = byName(catalogue.derived, "usage.airport_hours");
