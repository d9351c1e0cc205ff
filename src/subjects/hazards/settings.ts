import { boolean, number, section } from "../../config/fields.ts";

export const hazards = section({
  /** The match is shown the warnings of the next 10 minutes, and no more. */
  horizon_minutes: number(10, { max: 10 }),
  max_validity_hours: number(24, { min: 1, max: 168 }),
});

export const alerts = section({
  /** Alerts are shown 15 minutes of earlier conditions, and no more. */
  quiet_minutes: number(15, { min: 1, max: 15 }),
  on_approach: boolean(true),
});

export const training = section({
  max_rows: number(200_000, { min: 1000, max: 5_000_000, whole: true }),
});
