import type { FormattedTable } from "../../engine/catalogue/relations.ts";
import { columns, columnsOf } from "../../lake/table-spec.ts";
import { flights } from "../positions/tables.ts";
import { ROUTES } from "./shape.ts";

export const routes: FormattedTable = {
  name: "formatted.routes",
  path: "formatted/flightradar24/routes",
  description: "A sighting of a flight with its airline, aircraft and route",
  time: "sighting_time",
  partition: "hour",
  shape: ROUTES,
  key: ["flight_id", "sighting_time"],
  // A feed and the details fetched after it often share a time. The details say more.
  prefer: [
    "actual_arrival is null",
    "coalesce(estimated_arrival, scheduled_arrival) is null",
    "status is null",
    "distance_km is null",
  ],
  columns: [
    ...columns({
      flight_id: ["text", "The provider's id for the flight"],
      sighting_time: ["timestamp", "When it was seen: the record's own time, else --at"],
    }),
    ...columnsOf(flights, "callsign"),
    ...columns({
      flight_number: ["text", "Commercial flight number"],
      airline_icao: ["text", "ICAO code of the airline"],
      airline_iata: ["text", "IATA code of the airline"],
      airline_name: ["text", "Name of the airline"],
    }),
    ...columnsOf(flights, "icao24"),
    ...columns({
      registration: ["text", "Registration of the aircraft"],
      aircraft_code: ["text", "ICAO type designator, such as B738"],
      aircraft_model: ["text", "Name of the aircraft's model"],
      origin_iata: ["text", "IATA code of the airport that it leaves"],
      origin_icao: ["text", "ICAO code of the airport that it leaves"],
      origin_latitude: ["double", "Latitude of the origin", "°"],
      origin_longitude: ["double", "Longitude of the origin", "°"],
      destination_iata: ["text", "IATA code of the airport that it is bound for, after any diversion"],
      destination_icao: ["text", "ICAO code of the airport that it is bound for, after any diversion"],
      destination_latitude: ["double", "Latitude of the destination", "°"],
      destination_longitude: ["double", "Longitude of the destination", "°"],
      diverted_from: ["text", "Code of the planned destination, when it is bound for another"],
      distance_km: ["double", "Great circle from origin to destination, by this row's coordinates", "km"],
      status: ["text", "The provider's word, such as scheduled, estimated, delayed, diverted or landed"],
      flight_state: ["text", "on_ground, airborne, landed, cancelled, or ended (no longer tracked)"],
      scheduled_departure: ["timestamp", "Departure by the timetable"],
      estimated_departure: ["timestamp", "Expected departure"],
      actual_departure: ["timestamp", "When it took off"],
      scheduled_arrival: ["timestamp", "Arrival by the timetable"],
      estimated_arrival: ["timestamp", "Expected arrival"],
      actual_arrival: ["timestamp", "When it landed"],
    }),
    ...columnsOf(
      flights,
      "latitude",
      "longitude",
      "baro_altitude",
      "velocity",
      "vertical_rate",
      "true_track",
    ),
    ...columnsOf(flights, "on_ground", "extracted_at"),
  ],
};
