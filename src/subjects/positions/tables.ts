import type { Subject } from "../../engine/catalogue/built-in.ts";
import { flights } from "../formatted.ts";
import { forestModel } from "./forest-scores.ts";

export const positionsSubject: Subject = {
  formatted: [flights],
  derived: [
    { name: "enriched.position_faults" },
    { name: "enriched.flight_features", code: { model: forestModel } },
    { name: "usage.flight_windows" },
    { name: "usage.dashboard" },
    { name: "usage.flights_silver" },
    { name: "usage.flights_ml" },
  ],
};
