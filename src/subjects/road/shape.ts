import type { Shape } from "../../input/reader.ts";

export const ROAD_COUNTS: Shape = {
  name: "road_counts",
  time: "observed_at",
  fields: { observed_at: "time", junction: "text", vehicles: "number", record_id: "text" },
};

export const ROAD_SENSORS: Shape = {
  name: "road_sensors",
  time: "observed_at",
  fields: { observed_at: "time", sensor_id: "text", average_speed: "number", traffic_density: "number" },
};
