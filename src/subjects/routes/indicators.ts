import type { DerivedTable, View } from "../../engine/catalogue/relations.ts";
import { ALL_TIME } from "../../lake/range.ts";
import { type Column, columns, columnsOf } from "../../lake/table-spec.ts";
import { CONTINENT_CODES } from "../reference/tables.ts";
import { flightsInProgress } from "./tables.ts";

export interface Indicator extends DerivedTable {
  /** Its name without the layer. */
  key: string;
  title: string;
  /** The columns of the answer; the table also has those of its coverage. */
  answer: readonly Column[];
  /** Sort terms that put its rows in reading order. */
  order: string;
  /** Why it leaves a flight out. sql/usage/indicator_coverage.sql has the rule. */
  lacking: string;
}

const coverage = [
  ...columnsOf(flightsInProgress, "as_of"),
  ...columns({
    flights_in_progress: ["bigint", "All flights in progress"],
    flights_left_out: ["bigint", "Those that lack something that the indicator needs"],
  }),
];

export const indicatorCoverage: View = {
  name: "usage.indicator_coverage",
  description: "An indicator and the flights that it left out, also when it has no answer",
  reads: [flightsInProgress],
  columns: [...columns({ indicator: ["text", "Its table in usage"] }), ...coverage],
};

function indicator(
  declared: Pick<Indicator, "key" | "title" | "description" | "answer" | "order" | "lacking">,
): Indicator {
  return {
    ...declared,
    name: `usage.${declared.key}`,
    path: `usage/sky_safe/${declared.key}`,
    partition: "none",
    inputs: [{ table: flightsInProgress }],
    views: [indicatorCoverage],
    present: () => ALL_TIME,
    columns: [...declared.answer, ...coverage],
  };
}

const carried = (...names: string[]): Column[] => columnsOf(flightsInProgress, ...names);
const flights = columns({ flights: ["bigint", "Its flights in progress"] });
const continent = columns({ continent: ["text", CONTINENT_CODES] });
const airline = carried("airline_icao", "airline_name");
const flight = carried("flight_id", "callsign", "airline_icao", "origin_iata", "destination_iata");

export const INDICATORS: readonly Indicator[] = [
  indicator({
    key: "busiest_airline",
    title: "Busiest airline",
    description: "The airline with most flights in progress",
    answer: [...airline, ...flights],
    order: "airline_icao",
    lacking: "no airline",
  }),
  indicator({
    key: "regional_leaders",
    title: "Regional leaders",
    description: "Per continent, the airline with most flights that start and end on it",
    answer: [...continent, ...airline, ...flights],
    order: "continent, airline_icao",
    lacking: "no airline, or an airport without a continent",
  }),
  indicator({
    key: "longest_flight",
    title: "Longest flight by distance",
    description: "The flight in progress with the longest route, airport to airport",
    answer: [...flight, ...carried("distance_km")],
    order: "flight_id",
    lacking: "an airport without a position",
  }),
  indicator({
    key: "longest_duration",
    title: "Longest flight by time",
    description: "The flight in progress with the longest time from departure to arrival",
    answer: [...flight, ...carried("departure_time", "arrival_time", "duration_minutes")],
    order: "flight_id",
    lacking: "no departure or arrival time",
  }),
  indicator({
    key: "average_flight_length",
    title: "Average flight length",
    description: "Per continent of origin, the mean length of the routes being flown",
    answer: [...continent, ...columns({ distance_km: ["double", "Mean route length", "km"] }), ...flights],
    order: "continent",
    lacking: "an airport without a position, or an origin without a continent",
  }),
  indicator({
    key: "top_manufacturer",
    title: "Top manufacturer",
    description: "The maker with most flights in progress",
    answer: [...carried("manufacturer"), ...flights],
    order: "manufacturer",
    lacking: "no known maker",
  }),
  indicator({
    key: "top_models",
    title: "Top models by airline country",
    description: "One of the three aircraft types that a country's airlines are flying most",
    answer: [
      ...carried("airline_country"),
      ...columns({ rank: ["integer", "From 1; types with as many flights share a rank"] }),
      ...carried("aircraft_code"),
      ...flights,
    ],
    order: "airline_country, rank, aircraft_code",
    lacking: "no aircraft type, or an airline without a country",
  }),
  indicator({
    key: "airport_imbalance",
    title: "Most unbalanced airport",
    description: "The airport with the largest difference between outbound and inbound flights",
    answer: columns({
      airport_iata: ["text", "IATA code"],
      airport_icao: ["text", "ICAO code"],
      airport_name: ["text", "Name"],
      outbound: ["bigint", "Flights in progress from it"],
      inbound: ["bigint", "Flights in progress to it"],
      imbalance: ["bigint", "The absolute difference"],
    }),
    order: "airport_iata, airport_icao",
    lacking: "neither airport",
  }),
];
