import type { Subject } from "../../engine/catalogue/built-in.ts";
import type { TableCode } from "../../engine/catalogue/relations.ts";
import type { Settings } from "../settings.ts";
import { restsInBusyLake } from "./rests.ts";

const code: TableCode<Settings> = { rests: restsInBusyLake };

export const movementsSubject: Subject = {
  formatted: [],
  derived: [
    { name: "enriched.track_points" },
    { name: "enriched.manoeuvres", code },
    { name: "enriched.movements" },
    { name: "enriched.events" },
    { name: "enriched.flight_segments" },
    { name: "usage.legs" },
    { name: "usage.airport_hours" },
  ],
};
