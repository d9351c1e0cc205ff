import type {
  Aircraft,
  Airport,
  AirportHour,
  Background,
  DashboardData,
  FlightEvent,
  Gzipped,
  Leg,
  Report,
  WeatherPoint,
} from "../data.ts";
import { unpack } from "../packing.ts";
import { type Point, project } from "./map/geometry.ts";

// The lake's data, unpacked and placed on the map.

export type Flight = Aircraft & Point;
export type Station = WeatherPoint & Point;
export type PlacedAirport = Airport & Point;

export interface Sky extends Omit<DashboardData, "aircraft" | "weather" | "background"> {
  aircraft: Flight[];
  byAddress: Map<string, Flight>;
  /** The addresses of the aircraft with an ongoing emergency. */
  emergencies: Set<string>;
  weather: Station[];
  hasWeather: boolean;
}

/** A period's `Background`. Legs are by aircraft, and the other lists by airport. */
export interface Scenery {
  airports: PlacedAirport[];
  byCode: Map<string, PlacedAirport>;
  legs: Map<string, Leg[]>;
  hours: Map<string, AirportHour[]>;
  events: Map<string | null, FlightEvent[]>;
  reports: Map<string, Report[]>;
}

function placed<Row extends { longitude: number; latitude: number }>(row: Row): Row & Point {
  return Object.assign(row, project(row.longitude, row.latitude));
}

export function listsBy<Row, Key>(rows: readonly Row[], keyOf: (row: Row) => Key): Map<Key, Row[]> {
  const lists = new Map<Key, Row[]>();
  for (const row of rows) {
    const list = lists.get(keyOf(row));
    if (list) list.push(row);
    else lists.set(keyOf(row), [row]);
  }
  return lists;
}

export function skyOf(data: DashboardData): Sky {
  const aircraft = unpack(data.aircraft).map(placed);
  const urgent = data.alerts.filter(({ kind, isOngoing }) => isOngoing && kind === "emergency_squawk");
  return {
    ...data,
    aircraft,
    byAddress: new Map(aircraft.map((each) => [each.icao24, each])),
    emergencies: new Set(urgent.map(({ icao24 }) => icao24)),
    weather: unpack(data.weather).map(placed),
    hasWeather: aircraft.some(({ riskScore }) => riskScore !== null),
  };
}

export function sceneryOf(background: Background): Scenery {
  const airports = unpack(background.airports).map(placed);
  return {
    airports,
    byCode: new Map(airports.map((each) => [each.code, each])),
    legs: listsBy(unpack(background.legs), ({ icao24 }) => icao24),
    hours: listsBy(unpack(background.hours), ({ airport }) => airport),
    events: listsBy(unpack(background.events), ({ airport }) => airport),
    reports: listsBy(unpack(background.reports), ({ airport }) => airport),
  };
}

export async function fromGzip<Value>(text: Gzipped<Value>): Promise<Value> {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  const stream = new ReadableStream({
    start(controller) {
      controller.enqueue(bytes);
      controller.close();
    },
  });
  return new Response(stream.pipeThrough(new DecompressionStream("gzip"))).json();
}
