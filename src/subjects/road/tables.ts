import type { Subject } from "../../engine/catalogue/built-in.ts";
import { roadCounts, roadSensors } from "../formatted.ts";

export const roadSubject: Subject = {
  formatted: [roadCounts, roadSensors],
  derived: [{ name: "usage.road_congestion" }],
};
