import type { Subject } from "../../engine/catalogue/built-in.ts";
import type { FormattedTable } from "../../engine/catalogue/relations.ts";
import { columns, columnsOf } from "../../lake/table-spec.ts";
import { flights } from "../positions/tables.ts";
import { ROAD_COUNTS, ROAD_SENSORS } from "./shape.ts";

const roadCounts: FormattedTable = {
  name: "formatted.road_counts",
  path: "formatted/road/counts",
  description: "A junction's count of vehicles in one hour",
  time: "observed_at",
  partition: "month",
  shape: ROAD_COUNTS,
  key: ["junction", "observed_at"],
  bookkeeping: ["record_id"],
  columns: [
    ...columns({
      observed_at: ["timestamp", "The hour that was counted"],
      junction: ["text", "The junction's id"],
      vehicles: ["integer", "Vehicles counted"],
      record_id: ["text", "The file's own id for the row"],
    }),
    ...columnsOf(flights, "extracted_at"),
  ],
};

const roadSensors: FormattedTable = {
  name: "formatted.road_sensors",
  path: "formatted/road/sensors",
  description: "A road sensor's message",
  time: "observed_at",
  partition: "day",
  shape: ROAD_SENSORS,
  // A sensor can send twice within the second that its clock shows, so only equal messages are duplicates.
  key: ["sensor_id", "observed_at", "average_speed", "traffic_density"],
  columns: [
    ...columns({
      observed_at: ["timestamp", "The message's time"],
      sensor_id: ["text", "The sensor's id"],
      average_speed: ["double", "Mean speed of the traffic", "km/h"],
      traffic_density: ["double", "How full the road is, 0 to 100"],
    }),
    ...columnsOf(flights, "extracted_at"),
  ],
};

export const roadSubject: Subject = {
  formatted: [roadCounts, roadSensors],
  derived: [{ name: "usage.road_congestion" }],
};
