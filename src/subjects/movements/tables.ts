import type { Subject } from "../../engine/catalogue/built-in.ts";

export const movementsSubject: Subject = {
  formatted: [],
  derived: [
    { name: "enriched.track_points" },
    { name: "enriched.manoeuvres" },
    { name: "enriched.movements" },
    { name: "enriched.events" },
    { name: "enriched.flight_segments" },
    { name: "usage.legs" },
    { name: "usage.airport_hours" },
  ],
};
