import type { Subject } from "../../engine/catalogue/built-in.ts";
import { pireps } from "../formatted.ts";
import { bundledFile } from "../reference/tables.ts";

export const aloftSubject: Subject = {
  formatted: [pireps],
  derived: [
    { name: "work.pirep_passes" },
    { name: "usage.encounters" },
    { name: "usage.winds_aloft", parameters: { declinations: bundledFile("declinations") } },
    { name: "usage.gps_interference" },
  ],
};
