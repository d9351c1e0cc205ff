import * as z from "zod/mini";
import { boolean, duration, number, section } from "../../config/fields.ts";

export const live = section({
  /** For one attempt, from connecting to the reply's last byte. */
  timeout: duration("20s"),
  attempts: number(3, { min: 1, max: 10, whole: true }),
});

export const area = section({
  south: number(41.3, { min: -90, max: 90 }),
  north: number(51.1, { min: -90, max: 90 }),
  west: number(-5.1, { min: -180, max: 180 }),
  east: number(9.6, { min: -180, max: 180 }),
  /** The whole world, instead of the box. */
  world: boolean(false),
}).check(
  z.refine((box) => box.south < box.north, { path: ["south"], error: "must be less than area.north" }),
  z.refine((box) => box.west < box.east, { path: ["west"], error: "must be less than area.east" }),
);
