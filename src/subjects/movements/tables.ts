import type { Subject } from "../../engine/catalogue/built-in.ts";
import { flights } from "../formatted.ts";

export const movementsSubject: Subject = {
  formatted: [],
  derived: [
    { name: "work.feed_minutes", code: { rawShape: flights.shape.name } },
    { name: "usage.coverage" },
    { name: "usage.feed_gaps" },
    { name: "work.emergency_reports" },
    { name: "work.altimeter_errors" },
    { name: "enriched.hindsight" },
    { name: "enriched.track_points" },
    { name: "work.sighted_manoeuvres" },
    { name: "enriched.manoeuvres" },
    { name: "enriched.movements" },
    { name: "enriched.events" },
    { name: "enriched.flight_segments" },
    { name: "usage.legs" },
    { name: "usage.airport_hours" },
    { name: "work.airport_centres" },
    { name: "usage.arrivals" },
    { name: "usage.stories" },
  ],
};
