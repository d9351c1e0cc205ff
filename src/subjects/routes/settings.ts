import { duration, number, section } from "../../config/fields.ts";

export const routes = section({
  stale_after: duration("60m"),
  arrival_radius_km: number(15),
  top_models: number(3, { min: 1, whole: true }),
});
