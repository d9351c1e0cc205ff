import * as z from "zod/mini";
import { boolean, duration, number, section, url } from "../../config/fields.ts";

export const live = section({
  /** For one attempt, from connecting to the reply's last byte. */
  timeout: duration("20s"),
  attempts: number(3, { min: 1, max: 10, whole: true }),
  /** An e-mail or web address at which providers can reach the user. It is sent in the user agent. */
  contact: z.optional(
    z
      .string({ error: "must be text" })
      .check(z.regex(/^[ -~]{0,200}$/, { error: "must be an e-mail or web address, in plain ASCII" })),
  ),
});

export const standing_data = section({
  enabled: boolean(false),
  url: url("https://github.com/vradarserver/standing-data/archive/refs/heads/main.tar.gz"),
});

export const FRANCE = { south: 41.3, north: 51.1, west: -5.1, east: 9.6 };

/** Whether a box is the default one. */
export function isFrance(box: typeof FRANCE): boolean {
  return Object.entries(FRANCE).every(([side, degrees]) => box[side as keyof typeof box] === degrees);
}

export const area = section({
  south: number(FRANCE.south, { min: -90, max: 90 }),
  north: number(FRANCE.north, { min: -90, max: 90 }),
  west: number(FRANCE.west, { min: -360, max: 180 }),
  east: number(FRANCE.east, { min: -180, max: 360 }),
  /** The whole world, instead of the box. */
  world: boolean(false),
}).check(
  z.refine((box) => box.south < box.north, { path: ["south"], error: "must be less than area.north" }),
  z.refine((box) => box.west < box.east, { path: ["west"], error: "must be less than area.east" }),
  z.refine((box) => box.east - box.west <= 360, {
    path: ["west"],
    error: "must be within 360° of area.east",
  }),
);
