import type { Subject } from "../../engine/catalogue/built-in.ts";
import { standingData } from "../formatted.ts";
import { bundledFile } from "../reference/tables.ts";

export const standingDataSubject: Subject = {
  formatted: [standingData],
  derived: [
    ...["callsign_routes", "route_airports", "address_blocks"].map((name) => ({ name: `reference.${name}` })),
    { name: "work.standing_airlines", parameters: { bundled: bundledFile("airlines") } },
    { name: "work.standing_types", parameters: { bundled: bundledFile("aircraft_types") } },
  ],
};
