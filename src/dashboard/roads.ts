import { roadCongestion } from "../subjects/catalogue.ts";
import { roadCounts } from "../subjects/formatted.ts";
import { DAY, HOUR, MINUTE } from "../time.ts";
import type { Junction, RoadSensor, Roads } from "./data.ts";
import { newestOf, type Reader, upTo } from "./reader.ts";

const SILENT_AFTER = 15 * MINUTE;

/** Each kind of road data as it ends, which can be long before the newest aircraft. */
export async function newestRoads(reader: Reader, newestAircraft: number | null): Promise<Roads> {
  const { lake } = reader.context;
  const lastMinute = newestOf(await lake.snapshot(roadCongestion)) ?? 0;
  const lastHour = newestOf(await lake.snapshot(roadCounts)) ?? 0;
  return read(reader, Math.max(lastMinute, newestAircraft ?? 0), lastMinute, lastHour);
}

/** A junction's hour is known only once it is over. */
export function pastRoads(reader: Reader, at: number): Promise<Roads> {
  return read(reader, at, at, at - HOUR);
}

async function read(reader: Reader, at: number, lastMinute: number, lastHour: number): Promise<Roads> {
  const sensors = await reader.mount(roadCongestion, upTo(lastMinute, HOUR));
  const counts = await reader.mount(roadCounts, upTo(lastHour, DAY));
  const heard = { heard_from: new Date(at - SILENT_AFTER) };
  return {
    at,
    sensors: sensors.totals.rows > 0 ? await reader.rows<RoadSensor>("roads", heard) : [],
    junctions: counts.totals.rows > 0 ? await reader.rows<Junction>("junctions") : [],
  };
}
