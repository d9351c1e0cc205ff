import { number, section } from "../../config/fields.ts";

/** The thresholds that the SQL reads. */
export const ROAD_RULES = {
  road: section({
    congested_below_kmh: number(30),
    congested_above_density: number(70, { max: 100 }),
  }),
};
