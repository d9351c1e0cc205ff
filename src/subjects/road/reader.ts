import { byEdition } from "../../input/edition.ts";
import { openInput } from "../../input/input.ts";
import type { RawRecord, Reader, ReadOptions } from "../../input/reader.ts";
import { type Layout, readTable, recordReader } from "../../input/table.ts";
import { CODES } from "../codes.ts";
import { ROAD_COUNTS, ROAD_SENSORS } from "./shape.ts";

const TIME_NAMES = ["datetime", "timestamp", "event_time", "time", "ts", "date"];

const COUNTS: Layout = {
  shape: ROAD_COUNTS,
  provider: "road",
  holds: "junction counts",
  fields: {
    observed_at: TIME_NAMES,
    junction: { names: ["junction_id", "intersection", "intersection_id"], code: CODES.ownId },
    vehicles: { type: "count", names: ["vehicle_count", "count", "volume", "traffic_volume"] },
    record_id: ["id"],
  },
  required: ["junction", "vehicles"],
  finish: (row) => ({ ...row, junction: wholeId(row.junction), record_id: wholeId(row.record_id) }),
};

const SENSORS: Layout = {
  shape: ROAD_SENSORS,
  provider: "road",
  holds: "road sensor messages",
  fields: {
    observed_at: TIME_NAMES,
    sensor_id: { names: ["sensor", "detector_id", "detector"], code: CODES.ownId },
    average_speed: ["avg_speed", "mean_speed", "average_speed_kmh", "speed_kmh", "speed"],
    traffic_density: ["density"],
  },
  required: ["sensor_id", ["average_speed", "traffic_density"]],
  finish: (row) => ({ ...row, sensor_id: wholeId(row.sensor_id) }),
};

/** Reads junction counts or sensor messages, whichever the file's column names show. */
export const readRoad: Reader = async (path, options) =>
  readTable(await openInput(path, options), [dated(COUNTS, options), dated(SENSORS, options)], options);

const messageReader = byEdition((edition) => recordReader([SENSORS], { edition }));

/** The record of one parsed sensor message. `at` dates a message that has no time of its own. */
export function roadSensorRecord(message: unknown, at?: number, edition?: number): RawRecord {
  const record = messageReader(edition)(message);
  if (record.problem === undefined) record.observed_at ??= at ?? null;
  return record;
}

/** A table needs a time column, unless `--at` dates it. */
function dated(layout: Layout, { at }: ReadOptions): Layout {
  if (at === undefined) return { ...layout, required: [...layout.required, "observed_at"] };
  return {
    ...layout,
    finish: (row, ...names) => ({ ...layout.finish?.(row, ...names), observed_at: row.observed_at ?? at }),
  };
}

/** pandas writes junction 1 as 1.0 once its column has a gap. */
function wholeId(id: RawRecord[string]): RawRecord[string] {
  return typeof id === "string" ? id.replace(/^(\d+)\.0$/, "$1") : id;
}
