import { isObject } from "../../../input/json.ts";
import { lazyFlatMap } from "../../../input/rows.ts";
import type { Track } from "./tracks.ts";

/** The list leaves out what is not known, but its table needs these columns. */
const UNKNOWN = { Icao: null, Lat: null, Long: null, PosTime: null };

/** The rows of Virtual Radar Server's `AircraftList.json`, each with the time of the list. */
export function aircraftListIn(value: unknown): Track | undefined {
  if (!isObject(value) || !Array.isArray(value.acList)) return undefined;
  const snapshot_time = value.stm ?? null;
  return {
    provider: "virtual_radar",
    format: "Virtual Radar Server list",
    rows: lazyFlatMap(value.acList, (aircraft) => [
      isObject(aircraft) ? { ...UNKNOWN, ...aircraft, snapshot_time } : JSON.stringify(aircraft),
    ]),
  };
}
