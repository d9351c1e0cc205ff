import type { DerivedTable, FormattedTable } from "../../engine/catalogue/relations.ts";
import { instant } from "../../lake/range.ts";
import { columns, columnsOf } from "../../lake/table-spec.ts";
import { HOUR } from "../../time.ts";
import { flights } from "../positions/tables.ts";
import {
  aircraftTypes,
  airlines,
  airports,
  CONTINENT_CODES,
  ingestedAirlines,
  ingestedAirports,
  manufacturerNames,
} from "../reference/tables.ts";
import { ROUTES } from "./shape.ts";

/** How far apart two sightings of one flight can be. sql/enriched/route_history.sql has the same figure. */
const FLIGHT_REACH = 48 * HOUR;

const flightId = columns({ flight_id: ["text", "The provider's id for the flight"] });

const flightFacts = [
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
];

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
    ...flightId,
    ...columns({ sighting_time: ["timestamp", "When it was seen: the record's own time, else --at"] }),
    ...flightFacts,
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

export const routeHistory: DerivedTable = {
  name: "enriched.route_history",
  path: "enriched/sky_safe/route_history",
  description: "A version of a flight (SCD type 2)",
  time: "valid_from",
  // New sightings rewrite the two days before them, which should be a few files.
  partition: "day",
  inputs: [{ table: routes, lookBack: FLIGHT_REACH, lookAhead: FLIGHT_REACH }],
  columns: [
    ...flightId,
    ...columns({
      valid_from: ["timestamp", "The first sighting of this version"],
      valid_to: ["timestamp", "The first sighting of the next version; NULL for the current one"],
      is_current: ["boolean", "It is the flight's latest version"],
      last_seen: ["timestamp", "The last sighting of this version"],
      sightings: ["integer", "How often this version was seen"],
    }),
    ...flightFacts,
  ],
};

export const flightsInProgress: DerivedTable = {
  name: "usage.flights_in_progress",
  path: "usage/sky_safe/flights_in_progress",
  description: "A flight in progress at the newest sighting, completed from reference data",
  partition: "none",
  inputs: [
    { table: routes, lookBack: FLIGHT_REACH },
    { table: ingestedAirports },
    { table: ingestedAirlines },
  ],
  views: [airports, airlines, aircraftTypes, manufacturerNames],
  present: ({ totals }) => instant(totals.span.to - 1),
  columns: [
    ...columns({ as_of: ["timestamp", "The time that the row is for: the lake's newest sighting"] }),
    ...flightId,
    ...columns({ last_seen: ["timestamp", "The flight's latest sighting"] }),
    ...columnsOf(
      routes,
      "flight_state",
      "status",
      "callsign",
      "flight_number",
      "airline_icao",
      "airline_name",
    ),
    ...columns({ airline_country: ["text", "Country of the airline"] }),
    ...columnsOf(routes, "icao24", "registration", "aircraft_code"),
    ...columns({ manufacturer: ["text", "Maker, from the type code or else the model's name"] }),
    ...columnsOf(routes, "origin_iata", "origin_icao", "destination_iata", "destination_icao"),
    ...columns({
      origin_name: ["text", "Name of the origin"],
      destination_name: ["text", "Name of the destination"],
      origin_continent: ["text", CONTINENT_CODES],
      destination_continent: ["text", CONTINENT_CODES],
      distance_km: [
        "double",
        "Airport to airport, by the sighting's coordinates or else reference data",
        "km",
      ],
      departure_time: ["timestamp", "Actual, else estimated, else scheduled departure"],
      arrival_time: ["timestamp", "Estimated, else scheduled arrival"],
      duration_minutes: ["double", "From departure to arrival; NULL unless that is above zero", "min"],
    }),
  ],
};
