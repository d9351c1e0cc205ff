import type { Subject } from "../../engine/catalogue/built-in.ts";
import { sigmets } from "../formatted.ts";

export const hazardsSubject: Subject = {
  formatted: [sigmets],
  derived: [{ name: "enriched.flight_hazards" }, { name: "usage.alerts" }],
};
